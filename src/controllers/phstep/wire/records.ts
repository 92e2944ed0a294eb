// A record is one tick of motion as it lies in the board's queue; see docs/protocol.md.
import type { BoardCapabilities } from './capabilities.js';

/** From the start of this slot of a tick, the tool has this duty. */
export interface SlotPower {
  readonly slot: number;
  readonly power: number;
}

export interface Tick {
  /** One for each of the board's motors. */
  readonly velocity: readonly number[];
  /** The velocity less that of the tick before. Where it is unknown, the next record does not build on it. */
  readonly change?: readonly number[];
  /** In the order of their slots. A tick with none leaves the power as it is. */
  readonly edges: readonly SlotPower[];
  readonly relays: number;
}

export type RecordFormat = Pick<BoardCapabilities, 'motors' | 'slots' | 'maxEdges' | 'fullPower'>;

export function tickAtRest({ motors }: RecordFormat, relays = 0): Required<Tick> {
  const zeros = new Array<number>(motors).fill(0);
  return { velocity: zeros, change: zeros, edges: [], relays };
}

const [RELATIVE, HAS_EDGES, SETS_RELAYS, ANOTHER_EDGE] = [0x40, 0x80, 0xff, 0x80];
/** The head holds the sizes of this many numbers, and a second byte those of four more. */
const SIZES_IN_HEAD = 3;

function sizeOf(value: number): number {
  const magnitude = value < 0 ? -1 - value : value;
  return value === 0 ? 0 : magnitude < 0x80 ? 1 : magnitude < 0x8000 ? 2 : 3;
}

const totalSize = (values: readonly number[]): number => values.reduce((sum, value) => sum + sizeOf(value), 0);
const packSizes = (values: readonly number[]): number =>
  values.reduce((bits, value, i) => bits | (sizeOf(value) << (2 * i)), 0);

/** The shortest record that leads from one tick to the next. */
export function encodeRecord(format: RecordFormat, before: Tick, { change, edges, relays }: Required<Tick>): number[] {
  const headOf = (values: readonly number[]): number =>
    packSizes(values.slice(0, SIZES_IN_HEAD)) | (edges.length > 0 ? HAS_EDGES : 0);
  const relative = before.change?.map((value, motor) => change[motor] - value);
  const isRelative =
    relative && totalSize(relative) < totalSize(change) && (headOf(relative) | RELATIVE) !== SETS_RELAYS;
  const numbers = isRelative ? relative : change;

  const record = relays === before.relays ? [] : [SETS_RELAYS, relays];
  record.push(headOf(numbers) | (isRelative ? RELATIVE : 0));
  if (format.motors > SIZES_IN_HEAD) record.push(packSizes(numbers.slice(SIZES_IN_HEAD)));
  edges.forEach(({ slot, power }, i) => {
    if (format.slots > 1) record.push(slot | (i + 1 < edges.length ? ANOTHER_EDGE : 0));
    if (format.fullPower > 0xff) record.push(power >> 8);
    record.push(power & 0xff);
  });
  for (const value of numbers) {
    for (let byte = sizeOf(value) - 1; byte >= 0; byte--) record.push((value >> (8 * byte)) & 0xff);
  }
  return record;
}

/** Undefined if the edges are too many, out of order, or beyond the tick or the full power. */
export function decodeRecord(format: RecordFormat, before: Tick, nextByte: () => number): Required<Tick> | undefined {
  let { relays } = before;
  let head = nextByte();
  if (head === SETS_RELAYS) [relays, head] = [nextByte(), nextByte()];
  const moreSizes = format.motors > SIZES_IN_HEAD ? nextByte() : 0;

  const edges: SlotPower[] = [];
  for (let another = head & HAS_EDGES; another; ) {
    const timing = format.slots > 1 ? nextByte() : 0;
    const power = (format.fullPower > 0xff ? nextByte() << 8 : 0) | nextByte();
    const slot = timing & ~ANOTHER_EDGE;
    const isInOrder = slot > (edges.at(-1)?.slot ?? -1) && slot < format.slots;
    if (!isInOrder || power > format.fullPower || edges.push({ slot, power }) > format.maxEdges) return undefined;
    another = timing & ANOTHER_EDGE;
  }

  const change = before.velocity.map((_, motor) => {
    const size = (motor < SIZES_IN_HEAD ? head >> (2 * motor) : moreSizes >> (2 * (motor - SIZES_IN_HEAD))) & 3;
    let value = size ? (nextByte() << 24) >> 24 : 0;
    for (let byte = 1; byte < size; byte++) value = value * 256 + nextByte();
    return value + (head & RELATIVE ? (before.change?.[motor] ?? 0) : 0);
  });
  return { velocity: before.velocity.map((value, motor) => value + change[motor]), change, edges, relays };
}
