// The power that a tick should have, and the edges with which a board can give it.
import type { Stages } from '../../runtime/stages.js';
import type { PlannedSample } from './samples.js';
import type { RecordFormat, SlotPower } from './wire/records.js';

/** A part of a tick with one duty. */
export interface PowerSpan {
  /** Its share of the tick. */
  readonly length: number;
  /** Its share of full power. */
  readonly duty: number;
}

/**
 * A laser's duties in a tick that runs from one phase of the plan to another at `feed` mm/s of the plan and at `rate`.
 * The duty follows the speed, so each millimetre gets the job's energy in ramps, holds and overrides too.
 */
export function laserSpans(
  stages: Stages<PlannedSample>,
  [from, to]: readonly [number, number],
  feed: number,
  rate: number,
): PowerSpan[] {
  const spans: PowerSpan[] = [];
  const add = (start: number, end: number, duty: number): void => {
    const length = (Math.min(end, to) - Math.max(start, from)) / (to - from);
    if (!(length > 0)) return;
    const joined = spans.at(-1)?.duty === duty ? (spans.pop()?.length ?? 0) : 0;
    spans.push({ length: joined + length, duty });
  };
  for (let start = Math.floor(from); start < to; start++) {
    const { burns } = stages.plannedAt(start + 1);
    if (!burns) add(start, start + 1, 0);
    burns?.forEach(({ power, programmedFeed, from: share }, i) => {
      const duty = Math.min(1, power * Math.min(1, feed / programmedFeed || 0) * rate);
      add(start + share, start + (burns[i + 1]?.from ?? 1), duty);
    });
  }
  return spans.length > 0 ? spans : [{ length: 1, duty: 0 }];
}

/**
 * The edges that lead from the duty `before` through `spans`, each at its nearest slot. Where `most` edges are too few,
 * the shortest spans are averaged with their neighbours, which keeps the energy.
 */
export function edgesOf(spans: readonly PowerSpan[], before: number, format: RecordFormat, most: number): SlotPower[] {
  for (let fitted = spans; ; fitted = mergeShortest(fitted)) {
    // With one slot to the tick, rounding would drop whole spans.
    if (fitted.length > format.slots) continue;
    const edges = roundToSlots(fitted, before, format);
    if (edges.length <= most || fitted.length === 1) return edges;
  }
}

function roundToSlots(spans: readonly PowerSpan[], before: number, { slots, fullPower }: RecordFormat): SlotPower[] {
  const edges: SlotPower[] = [];
  let end = 0;
  for (const { length, duty } of spans) {
    const slot = Math.round(end * slots);
    end += length;
    const power = Math.round(duty * fullPower);
    if (Math.round(end * slots) > slot && power !== (edges.at(-1)?.power ?? before)) edges.push({ slot, power });
  }
  return edges;
}

function mergeShortest(spans: readonly PowerSpan[]): PowerSpan[] {
  const lengths = spans.slice(1).map(({ length }, i) => spans[i].length + length);
  const length = Math.min(...lengths);
  const at = lengths.indexOf(length);
  const energy = spans[at].length * spans[at].duty + spans[at + 1].length * spans[at + 1].duty;
  return spans.toSpliced(at, 2, { length, duty: length > 0 ? energy / length : 0 });
}
