/** `column` itself if it holds `length` values, else a longer copy. */
export function withRoom(column: Float64Array, length: number): Float64Array {
  if (length <= column.length) return column;
  const longer = new Float64Array(2 * length);
  longer.set(column);
  return longer;
}
