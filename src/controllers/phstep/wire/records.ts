/** One millisecond of motion. */
export interface Tick {
  readonly velocity: readonly number[];
  /** The velocity less that of the tick before. Where it is unknown, the next record does not build on it. */
  readonly change?: readonly number[];
  readonly power: number;
  readonly relays: number;
}

export const AT_REST: Tick = { velocity: [0, 0, 0], change: [0, 0, 0], power: 0, relays: 0 };

const [RELATIVE, HAS_POWER, SETS_RELAYS] = [0x40, 0x80, 0xff];

function sizeOf(value: number): number {
  const magnitude = value < 0 ? -1 - value : value;
  return value === 0 ? 0 : magnitude < 0x80 ? 1 : magnitude < 0x8000 ? 2 : 3;
}

const totalSize = (values: readonly number[]): number => sizeOf(values[0]) + sizeOf(values[1]) + sizeOf(values[2]);

/** The shortest record that leads from one tick to the next. Its head is never `SETS_RELAYS`, since a tie is absolute. */
export function encodeRecord(before: Tick, { change, power, relays }: Required<Tick>): number[] {
  const relative = before.change?.map((value, axis) => change[axis] - value);
  const numbers = relative && totalSize(relative) < totalSize(change) ? relative : change;
  const record = [numbers === relative ? RELATIVE : 0];
  if (power !== before.power) {
    record[0] |= HAS_POWER;
    record.push(power);
  }
  numbers.forEach((value, axis) => {
    const size = sizeOf(value);
    record[0] |= size << (2 * axis);
    for (let byte = size - 1; byte >= 0; byte--) record.push((value >> (8 * byte)) & 0xff);
  });
  return relays === before.relays ? record : [SETS_RELAYS, relays, ...record];
}

export function decodeRecord(before: Tick, nextByte: () => number): Required<Tick> {
  let { power, relays } = before;
  let head = nextByte();
  if (head === SETS_RELAYS) [relays, head] = [nextByte(), nextByte()];
  if (head & HAS_POWER) power = nextByte();
  const change = [0, 1, 2].map((axis) => {
    const size = (head >> (2 * axis)) & 3;
    let value = size ? (nextByte() << 24) >> 24 : 0;
    for (let byte = 1; byte < size; byte++) value = value * 256 + nextByte();
    return value + (head & RELATIVE ? (before.change?.[axis] ?? 0) : 0);
  });
  return { velocity: before.velocity.map((value, axis) => value + change[axis]), change, power, relays };
}
