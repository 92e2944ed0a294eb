import { type Mode, type Resonance, SHAPER_NAMES, type ShaperName } from '../machine/machine.js';
import { decayTime, FlexibleAxis } from './frame.js';
import { convolve, type Impulse, impulsesOf, onTicks } from './impulses.js';

/** The input shaper of one axis. */
export interface AxisShaper {
  /** One for each mode. */
  readonly names: readonly ShaperName[];
  /** Their times are whole periods, about a mean of 0. */
  readonly taps: readonly Impulse[];
  /** The farthest that the tool can be from its planned place, in mm for each mm/s² of the acceleration limit. */
  readonly compliance: number;
}

export const RIGID: AxisShaper = { names: [], taps: [{ time: 0, weight: 1 }], compliance: 0 };

/** Where in the band of uncertainty a shaper is tried. */
const DETUNINGS = [-1, -0.5, 0, 0.5, 1];
/** Ringing is followed until this share of it is left. */
const NEGLIGIBLE = 1e-3;

/** The shaper that the profile names, or else the one that leaves the least error at the tool. */
export function designShaper({ modes, uncertainty, shaper }: Resonance, period: number): AxisShaper {
  const frames = combinations(
    modes.map(({ frequency, damping }) =>
      (uncertainty ? DETUNINGS : [0]).map((share) => ({ frequency: frequency * (1 + share * uncertainty), damping })),
    ),
  );
  return combinations<ShaperName>(modes.map(() => (shaper ? [shaper] : SHAPER_NAMES)))
    .map((names) => {
      const taps = onTicks(names.map((name, i) => impulsesOf(name, modes[i])).reduce(convolve), period);
      return { names, taps, compliance: Math.max(...frames.map((frame) => complianceOf(taps, frame, period))) };
    })
    .reduce((best, candidate) => (candidate.compliance < best.compliance ? candidate : best));
}

/**
 * Shaper and frame are linear and follow a steady speed exactly. So the tool's error is the planned acceleration
 * convolved with k, the error after a unit step of speed. For any motion with |a| ≤ A it is at most A·∫|k|dt, and
 * some motion reaches that. A tuned ZV shaper leaves 0.23/ω², against 0.64/(ζω²) with no shaper.
 */
export function complianceOf(taps: readonly Impulse[], modes: readonly Mode[], period: number): number {
  const times = taps.map(({ time }) => time);
  const end = Math.max(...times) + decayTime(modes, NEGLIGIBLE) / period;
  const axis = new FlexibleAxis(modes, period);
  let sum = 0;
  for (let tick = Math.min(...times); tick <= end; tick++) {
    let motor = 0;
    for (const { time, weight } of taps) motor += weight * Math.max(0, tick - time);
    sum += Math.abs(axis.follow(motor) - Math.max(0, tick));
  }
  return sum * period ** 2;
}

/** Every way to take one item from each list. */
const combinations = <Item>(lists: readonly (readonly Item[])[]): Item[][] =>
  lists.reduce<Item[][]>((heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])), [[]]);
