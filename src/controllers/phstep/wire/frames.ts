/** What travels in either direction; see docs/protocol.md. */
export interface LinkFrame {
  /** The host numbers each transmission, and the firmware echoes the latest that it heard. */
  readonly stamp: number;
  /** A command's place in the order. In a reply, the place of the command that is due next. */
  readonly sequence: number;
  readonly kind: number;
  readonly payload: Uint8Array;
}

const [END, ESCAPE, ESCAPED_END, ESCAPED_ESCAPE] = [0xc0, 0xdb, 0xdc, 0xdd];
const [HEADER_BYTES, CRC_BYTES] = [4, 2];
/** The bytes of a frame beside its payload, if none needs escaping. */
export const FRAME_OVERHEAD = HEADER_BYTES + CRC_BYTES + 2;
const LONGEST = HEADER_BYTES + 0xff + CRC_BYTES;

/** CRC-16/X-25, the frame check of HDLC and PPP. */
export function crc16(bytes: Iterable<number>): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8408 : 0);
  }
  return crc ^ 0xffff;
}

export function encodeFrame({ stamp, sequence, kind, payload }: LinkFrame): Uint8Array {
  const content = [payload.length, stamp & 0xff, sequence & 0xff, kind, ...payload];
  const crc = crc16(content);
  content.push(crc & 0xff, crc >> 8);
  const wire = [END];
  for (const byte of content) {
    if (byte === END || byte === ESCAPE) wire.push(ESCAPE, byte === END ? ESCAPED_END : ESCAPED_ESCAPE);
    else wire.push(byte);
  }
  wire.push(END);
  return Uint8Array.from(wire);
}

/** Finds the intact frames in a stream of bytes, however it is split. */
export class FrameReader {
  #content: number[] = [];
  #escaped = false;

  *read(bytes: Uint8Array): Generator<LinkFrame> {
    for (const byte of bytes) {
      const escaped = this.#escaped;
      this.#escaped = byte === ESCAPE;
      if (byte === END) {
        const frame = frameOf(this.#content);
        this.#content = [];
        if (frame) yield frame;
      } else if (byte !== ESCAPE && this.#content.length <= LONGEST) {
        this.#content.push(escaped ? (byte === ESCAPED_END ? END : ESCAPE) : byte);
      }
    }
  }
}

function frameOf(content: readonly number[]): LinkFrame | undefined {
  const [size, stamp, sequence, kind] = content;
  const end = HEADER_BYTES + size;
  if (content.length > LONGEST || content.length !== end + CRC_BYTES) return undefined;
  if (crc16(content.slice(0, end)) !== content[end] + 256 * content[end + 1]) return undefined;
  return { stamp, sequence, kind, payload: Uint8Array.from(content.slice(HEADER_BYTES, end)) };
}
