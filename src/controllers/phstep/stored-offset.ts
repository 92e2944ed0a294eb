// What the host keeps in the board's EEPROM: the work offset, on the storage's first page.
import { ORIGIN, type Vec3 } from '../../math/vector.js';
import { crc16 } from './wire/frames.js';
import { f64, list, pack, struct, u16, unpack } from './wire/layout.js';

const FORMAT = 1;
const OFFSET = list(3, f64);
const PAGE = struct({ format: u16, offset: OFFSET, crc: u16 });

export const pageOf = (offset: Vec3): number[] => [
  ...pack(PAGE, { format: FORMAT, offset, crc: crc16(pack(OFFSET, offset)) }),
];

/** A blank EEPROM, or what another program left there, means no offset. */
export function workOffsetIn(bytes: readonly number[]): Vec3 {
  const page = unpack(PAGE, Uint8Array.from(bytes));
  if (page?.format !== FORMAT || page.crc !== crc16(pack(OFFSET, page.offset))) return ORIGIN;
  const [x, y, z] = page.offset;
  return [x, y, z];
}
