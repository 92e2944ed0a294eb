/** `column` itself if it holds `length` values, else a longer copy. */
export function withRoom<Column extends Float64Array | Int32Array>(column: Column, length: number): Column {
  if (length <= column.length) return column;
  const longer = column instanceof Int32Array ? new Int32Array(2 * length) : new Float64Array(2 * length);
  longer.set(column);
  return longer as Column;
}
