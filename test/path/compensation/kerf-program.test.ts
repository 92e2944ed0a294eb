import { describe, expect, test } from 'vitest';
import { openJobFrom } from '../../../src/files/open-job.js';
import { isMove, OFFLINE_SETUP } from '../../../src/job/job.js';
import { mill } from '../../support/machines.js';
import { readJob, widestGapOf } from '../../support/traces.js';

/** Lines 1 and 2 start and lift the tool, so the first of `lines` is line 3. */
const cut = (lines) => readJob('job.nc', `M3 S1000 F600\nG0 Z5\n${lines.split(' / ').join('\n')}\n`, { kerf: 3 }, mill);
const LOOP = 'G1 X40 / Y30 / X0 / Y0';
const GROWN = 140 + 3 * Math.PI;

describe('a cut that stays in place', () => {
  test.each([
    ['a ramp round the outline', `G1 Z0 / X40 Z-0.5 / Y30 Z-1 / X0 Z-1.5 / Y0 Z-2 / ${LOOP}`, /:4: this ramp or helix/],
    ['a ramp to and fro on an edge', `G1 Z0 / X10 Z-1 / X0 Z-2 / ${LOOP}`, /:4: .*along the outline of line 6/],
    ['a helical bore', `X25 Y15 / G1 Z0 / G3 I-5 Z-1 / G0 Z5 / X0 Y0 / G1 Z-2 / ${LOOP}`, /:5: this ramp or helix/],
    ['a helix of half turns', 'G1 Z0 / G3 X10 I5 Z-1 / X0 I-5 Z-2', /:4: this ramp or helix/],
    ['a ramp out of the part', `X20 Y15 / G1 Z0 / X0 Y0 Z-2 / ${LOOP}`, /:5: this ramp or lead would gouge/],
    ['an upright arc across an edge', `G1 Z-2 / ${LOOP} / G0 Z5 / X35 Y9 / G18 G2 X45 I5`, /:10: .*would gouge/],
    ['an overcut', `G1 Z-2 / ${LOOP} / X1`, /:8: .*along the outline of line 4/],
    ['a lead-out through the part', `G1 Z-2 / ${LOOP} / X9 Y9`, /:8: this ramp or lead would gouge/],
  ])('is refused as %s', async (_, lines, message) => {
    await expect(cut(lines)).rejects.toThrow(message);
  });

  test('earns a warning where it crosses an edge', async () => {
    const { warnings } = await cut(`G1 Z-2 / ${LOOP} / G0 Z5 / X20 Y-9 / G1 Z-1 / Y9`);
    expect(warnings).toEqual([expect.stringMatching(/:11: an open path cuts into an edge/)]);
  });

  test('may be a ramp in the waste, or travel at a feed above the work', async () => {
    const { cuts } = await cut(`X-20 Y-20 / G1 Z0 / X0 Y0 Z-2 / ${LOOP} / Z5 / X50 Y40`);
    expect(cuts.at(-1).to).toEqual([50, 40, 5]);
  });
});

