/**
 * The cells of a row as analysers and spreadsheets write it: parted by commas, or by tabs or semicolons, which allow
 * decimal commas. Quotes and empty cells at the end are dropped.
 */
export function cellsOf(row: string): string[] {
  const separator = /[\t;]/.exec(row.trim().replace(/,\s+/g, ','))?.[0];
  const cells = row.split(separator ?? ',').map((cell) => cell.trim());
  const plain = row.includes('"') ? cells.map((cell) => cell.replaceAll('"', '')) : cells;
  while (plain.at(-1) === '') plain.pop();
  return separator ? plain.map((cell) => cell.replace(/^(-?\d+),(?=\d)/, '$1.')) : plain;
}

/** NaN for an empty cell too. */
export const numberIn = (cell = ''): number => (cell === '' ? Number.NaN : Number(cell));
