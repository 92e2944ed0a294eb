import { Refusal } from '../../machine/refusal.js';
import type { Pulse } from './pulse.js';

const ROW = /^\s*(\d+(?:\.\d*)?(?:e[-+]?\d+)?)\s*,\s*([xyz])\s*,\s*(-?\d+)\s*$/i;

export const isStepLogRow = (row: string): boolean => ROW.test(row);

/** Reads a step log, whose rows are `seconds,axis,position in steps`. It may have a heading, and a torn last row. */
export function* readStepLog(rows: Iterable<string>, file: string): Generator<Pulse> {
  const origins: number[] = [];
  const positions = [0, 0, 0];
  let [line, latest] = [0, 0];
  let fault: Refusal | undefined;
  for (const row of rows) {
    line++;
    if (row.trim() === '') continue;
    if (fault) throw fault;
    const match = ROW.exec(row);
    if (!match) {
      if (line > 1) fault = new Refusal(file, line, 'this row is not "seconds,axis,position". Mend or remove it.');
      continue;
    }
    const [time, axis, count] = [Number(match[1]), 'xyz'.indexOf(match[2].toLowerCase()), Number(match[3])];
    if (time < latest) throw new Refusal(file, line, 'time runs backwards here. Keep one run to a file.');
    latest = time;
    // In a log that starts in the middle of a run, an axis's first row only tells where it is.
    if (origins[axis] === undefined) {
      origins[axis] = Math.abs(count) === 1 ? 0 : count;
      if (origins[axis] === count) continue;
    }
    const position = count - origins[axis];
    if (Math.abs(position - positions[axis]) !== 1) {
      fault = new Refusal(file, line, `${match[2]} does not move by one step here. The log must hold every pulse.`);
      continue;
    }
    positions[axis] = position;
    yield [time, axis, position];
  }
}
