// A cutter swept through a raster of the stock. It shares no code with the feeds that it judges.

/**
 * The area removed in each second, over each `window` ticks of level setpoints. `isStock(x, y)` tells where the stock is
 * within `box`, and `cell` is the raster's pitch.
 */
export function removalRates(rows, { radius, isStock, box: [left, bottom, right, top], cell, window, period }) {
  const columns = Math.ceil((right - left) / cell);
  const lines = Math.ceil((top - bottom) / cell);
  const visited = new Uint8Array(columns * lines);
  // Each line of the raster is shifted by another share of a cell, so that no edge meets a whole column at once.
  const xOf = (column, line) => left + cell * (column + ((line * 0.618034) % 1));
  const spans = new Map();
  const removedAt = ([x, y]) => {
    let count = 0;
    for (let line = Math.ceil((y - radius - bottom) / cell); bottom + line * cell <= y + radius; line++) {
      const half = Math.sqrt(Math.max(0, radius ** 2 - (bottom + line * cell - y) ** 2));
      const [from, to] = [Math.ceil((x - half - xOf(0, line)) / cell), Math.floor((x + half - xOf(0, line)) / cell)];
      const [clearFrom, clearTo] = spans.get(line) ?? [0, -1];
      for (let column = from; column <= to; column++) {
        if (column >= clearFrom && column <= clearTo) column = clearTo;
        else if (!visited[line * columns + column]++ && isStock(xOf(column, line), bottom + line * cell)) count++;
      }
      spans.set(line, [from, to]);
    }
    return count * cell * cell;
  };
  const areas = rows.map(({ point }) => removedAt(point));
  const rates = [];
  for (let k = 1; k + window <= rows.length; k += window) {
    const area = areas.slice(k, k + window).reduce((a, b) => a + b);
    rates.push({ point: rows[k + (window >> 1)].point, rate: area / (window * period) });
  }
  return rates;
}
