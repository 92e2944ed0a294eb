import { describe, expect, test } from 'vitest';
import { openJobFrom } from '../../../src/files/open-job.js';
import { planJob } from '../../../src/plan/plan.js';
import { interpolate } from '../../../src/runtime/interpolate.js';
import { mill } from '../../support/machines.js';
import { rowsOf } from '../../support/plans.js';
import { removalRates } from '../../support/stock.js';
import { page, readJob, widestGapOf } from '../../support/traces.js';

const [RADIUS, DEPTH, FEED] = [3, 0.6, 10];
const program = (lines) =>
  `M3 S1000 F600\nG0 X-12 Y9\nG1 Z-1\nG41.1 D6 X-12 Y0\n${lines.split(' / ').join('\n')}\nG40\n`;

/** The least and the most removal rate where `counts(x, y)`, as shares of that along a straight wall. */
async function rateRangeOf(text, distanceToWall, counts, options) {
  const job = await openJobFrom('wall.nc', text, mill, options);
  const rows = rowsOf(interpolate(planJob(job, mill))).filter(({ line }) => line > 4);
  const stock = { radius: RADIUS, isStock: (x, y) => distanceToWall(x, y) < DEPTH, box: [-20, -20, 50, 30] };
  const rates = removalRates(rows, {
    ...stock,
    cell: 0.0125,
    window: Math.round(0.04 / mill.period),
    period: mill.period,
  });
  const shares = rates.filter(({ point }) => counts(...point)).map(({ rate }) => rate / (FEED * DEPTH));
  return [Math.min(...shares), Math.max(...shares)];
}

describe('a smooth wall with tight bends both ways', () => {
  // A cosine whose bends have a radius of 4.5, for a cutter of radius 3.
  const [K, STEP] = [Math.PI / 12, 1.5];
  const heightAt = (x) => (x > 0 ? (Math.cos(K * x) - 1) / (4.5 * K * K) : 0);
  const slopeAt = (x) => (x > 0 ? -Math.sin(K * x) / (4.5 * K) : 0);
  const spans = Array.from({ length: 24 }, (_, k) => {
    const [x, y, j, q] = [
      (k + 1) * STEP,
      heightAt((k + 1) * STEP),
      slopeAt(k * STEP) / 2,
      -slopeAt((k + 1) * STEP) / 2,
    ];
    return `G5 X${x} Y${y.toFixed(6)} I0.5 J${j.toFixed(6)} P-0.5 Q${q.toFixed(6)}`;
  });
  const WALL = program(['X0', ...spans].join(' / '));
  const distanceToWall = (x, y) => {
    if (y - heightAt(x) > 3 * DEPTH) return Infinity;
    let foot = x;
    for (let k = 0; k < 8; k++) foot -= (foot - x + (heightAt(foot) - y) * slopeAt(foot)) / (1 + slopeAt(foot) ** 2);
    return Math.hypot(foot - x, heightAt(foot) - y);
  };
  const rangeWith = (options) => rateRangeOf(WALL, distanceToWall, (x) => x > -6 && x < 28, options);

  test('overloads the cutter at a constant feed', async () => {
    expect((await rangeWith({}))[1]).toBeGreaterThan(2.3);
  });

  test('keeps the removal rate within 5% when the feed may rise too', async () => {
    const [least, most] = await rangeWith({ constantRemoval: DEPTH, fastestFeed: 30 });
    expect(least).toBeGreaterThan(0.95);
    expect(most).toBeLessThan(1.05);
  });

  test('is never cut faster than programmed otherwise, and the middle of a bend has the feed of the formula', async () => {
    const { cuts, moves } = await readJob('wall.nc', WALL, { constantRemoval: DEPTH }, mill);
    expect(Math.max(...cuts.map(({ feed }) => feed))).toBe(FEED);
    expect(widestGapOf(moves)).toBeLessThan(1e-9);
    const bore = await readJob('bore.nc', program('X0 / G3 X0 J5 P2'), { constantRemoval: DEPTH }, mill);
    const { feed } = bore.cuts.find(({ sweep }) => sweep > Math.PI);
    expect(Math.abs((feed * (1 + (RADIUS - DEPTH / 2) / 2)) / FEED - 1)).toBeLessThan(0.02);
  });
});

test('the load does not rise in a sharp inside corner', async () => {
  const rangeWith = (options) =>
    rateRangeOf(
      program('X10 / Y20'),
      (x, y) => Math.min(y, 10 - x),
      (x, y) => x > -7 && y < 10,
      options,
    );
  expect((await rangeWith({}))[1]).toBeGreaterThan(3);
  expect((await rangeWith({ constantRemoval: DEPTH }))[1]).toBeLessThan(1.05);
});

test('the corners of a hole are slowed under --kerf, and those of an outline are not', async () => {
  const svg = page('<path fill="none" stroke="red" d="M0 0H90V90H0Z M30 30H60V60C50 70 40 70 30 60Z"/>');
  const { cuts } = await readJob('a.svg', svg, { kerf: 6, constantRemoval: DEPTH }, mill);
  const slowed = cuts.filter(({ feed, from, to }) => from[2] === to[2] && feed < FEED);
  expect(slowed.length).toBeGreaterThan(20);
  expect(slowed.filter(({ to: [x] }) => x < 30 || x > 60)).toEqual([]);
});

test('an exact stop holds at the corners of the job, and not where a move is split', async () => {
  const job = await openJobFrom('wall.nc', program('G61 X10 / Y20'), mill, { constantRemoval: DEPTH });
  const rows = rowsOf(interpolate(planJob(job, mill))).filter(({ line, feed }) => line > 4 && feed === 0);
  expect(new Set(rows.map(({ point }) => point.map((value) => value.toFixed(3)).join())).size).toBe(2);
});

test('the option is never ignored in silence', async () => {
  const options = { constantRemoval: DEPTH };
  expect((await readJob('a.nc', 'G1 X9 F600', options, mill)).warnings).toEqual([
    expect.stringMatching(/changes nothing/),
  ]);
  await expect(readJob('a.svg', page(''), options, mill)).rejects.toThrow(/Give it as --kerf/);
  await expect(readJob('a.nc', 'G1 X9 F600', options)).rejects.toThrow(/for a spindle/);
  await expect(readJob('a.nc', program('X9'), { constantRemoval: 7 }, mill)).rejects.toThrow(/:5: .*0.006 to 6 mm/);
});
