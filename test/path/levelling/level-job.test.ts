import { describe, expect, test } from 'vitest';
import { programOf } from '../../../src/controllers/grbl/export/program.js';
import { formatHeightMap, parseHeightMap } from '../../../src/files/height-map-file.js';
import { openJobFrom } from '../../../src/files/open-job.js';
import { isMove, OFFLINE_SETUP } from '../../../src/job/job.js';
import { planJob } from '../../../src/plan/plan.js';
import { interpolate } from '../../../src/runtime/interpolate.js';
import { mill } from '../../support/machines.js';
import { rowsOf } from '../../support/plans.js';

const laser = { ...mill, tool: { ...mill.tool, kind: 'laser' } };
/** The plane z = 0.1 + x/100 + y/50, and the trough z = (x − 10)²/500. */
const PLANE = {
  x: [0, 20],
  y: [0, 10],
  heights: [
    [0.1, 0.3],
    [0.3, 0.5],
  ],
};
const TROUGH = {
  ...PLANE,
  heights: [
    [0.2, 0, 0.2],
    [0.2, 0, 0.2],
  ],
};

const open = (text, { machine = mill, name = 'job.nc', heightMap = PLANE, ...options } = {}) =>
  openJobFrom(name, text.replaceAll(' / ', '\n'), machine, { heightMap, ...options });
const rounded = (point) => point.map((value) => Number(value.toFixed(6)) + 0).join(' ');
const endsOf = async (text, { setup, ...options } = {}) =>
  [...(await open(text, options)).instructions({ ...OFFLINE_SETUP, ...setup })]
    .filter(isMove)
    .map(({ to }) => rounded(to));

describe('which moves follow the map', () => {
  const G54 = { workOffsets: OFFLINE_SETUP.workOffsets.with(0, [-100, -50, -30]) };
  test.each([
    [
      'cuts and rapids from the work zero',
      'G0 Z2 / X10 / G1 Z-1 F600 / Y10',
      {},
      ['0 0 2.1', '10 0 2.2', '10 0 -0.8', '10 10 -0.6'],
    ],
    ['a first cut goes to the surface before it sets off', 'G1 X10 Z0 F600', {}, ['0 0 0.1', '10 0 0.2']],
    ['a rapid beyond the edge keeps its height there', 'G0 Z2 / X40', {}, ['0 0 2.1', '20 0 2.3', '40 0 2.3']],
    [
      'not a rapid at the height of the start',
      'G0 X-90 / G90 X10 Y0 / Z1',
      G54,
      ['-190 0 0', '-90 -50 0', '-90 -50 -28.8'],
    ],
    [
      'not a height on the machine',
      'G0 X0 Y0 / Z1 / G53 Z-2 / X10 / Z1',
      G54,
      ['-100 -50 0', '-100 -50 -28.9', '-100 -50 -2', '-90 -50 -2', '-90 -50 -28.8'],
    ],
    ['the map stays on the work under G52', 'G52 X10 / G0 X0 Y0 Z1', {}, ['10 0 1.2']],
    ['and under a tool length', 'G43.1 Z7 / G0 X10 Z1 / G1 Z0 F60', {}, ['10 0 8.2', '10 0 7.2']],
    ['G92 at the start keeps the gap there', 'G92 X0 Y0 Z0 / G1 X10 F600', { position: [10, 0, 3] }, ['20 0 3.1']],
    ['so does a job with no Z', 'G1 X20 F600', { position: [10, 0, 30] }, ['20 0 30.1']],
  ])('%s', async (_, text, setup, ends) => {
    expect(await endsOf(text, { setup })).toEqual(ends);
  });

  test("the cutter's centre does under G41, and must lie within the map", async () => {
    const text = (y) => `G0 X0 Y5 Z0 / G41.1 D2 / G1 X5 Y${y} F600 / X15 / G40`;
    expect((await endsOf(text(5))).at(-1)).toBe('15 6 0.37');
    await expect(endsOf(text(9.5))).rejects.toThrow(/reaches Y 10\.\d+, outside/);
  });

  test("a raster keeps each pixel's power, and its dark overscan may leave the map", async () => {
    const job = await open('M4 / G0 X-5 Y5 Z0 / G1 X0 S0 F3000 / X1 S100 / X2 S700', { machine: laser });
    const pixels = [...job.instructions()].filter((step) => isMove(step) && step.power > 0);
    expect(pixels.map(({ to, power }) => `${rounded(to)} ${power}`)).toEqual(['1 5 0.21 100', '2 5 0.22 700']);
  });

  test('a drawing does', async () => {
    const curve = '{"points": [[2, 2], [18, 2]]}';
    expect(await endsOf(curve, { name: 'line.json', depth: 0.5, feed: 10 })).toContain('18 2 -0.18');
  });
});

