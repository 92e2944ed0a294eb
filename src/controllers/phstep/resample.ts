// The firmware's ticks last 1 ms, whatever the profile's period. Positions here are in steps.

/** A coordinate at each setpoint. Between them it changes evenly. */
export type Coordinate = (index: number) => number;

/** A pulse that would be off by less than this share of a tick is left alone, which keeps the records short. */
const NEGLIGIBLE = 0.002;

function valueAt(coordinate: Coordinate, place: number): number {
  const index = Math.floor(place);
  const low = coordinate(index);
  return place === index ? low : low + (place - index) * (coordinate(index + 1) - low);
}

/**
 * Where an axis should be at the end of a tick that spans `stride` setpoints.
 *
 * A tick is a straight line, and cuts any corner of the path within it. That is a hundredth of a step, but at a
 * crawl it is a long time. So both ends of a tick that holds a step are shifted until the step is on time.
 */
export function resample(coordinate: Coordinate, tick: number, stride: number): number {
  const [before, after] = [shiftOf(coordinate, tick - 1, stride), shiftOf(coordinate, tick, stride)];
  const shift = before !== undefined && after !== undefined ? (before + after) / 2 : (before ?? after ?? 0);
  return valueAt(coordinate, tick * stride) + shift;
}

/** How far to shift the line from `tick` to the next; undefined where it holds no step. */
function shiftOf(coordinate: Coordinate, tick: number, stride: number): number | undefined {
  const [start, end] = [tick * stride, (tick + 1) * stride];
  const [from, to] = [valueAt(coordinate, start), valueAt(coordinate, end)];
  if (Math.round(from) === Math.round(to)) return undefined;
  const level = Math.round(from) + Math.sign(to - from) / 2;
  for (let [place, value] = [start, from]; ; ) {
    const nextPlace = Math.min(Math.floor(place) + 1, end);
    const next = valueAt(coordinate, nextPlace);
    if (Math.round(next) !== Math.round(from)) {
      const crossing = place + ((nextPlace - place) * (level - value)) / (next - value);
      const shift = level - (from + ((to - from) * (crossing - start)) / stride);
      return Math.abs(shift) > NEGLIGIBLE * Math.abs(to - from) && Number.isFinite(shift) ? shift : 0;
    }
    [place, value] = [nextPlace, next];
  }
}
