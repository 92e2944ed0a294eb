import { readFileSync } from 'node:fs';
import { shared } from './outside.js';

/** Real Grbl's time and peak acceleration for a benchmark job that is sent raw, as shared's table gives them. */
export function rawFigures(job) {
  const rows = readFileSync(shared('bench/README.md'), 'utf8').split('\n');
  const cells = rows.find((row) => row.startsWith(`| \`${job}\``)).split('|');
  return { duration: Number(cells[3]), peakAcceleration: Number(cells[6].replace(',', '')) };
}