test('under G61 a bent move stops at its end, and only there', async () => {
  const job = await open('G61 / G0 Z0 / G1 X20 F600 / Y10', { heightMap: TROUGH });
  const rows = rowsOf(interpolate(planJob(job, mill)));
  const between = rows.filter(({ point: [x] }) => x > 1 && x < 19);
  expect(Math.min(...between.map(({ feed }) => feed))).toBeGreaterThan(9.9);
  expect(Math.min(...between.map(({ point }) => point[2]))).toBeLessThan(0.002);
  expect(rows.some(({ point }) => rounded(point) === '20 0 0.2')).toBe(true);
});

test.each([
  ['G1 X10 Z0 F600 / X20.01', /job.nc:2: this cut reaches X 20.01, outside the height map, which covers X 0 to 20/],
  ['G0 X1 Y1 Z0 / G3 X9 I4 F600', /job.nc:2: this cut reaches Y -3,/],
  ['G0 X-1 Z5 / G81 Z-1 R1 F60', /job.nc:2: this cut reaches X -1,/],
  ['M3 S100 / G1 Z-1 F60 / G0 X30', /job.nc:3: this cut reaches X 30,/],
  ['G1 X1 Z0 F600 / G55 / G1 X2', /job.nc:3: this cut is in G55, and the height map in G54/],
  ['G53 G0 Z-20 / G1 X5 F600', /job.nc:2: this cut counts from the machine/],
  ['G38.2 Z-5 F60 / G92 Z0', /job.nc:1: this job probes for itself/],
])('refuses %s', async (text, message) => {
  await expect(endsOf(text)).rejects.toThrow(message);
});

test('refuses a job in another work offset than the one in force, and an unfinished map', async () => {
  const setup = { workOffsets: OFFLINE_SETUP.workOffsets.with(1, [1, 1, 0]) };
  await expect(endsOf('G55 / G1 X1 Y1 Z0 F600', { setup })).rejects.toThrow(/in G55, and the height map in G54/);
  const heightMap = {
    ...PLANE,
    heights: [
      [0, 0],
      [null, 0],
    ],
  };
  await expect(open('G1 X1 F600', { heightMap })).rejects.toThrow(/unfinished, with 3 of its 4 points/);
});

describe('an exported job', () => {
  const exported = async (text, options) => [...programOf(await open(text, options), mill)].join('\n');

  test('is not levelled again, even after another export, and nor is one that CNCjs has levelled', async () => {
    const once = await exported('G1 X10 Z0 F600');
    const twice = await exported(`%\n${once}`, { heightMap: null });
    for (const text of [once, twice]) await expect(endsOf(text)).rejects.toThrow(/levelled already/);
    await expect(endsOf('G1 X1 F600', { name: 'jobs/#AL_top.nc' })).rejects.toThrow(/levelled already/);
    expect(await endsOf(await exported('G1 X10 Z0 F600', { heightMap: null }))).toContain('10 0 0.2');
  });

  test('leaves the ways to and from the machine as they are', async () => {
    const text =
      'G28 G91 Z0 / G28 X0 Y0 / G90 G0 X10 Y5 / Z2 / G1 Z0 F600 / X20 / G0 Z2 / G53 X-5 Y-5 / X10 Y5 / G53 Z-1';
    const lines = (await exported(text, { heightMap: TROUGH })).split('\n');
    expect(lines.filter((line) => /G0[XZ]|G28/.test(line)).join(' ')).toBe(
      'G91G28Z0 G91G28X0Y0 G0X10Y5 G0Z2 G53G0X-5Y-5 G0X10Y5Z2 G53G0Z-1',
    );
  });
});

describe('the file', () => {
  const file = (change) => JSON.stringify({ format: 'phstep-height-map', version: 1, ...PLANE, ...change }, null, 1);

  test('is read with or without a zero, and as it was written', () => {
    expect(parseHeightMap(`\ufeff${file({ note: 'top side' })}`)).toEqual(PLANE);
    const unfinished = {
      ...PLANE,
      zero: [-1, 2.5, -30],
      heights: [
        [-1e-7, 0.25],
        [null, null],
      ],
    };
    expect(parseHeightMap(formatHeightMap(unfinished))).toEqual(unfinished);
  });

  test.each([
    [{ format: undefined }, /m.json:1: this is no height map/],
    [{ version: 2 }, /m.json:3: .*newer phstep/],
    [{ x: [5, 5] }, /m.json:4: "x" must be \[low, high\]/],
    [{ y: ['0', '10'] }, /m.json:8: "y" must be/],
    [{ zero: [0, 0] }, /"zero" must be/],
    [{ heights: [[0, 0]] }, /m.json:12: "heights" must have two rows/],
    [{ heights: [0, 0, 0, 0] }, /"heights" must have two rows/],
    [{ heights: [[0, 0], [0]] }, /row 2 of "heights" has 1 values/],
    [
      {
        heights: [
          [0, 0],
          [0, '0,1'],
        ],
      },
      /height 2 of row 2 must be a number in mm, not "0,1"/,
    ],
    [
      {
        heights: [
          [0, 0],
          [0, 250],
        ],
      },
      /height 2 of row 2 is 250, too far/,
    ],
  ])('is refused with %j', (change, message) => {
    expect(() => parseHeightMap(file(change), 'm.json')).toThrow(message);
  });
});
