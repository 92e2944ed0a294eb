import fc from 'fast-check';
import { expect, test } from 'vitest';
import { HELLO } from '../../../src/controllers/phstep/link.js';
import { readIdentity, UNO } from '../../../src/controllers/phstep/wire/capabilities.js';
import { crc16, encodeFrame, FrameReader } from '../../../src/controllers/phstep/wire/frames.js';
import { decodeRecord, encodeRecord, tickAtRest } from '../../../src/controllers/phstep/wire/records.js';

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

const { board: FIRST } = readIdentity(Uint8Array.of(1, 0, 5, ...Array(28).fill(0)));
const WIDE = { ...UNO, motors: 7, slots: 128, fullPower: 65_535 };

test("a record reads as the protocol's page says", () => {
  const rest = tickAtRest(UNO);
  const edges = [
    { slot: 0, power: 128 },
    { slot: 26, power: 0 },
  ];
  const start = { ...rest, change: [2621, 0, 0], edges };
  expect(encodeRecord(UNO, rest, rest)).toEqual([0]);
  expect(encodeRecord(UNO, rest, start)).toEqual([0x82, 0x80, 0x80, 0x1a, 0x00, 0x0a, 0x3d]);
  expect(encodeRecord(FIRST, rest, { ...start, edges: [edges[0]] })).toEqual([0x82, 0x80, 0x0a, 0x3d]);
});

test.each([
  ['version 1', FIRST],
  ['the Uno', UNO],
  ['a board of seven motors', WIDE],
])('a record for %s gives back its tick', (_, board) => {
  const count = fc.oneof(fc.integer({ min: -130, max: 130 }), fc.integer({ min: -(2 ** 22), max: 2 ** 22 }));
  const edge = fc.record({ slot: fc.nat(board.slots - 1), power: fc.nat(board.fullPower) });
  const tick = fc.record({
    change: fc.array(count, { minLength: board.motors, maxLength: board.motors }),
    edges: fc
      .uniqueArray(edge, { selector: ({ slot }) => slot, maxLength: board.maxEdges })
      .map((edges) => edges.toSorted((a, b) => a.slot - b.slot)),
    relays: fc.nat(7),
  });
  const property = fc.property(tick, tick, (first, second) => {
    const before = { ...first, velocity: tickAtRest(board).velocity };
    const record = encodeRecord(board, before, second);
    expect(decodeRecord(board, before, () => record.shift())).toEqual({ ...second, velocity: second.change });
    expect(record).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

test('a relative head with all its bits set is never sent, since it would set the relays', () => {
  const before = { ...tickAtRest(WIDE), change: [0, 0, 0, 1e5, 0, 0, 0] };
  const tick = { ...before, change: [1e5, 1e5, 1e5, 1e5, 0, 0, 0], edges: [{ slot: 0, power: 1 }] };
  expect(encodeRecord(WIDE, before, tick)[0]).toBe(0xbf);
});
