import type { Mode, ShaperName } from '../machine/machine.js';

/** One term of an input shaper, which adds up delayed copies of the motion. */
export interface Impulse {
  readonly time: number;
  readonly weight: number;
}

/** The share of the unshaped ringing that EI allows at the stated frequency, to widen its notch. */
const EI_RESIDUAL = 0.05;

/** The weights for an undamped mode, and their spacing in cycles of the ringing. */
const UNDAMPED: Record<ShaperName, { readonly weights: readonly number[]; readonly spacing: number }> = {
  none: { weights: [1], spacing: 0 },
  // Zero vibration (Smith 1957; Singer and Seering 1990).
  zv: { weights: [1, 1], spacing: 1 / 2 },
  // Modified ZV, in the three-impulse form that Klipper uses.
  mzv: { weights: [1, Math.SQRT2, 1], spacing: 3 / 8 },
  // Extra-insensitive (Singhose, Seering and Singer 1994).
  ei: { weights: [1 + EI_RESIDUAL, 2 * (1 - EI_RESIDUAL), 1 + EI_RESIDUAL], spacing: 1 / 2 },
};

/**
 * A shaper for one mode. Each weight shrinks as the ringing that it must cancel has. The weights are positive and sum
 * to 1, so the shaped motion is an average: it keeps every limit and the travel. The times count from their mean, so
 * axes with different shapers stay in step.
 */
export function impulsesOf(name: ShaperName, { frequency, damping }: Mode): Impulse[] {
  const { weights, spacing } = UNDAMPED[name];
  const interval = spacing / (frequency * Math.sqrt(1 - damping ** 2));
  const decayed = weights.map((weight, i) => weight * Math.exp(-2 * Math.PI * frequency * damping * i * interval));
  const total = decayed.reduce((sum, weight) => sum + weight);
  const mean = decayed.reduce((sum, weight, i) => sum + weight * i, 0) / total;
  return decayed.map((weight, i) => ({ time: (i - mean) * interval, weight: weight / total }));
}

/** A shaper's output at a time. Summed as offsets from the middle, an average of equal positions is exactly that position. */
export function filtered(taps: readonly Impulse[], inputAt: (time: number) => number, time: number): number {
  const middle = inputAt(time);
  let offset = 0;
  for (let i = 0; i < taps.length; i++) offset += taps[i].weight * (inputAt(time - taps[i].time) - middle);
  return middle + offset;
}

/** The shaper that does what both do. */
export const convolve = (first: readonly Impulse[], second: readonly Impulse[]): Impulse[] =>
  first.flatMap((a) => second.map((b) => ({ time: a.time + b.time, weight: a.weight * b.weight })));

/** The same shaper with its times in whole periods: an impulse between two ticks is shared between them. */
export function onTicks(impulses: readonly Impulse[], period: number): Impulse[] {
  return impulses
    .flatMap(({ time, weight }) => {
      const tick = Math.floor(time / period);
      const late = time / period - tick;
      return [
        { time: tick, weight: weight * (1 - late) },
        { time: tick + 1, weight: weight * late },
      ];
    })
    .filter(({ weight }) => weight > 0);
}
