// Fits the power that a tick should have to the edges that a board can give it.
import type { RecordFormat, SlotPower } from './wire/records.js';

/** A part of a tick with one duty. */
export interface PowerSpan {
  /** Its share of the tick. */
  readonly length: number;
  /** Its share of full power. */
  readonly duty: number;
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