describe("plumb moves at a loop's start", () => {
  const bottomsOf = (cuts) =>
    cuts.filter(({ from, to }) => to[2] < from[2]).map(({ to }) => [Math.hypot(to[0], to[1]), to[2]]);
  const [HOLE, PLUNGE] = [
    [0, -5],
    [1.5, -2],
  ];

  test.each([
    ['a hole after it', `G1 Z-2 / ${LOOP} / G0 Z5 / G98 G81 X0 Y0 Z-5 R1`, [PLUNGE, HOLE]],
    ['a hole before it', `X9 / X0 / G1 Z-5 / G0 Z5 / G1 Z-2 / ${LOOP}`, [HOLE, PLUNGE]],
    ['a shallow cycle before it', `G98 G81 X0 Y0 Z-1 R1 / G1 Z-2 / ${LOOP}`, [[0, -1], PLUNGE]],
    ['a spot by another tool', `G1 Z-1 / G0 Z5 / T2 M6 / M3 / G1 Z-2 / ${LOOP}`, [[0, -1], PLUNGE]],
    ['a hole between passes', `G1 Z-2 / ${LOOP} / G0 Z5 / G1 Z-5 / G0 Z5 / G1 Z-2 / ${LOOP}`, [PLUNGE, HOLE, PLUNGE]],
    ['a plunge that pecks', `G1 Z-1 / G0 Z1 / G1 Z-2 / ${LOOP}`, [[1.5, -1], PLUNGE]],
  ])('move only if they are its plunge: %s', async (_, lines, bottoms) => {
    const { moves, cuts } = await cut(lines);
    expect(bottomsOf(cuts)).toEqual(bottoms);
    expect(widestGapOf(moves)).toBeLessThan(1e-12);
    const links = moves.filter(({ power }) => power === 0);
    expect(links.map(({ to }) => to[2])).toEqual(links.map(() => 5));
  });

  test('lead straight on to a pass in the other direction', async () => {
    expect((await cut(`G1 Z-1 / ${LOOP} / Z-2 / Y30 / X40 / Y0 / X0`)).feedLength).toBeCloseTo(7 + 2 * GROWN, 9);
  });

  test('are refused if they drill on from the loop', async () => {
    await expect(cut(`G1 Z-2 / ${LOOP} / Z-5 / G0 Z5`)).rejects.toThrow(/:8: .*Lift the tool/);
  });
});

describe('what cuts', () => {
  const FRAME = 'G1 X50 / Y50 / X0 / Y0';
  const PART = 'G1 Z-1 / X30 / Y30 / X10 / Y10';
  /** The range of X over the level feed moves at a height. */
  const spanAt = ({ cuts }, z) => {
    const xs = cuts.filter(({ from, to }) => from[2] === z && to[2] === z).map(({ to }) => to[0]);
    return [Math.min(...xs), Math.max(...xs)];
  };

  test.each([
    ['after a rise', `${FRAME} / G0 X10 Y10`],
    ['after a rapid down', `Z20 / Z5 / ${FRAME} / X10 Y10`],
    ['after a feed down, and before a rapid', `Z20 / G1 Z5 / ${FRAME} / G0 X10 Y10`],
  ])('is not a frame in the air %s', async (_, frame) => {
    const job = await cut(`${frame} / ${PART} / G0 Z5`);
    expect([spanAt(job, -1), spanAt(job, 5)]).toEqual([
      [8.5, 31.5],
      [0, 50],
    ]);
    expect(job.warnings).toEqual([expect.stringMatching(/this loop lies above the work/)]);
  });

  test.each([0, 30])('is not travel at a feed, for a machine that starts at Z %i', async (z) => {
    const text = `M3 S800 F900 / G1 Z5 / X10 Y10 / ${PART} / Z5 / X50 / Z-1 / X70 / Y30 / X50 / Y10 / Z5 / X0 Y0`;
    const job = await openJobFrom('job.nc', text.replaceAll(' / ', '\n'), mill, { kerf: 3 });
    const cuts = [...job.instructions({ ...OFFLINE_SETUP, position: [0, 0, z] })].filter(isMove);
    expect([spanAt({ cuts }, -1), job.warnings]).toEqual([[8.5, 71.5], []]);
  });

  test('is each pass through work that is zeroed on the bed', async () => {
    const job = await cut(`Z20 / G1 Z12 / ${LOOP} / Z6 / ${LOOP} / Z-0.2 / ${LOOP} / Z20 / X60 Y60`);
    for (const z of [12, 6, -0.2]) expect(spanAt(job, z)).toEqual([-1.5, 41.5]);
    expect(job.warnings).toEqual([expect.stringMatching(/:5: this loop lies above work zero/)]);
  });

  test("is a laser's loop at any height", async () => {
    const laser = { ...mill, tool: { ...mill.tool, kind: 'laser' } };
    const text = `M4 S800 F900 / G0 Z5 / ${FRAME} / G0 X10 Y10 Z-1 / ${PART}`.replaceAll(' / ', '\n');
    const job = await readJob('job.nc', text, { kerf: 3 }, laser);
    expect([spanAt(job, -1), spanAt(job, 5)]).toEqual([
      [11.5, 28.5],
      [-1.5, 51.5],
    ]);
  });
});
