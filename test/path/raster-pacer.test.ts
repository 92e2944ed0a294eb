import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { OFFLINE_SETUP } from '../../src/job/job.js';
import { RasterPacer } from '../../src/path/raster-pacer.js';
import { checkJob } from '../../src/plan/summary.js';
import { reference } from '../support/machines.js';

const FEED = 100;
const machineWith = (link, { tool = {}, controller = 'grbl' } = {}) => ({
  ...reference,
  controller,
  tool: { ...reference.tool, ...tool },
  link: { ...reference.link, pixelsPerSecond: 1e5, plannerBlocks: 200, baud: 1e7, ...link },
});

/** What the pacer makes of pixels along X, each given as [length, power]. */
function paced(machine, pixels) {
  const moves = [];
  const pacer = new RasterPacer(machine, (move) => move.kind === 'line' && moves.push(move));
  pacer.add({ kind: 'tool', state: 'reverse', power: 0, line: 1 });
  let x = 0;
  for (const [line, [length, power]] of pixels.entries()) {
    pacer.add({ kind: 'line', from: [x, 0, 0], to: [x + length, 0, 0], feed: FEED, power, line });
    x += length;
  }
  pacer.flush();
  return moves;
}
const evenRow = (count = 300, length = 0.1) => Array.from({ length: count }, (_, i) => [length, i % 2 ? 300 : 700]);
const feedsOf = (moves) => [...new Set(moves.map(({ feed }) => feed))];

test.each([
  ['pixels_per_second', { pixelsPerSecond: 400 }, 400 * 0.1],
  // A line such as X-.1S700 takes 9 bytes of 10 bits.
  ['baud', { baud: 57_600 }, (57_600 / 90) * 0.1],
  ['planner_blocks', { plannerBlocks: 16 }, Math.sqrt(2 * 500 * 15 * 0.1)],
])('an even row runs steadily at the limit of %s, and the user is told', async (key, link, limit) => {
  const machine = machineWith(link);
  const moves = paced(machine, [[20, 0], ...evenRow(), [20, 0]]);
  const [outside, inside, ...others] = feedsOf(moves);
  expect([outside, moves.at(-1).feed, others]).toEqual([FEED, FEED, []]);
  expect(inside / limit).toBeGreaterThan(0.985);
  expect(inside / limit).toBeLessThan(1);

  const job = await openJobFrom('row.nc', `M4 G91 F6000\n${'G1 X0.1 S700\nX0.1 S300\n'.repeat(150)}`, machine);
  const { warnings } = await checkJob(job, machine);
  expect(warnings).toEqual([
    expect.stringMatching(`^row.nc:2: .* F${Math.round(60 * inside)} .* F6000, .*link.${key}`),
  ]);
});

test('a row that the controller keeps up with is left as it is', () => {
  const row = Array.from({ length: 300 }, (_, i) => [0.3, 500 + (i % 2)]);
  const moves = paced(machineWith({ pixelsPerSecond: 400 }, { tool: { powerTolerance: 0.02 } }), row);
  expect(moves.map(({ feed, power }) => [feed, power])).toEqual(row.map(([, power]) => [FEED, power]));
});

test('one dense patch holds back a whole row only where the controller cannot slow down by itself', () => {
  const row = [...evenRow(200, 0.2), ...evenRow(20, 0.05), ...evenRow(200, 0.2)];
  const link = { pixelsPerSecond: 400, plannerBlocks: 60 };
  expect(feedsOf(paced(machineWith(link), row))[0]).toBeGreaterThan(0.98 * 400 * 0.2);
  expect(feedsOf(paced(machineWith(link, { controller: 'phstep' }), row))).toEqual([expect.closeTo(400 * 0.05, 6)]);
});

test("the connected controller's own pixel rate holds", async () => {
  const machine = machineWith({}, { controller: 'phstep' });
  const job = await openJobFrom('row.nc', `M4 G91 F6000\n${'G1 X0.1 S700\nX0.1 S300\n'.repeat(250)}`, machine);
  const { duration } = await checkJob(job, machine, { setup: { ...OFFLINE_SETUP, pixelRate: 250 } });
  expect(duration).toBeCloseTo(500 / 250 + 25 / 500 + 500 / 50_000, 2);
});

test("every pixel keeps its place, and its energy within the power's tolerance; the row keeps all its energy", () => {
  const pixel = fc.tuple(fc.constantFrom(0.05, 0.1, 0.3, 30), fc.constantFrom(0, 490, 500, 505, 520, 1000));
  const row = fc.array(pixel, { minLength: 40, maxLength: 200 });
  const holds = fc.property(row, fc.constantFrom(0, 0.02), (pixels, powerTolerance) => {
    const moves = paced(machineWith({ pixelsPerSecond: 100, plannerBlocks: 3 }, { tool: { powerTolerance } }), pixels);
    expect(moves.map(({ line }) => line)).toEqual([...pixels.keys()]);
    let surplus = 0;
    for (const [i, [length, power]] of pixels.entries()) {
      const error = (moves[i].power * FEED) / moves[i].feed - power;
      expect(Math.abs(error)).toBeLessThanOrEqual((powerTolerance + 1e-12) * power);
      surplus += error * length;
    }
    expect(surplus).toBeCloseTo(0, 6);
  });
  fc.assert(holds, { seed: 3, numRuns: 40 });
});

test('joining greys that are nearly alike speeds a row up', () => {
  const row = Array.from({ length: 600 }, (_, i) => [0.1, [500, 505, 700, 695][i % 4]]);
  const [speed] = feedsOf(paced(machineWith({ pixelsPerSecond: 400 }, { tool: { powerTolerance: 0.02 } }), row));
  expect(speed / (400 * 0.2)).toBeCloseTo(0.99, 2);
});
