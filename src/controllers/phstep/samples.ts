import type { Machine } from '../../machine/machine.js';
import { dwellTicks } from '../../plan/plan.js';
import type { Planned } from '../../runtime/retime.js';
import type { Motion, Setpoints } from '../../runtime/setpoints.js';
import { isFlexible } from '../../shaping/frame.js';
import { RELAY } from './wire/messages.js';

/** What the tool and the coolant have been told. */
export interface Outputs {
  readonly tool: 'off' | 'forward' | 'reverse';
  /** The `S` value. */
  readonly power: number;
  readonly mist: boolean;
  readonly flood: boolean;
}

export const ALL_OFF: Outputs = { tool: 'off', power: 0, mist: false, flood: false };

/** A laser's power from some moment of a period on. */
export interface Burn {
  /** The share of the period that has passed. */
  readonly from: number;
  /** The share of full power, at the programmed feed. */
  readonly power: number;
  readonly programmedFeed: number;
}

/** A planned setpoint with all that goes with it. */
export interface PlannedSample extends Planned {
  readonly line: number;
  /** Planned seconds from the job's start. */
  readonly time: number;
  /** The planned speed in mm/s. */
  readonly feed: number;
  /** The share of full power of a tool that does not follow the speed: any but a laser. */
  readonly power: number;
  /** For a laser that is on and moves, its powers in the period that ends here. The first is from 0. */
  readonly burns?: readonly Burn[];
  readonly relays: number;
  readonly isShaped?: boolean;
}

/** Merges setpoints, dwells and changes of tool or coolant into one sequence, with one sample for each period. */
export class SampleWriter {
  readonly #machine: Machine;
  #outputs: Outputs;
  #latest: { position: readonly number[]; line: number; time: number };

  constructor(machine: Machine, position: readonly number[], outputs: Outputs) {
    this.#machine = machine;
    this.#outputs = outputs;
    this.#latest = { position, line: 0, time: 0 };
  }

  get outputs(): Outputs {
    return this.#outputs;
  }

  *samplesOf(motion: Motion): Generator<PlannedSample> {
    if (motion.kind === 'setpoints')
      return yield* this.#follow(motion.unshaped ?? motion, motion.unshaped !== undefined);
    const { period } = this.#machine;
    this.#latest.line = motion.line;
    if (motion.kind === 'tool') this.#outputs = { ...this.#outputs, tool: motion.state, power: motion.power };
    if (motion.kind === 'coolant') this.#outputs = { ...this.#outputs, mist: motion.mist, flood: motion.flood };
    if (motion.kind !== 'dwell') return;
    for (let ticks = dwellTicks(motion.seconds, this.#machine); ticks > 0; ticks--) {
      this.#latest.time += period;
      yield { ...this.rest(), dwells: true };
    }
  }

  /** A sample that stays in place. */
  rest(outputs = this.#outputs): PlannedSample {
    this.#outputs = outputs;
    const { position, line, time } = this.#latest;
    return this.#sample(position, line, time, 0);
  }

  /** Shaping comes after holds and overrides, so this takes the setpoints from before it. */
  *#follow({ firstTick, count, axes, feed, line, powerEdges }: Setpoints, isShaped: boolean): Generator<PlannedSample> {
    const { period, tool } = this.#machine;
    const isBurning = tool.kind === 'laser' && this.#outputs.tool !== 'off' && powerEdges.length > 0;
    // The plan stands still to let the shaper run out, which an override must not cut short.
    const dwells = isFlexible(this.#machine) && powerEdges.length === 0;
    let edge = 0;
    const burnsFrom = (start: number): Burn[] => {
      while (powerEdges[edge + 1]?.tick <= start) edge++;
      const burns: Burn[] = [];
      for (let i = edge; i === edge || powerEdges[i]?.tick < start + 1; i++) {
        const { tick, power, programmedFeed } = powerEdges[i];
        burns.push({ from: i === edge ? 0 : tick - start, power: Math.min(1, power / tool.maxPower), programmedFeed });
      }
      return burns;
    };
    for (let i = 0; i < count; i++) {
      const time = (firstTick + i) * period;
      const position = axes.map((column) => column[i]);
      this.#latest = { position, line: line[i], time };
      const burns = isBurning ? burnsFrom(firstTick + i - 1) : undefined;
      yield { ...this.#sample(position, line[i], time, feed[i], burns), dwells, isShaped };
    }
  }

  #sample(position: readonly number[], line: number, time: number, feed: number, burns?: Burn[]): PlannedSample {
    const { kind, maxPower, servo } = this.#machine.tool;
    const { tool, power, mist, flood } = this.#outputs;
    const turns = kind !== 'laser' && tool !== 'off';
    return {
      position,
      dwells: false,
      line,
      time,
      feed,
      power: Math.min(1, (turns ? power : (servo?.up.power ?? 0)) / maxPower),
      burns,
      relays: (turns && tool === 'reverse' ? RELAY.reverse : 0) | (flood ? RELAY.flood : 0) | (mist ? RELAY.mist : 0),
    };
  }
}
