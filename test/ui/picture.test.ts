import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatClock, formatFixed } from '../../src/ui/browser/format.js';
import { Lines } from '../../src/ui/browser/job/lines.js';
import { timeOfLine } from '../../src/ui/browser/job/lookup.js';
import { packPicture, unpackPicture } from '../../src/ui/picture.js';
import { VisitRecorder } from '../../src/ui/preview/visits.js';

const SEEDED = { seed: 8, numRuns: 100 };

test('a picture comes out as it went in', () => {
  const column = fc.array(fc.double({ noNaN: true }));
  const table = fc.record({ time: column, line: column }, { noNullPrototype: true });
  const pictures = fc.record({ toolpath: table, visits: table }, { requiredKeys: ['toolpath'], noNullPrototype: true });
  fc.assert(
    fc.property(pictures, (picture) => void expect(unpackPicture(packPicture(picture).buffer)).toEqual(picture)),
    SEEDED,
  );
});

test('lines are found under every line end and encoding', () => {
  const rows = fc.array(fc.constantFrom('', 'G1 X1', '(größe)'), { maxLength: 20 });
  const [ends, encodings] = [fc.constantFrom('\n', '\r', '\r\n'), fc.constantFrom('utf8', 'utf16le')];
  fc.assert(
    fc.property(rows, ends, encodings, fc.boolean(), (some, end, encoding, isEnded) => {
      const wanted = [...some, 'M2'];
      const lines = new Lines(Buffer.from(`\ufeff${wanted.join(end)}${isEnded ? end : ''}`, encoding));
      expect(Array.from({ length: lines.count }, (_, row) => lines.at(row + 1))).toEqual(wanted);
    }),
    SEEDED,
  );
  expect(new Lines(Uint8Array.of(1, 2, 3)).count).toBe(0);
});

test('a line is found at its first visit, also in a subroutine that stands before its call', () => {
  const visits = { time: [0, 1, 2, 3, 4], line: [9, 3, 4, 3, 12] };
  expect([1, 3, 4, 5, 10, 13].map((line) => timeOfLine(visits, line))).toEqual([1, 1, 2, 0, 4, undefined]);
});

test('visits beyond the bound are thinned evenly', () => {
  const recorder = new VisitRecorder(4);
  for (let time = 0; time < 26; time++) recorder.add({ time, line: 1 + (time >> 1) });
  expect(recorder.finish()).toEqual({ time: [0, 8, 16, 24], line: [1, 5, 9, 13] });
});

test('figures carry when they round', () => {
  expect([formatClock(59.999, 100, 2), formatClock(3599.6, 4000), formatFixed(-1e-4, 3)]).toEqual([
    '1:00.00',
    '1:00:00',
    '0.000',
  ]);
});
