import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HELLO } from '../../../src/controllers/phstep/link.js';
import { crc16, encodeFrame, FrameReader } from '../../../src/controllers/phstep/wire/frames.js';
import { AT_REST, decodeRecord, encodeRecord } from '../../../src/controllers/phstep/wire/records.js';

const SEEDED = { seed: 7, numRuns: 500 };
const byte = fc.oneof(fc.nat(255), fc.constantFrom(0xc0, 0xdb, 0xdc, 0xdd));
const payload = fc.array(byte, { maxLength: 56 }).map((bytes) => Uint8Array.from(bytes));
const frame = fc.record({ stamp: byte, sequence: byte, kind: byte, payload }, { noNullPrototype: true });

test('the CRC has the check value of CRC-16/X-25', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0x906e);
});

test('a byte that is changed or dropped yields no wrong frame, and costs no later one', () => {
  const property = fc.property(frame, frame, fc.nat(), fc.nat(255), (first, second, place, mask) => {
    const wire = [...encodeFrame(first)];
    const at = place % wire.length;
    wire.splice(at, 1, ...(mask ? [wire[at] ^ mask] : []));
    const reader = new FrameReader();
    const read = [...wire, ...encodeFrame(second)].flatMap((each) => [...reader.read(Uint8Array.of(each))]);
    expect(read).toEqual(read.length > 1 ? [first, second] : [second]);
  });
  fc.assert(property, SEEDED);
});

test('a hello means nothing to a Grbl that gets it by mistake', () => {
  const actsAtOnce = (code) => [0x18, 0x21, 0x3f, 0x7e].includes(code) || (code >= 0x84 && code <= 0xa1);
  expect([...HELLO].filter((code) => actsAtOnce(code) || code === 10 || code === 13)).toEqual([]);
});

test("a record reads as the protocol's page says", () => {
  expect(encodeRecord(AT_REST, AT_REST)).toEqual([0]);
  expect(encodeRecord(AT_REST, { ...AT_REST, change: [2621, 0, 0], power: 128 })).toEqual([0x82, 0x80, 0x0a, 0x3d]);
});

test('a record gives back its tick', () => {
  const count = fc.oneof(fc.integer({ min: -130, max: 130 }), fc.integer({ min: -(2 ** 22), max: 2 ** 22 }));
  const tick = fc.record({ change: fc.tuple(count, count, count), power: byte, relays: fc.nat(7) });
  const property = fc.property(tick, tick, (first, second) => {
    const before = { ...first, velocity: [0, 0, 0] };
    const record = encodeRecord(before, second);
    expect(decodeRecord(before, () => record.shift())).toEqual({ ...second, velocity: second.change });
    expect(record).toEqual([]);
  });
  fc.assert(property, SEEDED);
});
