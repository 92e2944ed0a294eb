// A laser that is lit outside a job. Only planned motion lights it, so the controller puts it out when that motion ends,
// whatever has become of the host.
import type { Instruction, Job } from '../job/job.js';
import { limitsOfAxis } from '../machine/kinematics.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { plus, type Vec3 } from '../math/vector.js';
import { demand } from './by-hand.js';

/** A beam to see by, which is too weak to cut. */
export interface BeamOptions {
  /** The `S` value: at most 5% of the profile's `max_power`. */
  readonly power: number;
  /** For how long it is lit. */
  readonly seconds?: number;
  readonly signal?: AbortSignal;
}

/** The share of full power, and the seconds, that a beam may have. */
export const BEAM_LIMITS = { share: 0.05, frameSeconds: 120, focusSeconds: 60 } as const;
export const FOCUS_SECONDS = 10;

/** In mm and mm/s: how far and how fast the spot goes to and fro while it is focused. */
const STROKE = 0.5;
const STROKE_FEED = 2;

/** Refuses a beam that is too strong or too long, and any other tool. */
export function checkBeam(what: 'frame' | 'focus', { power, seconds }: BeamOptions, { tool }: Machine): void {
  const refusal = (reason: string): Refusal => new Refusal(what, undefined, reason);
  if (tool.kind !== 'laser') throw refusal(`only a laser has a beam to light, and the tool is a ${tool.kind}.`);
  demand(what, "the beam's power", power ?? Number.NaN, 'positive');
  demand(what, 'seconds', seconds, 'positive');
  const [strongest, longest] = [BEAM_LIMITS.share * tool.maxPower, BEAM_LIMITS[`${what}Seconds`]];
  if (power > strongest) {
    const limit = `${100 * BEAM_LIMITS.share}% of max_power`;
    throw refusal(`a beam of S${power} could burn. Give at most S${Number(strongest.toFixed(3))}, which is ${limit}.`);
  }
  if ((seconds ?? 0) > longest) throw refusal(`the beam may be lit for ${longest} s at most. Give fewer seconds.`);
}

/** A job that keeps the spot lit on a short stroke in X, and ends where it began. */
export function focusJob(machine: Machine, from: Vec3, options: BeamOptions): Job {
  checkBeam('focus', options, machine);
  const { power, seconds = FOCUS_SECONDS } = options;
  const { maxVelocity, maxAcceleration, maxJerk } = limitsOfAxis(machine, 0);
  const feed = Math.min(STROKE_FEED, maxVelocity);
  const ramps = feed / maxAcceleration + 2 * Math.sqrt(feed / maxJerk);
  const rounds = Math.floor(seconds / (2 * (STROKE / feed + ramps)));
  if (rounds === 0) throw new Refusal('focus', undefined, `${seconds} s is too short to see. Give more seconds.`);
  const to = plus(from, [from[0] + STROKE > (machine.axes[0].travel?.[1] ?? Infinity) ? -STROKE : STROKE, 0, 0]);
  const round: Instruction[] = [
    { kind: 'line', line: 1, from, to, feed, power },
    { kind: 'line', line: 1, from: to, to: from, feed, power },
  ];
  const instructions = lit(Array.from({ length: rounds }, () => round).flat(), power, 1);
  return { name: 'focus', instructions: () => instructions, warnings: [], progress: 0 };
}

/** The moves, with the beam switched on before them and off after. */
export const lit = (moves: readonly Instruction[], power: number, line: number): Instruction[] => [
  { kind: 'tool', line, state: 'forward', power },
  ...moves,
  { kind: 'tool', line, state: 'off', power: 0 },
];
