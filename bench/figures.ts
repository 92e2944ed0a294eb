import { table } from '../src/cli/terminal.js';

function marked(text: string, holds: boolean, bound: string): string {
  if (!holds) process.exitCode = 1;
  return holds ? text : `${text} (MISSED: ${bound})`;
}

export const atMost = (value: number, bound: number, unit = '×', digits = 2): string =>
  marked(`${value.toFixed(digits)}${unit}`, value <= bound, `at most ${Number(bound.toFixed(2))}`);

export const atLeast = (value: number, bound: number, unit = '×', digits = 2): string =>
  marked(`${value.toFixed(digits)}${unit}`, value >= bound, `at least ${bound}`);

export function show(title: string, rows: readonly (readonly string[])[]): void {
  console.log(`\n${title}\n${table(rows)}`);
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
}
