// What the host keeps in the board's EEPROM: the work offset, on the note's first page.
import { ORIGIN, type Vec3 } from '../../math/vector.js';
import { crc16 } from './wire/frames.js';
import { f64, list, pack, struct, u16, unpack } from './wire/layout.js';

const FORMAT = 1;
const OFFSET = list(3, f64);
const NOTE = struct({ format: u16, offset: OFFSET, crc: u16 });

export const noteOf = (offset: Vec3): number[] => [
  ...pack(NOTE, { format: FORMAT, offset, crc: crc16(pack(OFFSET, offset)) }),
];

/** A blank EEPROM, or what another program left there, means no offset. */
export function workOffsetIn(bytes: readonly number[]): Vec3 {
  const note = unpack(NOTE, Uint8Array.from(bytes));
  if (note?.format !== FORMAT || note.crc !== crc16(pack(OFFSET, note.offset))) return ORIGIN;
  const [x, y, z] = note.offset;
  return [x, y, z];
}
