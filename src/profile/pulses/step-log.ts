import { Refusal } from '../../machine/refusal.js';
import { cellsOf, numberIn } from './cells.js';
import type { Pulse } from './pulse.js';

const AXIS = /^[xyza]$/i;

function pulseIn(cells: readonly string[]): Pulse | undefined {
  const [time, count] = [numberIn(cells[0]), numberIn(cells[2])];
  const isPulse = cells.length === 3 && time >= 0 && time < Infinity && AXIS.test(cells[1]) && Number.isInteger(count);
  return isPulse ? [time, 'xyza'.indexOf(cells[1].toLowerCase()), count] : undefined;
}

const filledCellsOf = (row: string): string[] => cellsOf(row).filter(Boolean);

export const isStepLogRow = (row: string): boolean => pulseIn(filledCellsOf(row)) !== undefined;

/** Reads a step log, whose rows are `seconds,axis,position in steps`. It may have headings, and a torn last row. */
export function* readStepLog(rows: Iterable<string>, file: string): Generator<Pulse> {
  const origins: number[] = [];
  const positions = [0, 0, 0, 0];
  let [line, latest] = [0, 0];
  let fault: Refusal | undefined;
  for (const row of rows) {
    line++;
    const cells = filledCellsOf(row);
    if (cells.length === 0) continue;
    if (fault) throw fault;
    const pulse = pulseIn(cells);
    if (!pulse) {
      const isHeading = origins.length === 0 && !cells.some((cell) => AXIS.test(cell));
      if (!isHeading) fault = new Refusal(file, line, 'this row is not "seconds,axis,position". Mend or remove it.');
      continue;
    }
    const [time, axis, count] = pulse;
    if (time < latest) throw new Refusal(file, line, 'time runs backwards here. Keep one run to a file.');
    latest = time;
    // In a log that starts in the middle of a run, an axis's first row only tells where it is.
    if (origins[axis] === undefined) {
      origins[axis] = Math.abs(count) === 1 ? 0 : count;
      if (origins[axis] === count) continue;
    }
    const position = count - origins[axis];
    if (Math.abs(position - positions[axis]) !== 1) {
      fault = new Refusal(file, line, `${cells[1]} does not move by one step here. The log must hold every pulse.`);
      continue;
    }
    positions[axis] = position;
    yield [time, axis, position];
  }
}
