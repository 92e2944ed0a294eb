import type { View } from '../profile/profile.js';
import type { Cylinder } from '../profile/trace/cylinder.js';

/** What the report's script draws, by the name of each view. */
export type ReportData = Readonly<Record<string, DrawnView>>;

export interface DrawnView extends Pick<View, 'trace' | 'timing'> {
  /** The deviation that it may have in mm, where one was measured. */
  readonly allowed?: number;
  readonly cylinder?: Cylinder;
}

/** Four decimals are a tenth of a micrometre or of a millisecond. */
const SCALE = 1e4;

/** JSON in which each column holds whole steps from one value to the next, since those compress far better. */
export function pack(data: ReportData): string {
  return JSON.stringify(data, (_, value) =>
    Array.isArray(value) ? value.map((v, i) => Math.round(SCALE * v) - Math.round(SCALE * (value[i - 1] ?? 0))) : value,
  );
}

export function unpack(text: string): ReportData {
  const summed = (steps: readonly number[]): number[] => {
    let sum = 0;
    return steps.map((step) => {
      sum += step;
      return sum / SCALE;
    });
  };
  return JSON.parse(text, (_, value) => (Array.isArray(value) ? summed(value) : value));
}
