import { readFileSync } from 'node:fs';
import { shared } from './outside.js';

function cellsOf(job) {
  const rows = readFileSync(shared('bench/README.md'), 'utf8').split('\n');
  return rows.find((row) => row.startsWith(`| \`${job}\``)).split('|');
}

/** Real Grbl's time and peak acceleration for a benchmark job that is sent raw, as shared's table gives them. */
export function rawFigures(job) {
  const cells = cellsOf(job);
  return { duration: Number(cells[3]), peakAcceleration: Number(cells[6].replace(',', '')) };
}

/** The job's time with rounded corners and an acceleration limit alone. */
export const referenceTime = (job) => Number(cellsOf(job)[4]);
