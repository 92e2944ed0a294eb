import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openJobFrom, openSpline } from '../../src/files/open-job.js';
import { identify, splineThrough } from '../../src/ph/index.js';
import { planJob } from '../../src/plan/plan.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { chained, gap, nearnessTo, range } from '../ph/oracle.js';
import { phstep, scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { rowsOf } from '../support/plans.js';
import { readJob } from '../support/traces.js';

const wave = splineThrough(range(6).map((k) => [8 * k, 6 * (k % 2)]));
const LINE = '{"points": [[0, 0], [10, 0]]}';

describe('a spline as a job', () => {
  test('is followed exactly, across its joints', async () => {
    const job = await openSpline(wave, reference, { feed: 40 });
    const points = rowsOf(interpolate(planJob(job, reference))).map(({ point }) => point);
    const isNear = nearnessTo(chained(wave), 400);
    expect(points.length).toBeGreaterThan(500);
    expect(points.filter((point, k) => k % 7 === 0 && !isNear(point, 1e-9))).toEqual([]);
    expect(gap(points.at(-1), [40, 6])).toBeLessThan(1e-12);
  });

  test('may mix degrees, and takes the curves of the library as they are', async () => {
    const pieces = [{ points: JSON.parse('[[-5, 0, 0.1], [0, 0, 0.1]]') }];
    pieces.push(identify(JSON.parse('[[0, 0, 0.1], [10, 0, 0.1], [20, 10, 0.1], [20, 30, 0.1]]')));
    const { feedLength, cuts } = await readJob('a.json', JSON.stringify({ pieces }));
    expect(feedLength).toBeCloseTo(45, 10);
    expect(new Set(cuts[0].points.map((point) => point[2]))).toEqual(new Set([0.1]));
  });

  test.each([
    ['{"pieces": []}', /a.json:1: there is no list of pieces/],
    [
      `{"pieces": [\n${LINE},\n${LINE}]}`,
      /a.json:3: in piece 2, the first point lies 10.0 mm from the last of piece 1/,
    ],
    [`{"pieces": [${LINE}, [[10, 0], [20, 0]]]}`, /in piece 2, there is no list of points/],
    ['{"pieces": [{"points": [[0, 0], [1, 0]],\n"weights": [1, 2]}]}', /a.json:2: unknown key "weights"/],
    [`{"points": [[0, 0], [1, 1]], "pieces": [${LINE}]}`, /two lists of points/],
  ])('refuses %s', async (text, message) => {
    await expect(readJob('a.json', text)).rejects.toThrow(message);
  });

  test('comes from `curve --convert`, as a file and as its JSON', async () => {
    const [output, printed] = ['spline.json', 'printed.json'].map((name) => join(scratch(), name));
    const { stdout } = phstep(['curve', 'examples/curves/cubic.json', '--convert', '--json', '-o', output]);
    writeFileSync(printed, stdout);
    for (const path of [output, printed]) {
      expect((await readJob(path, readFileSync(path, 'utf8'))).feedLength).toBeCloseTo(107.16953, 3);
    }
  });
});

describe("a job's options", () => {
  test.each([
    [{ feed: () => 10 }, /"feed" must be a number, not a function.*stepAlong/],
    [{ depth: '3' }, /"depth" must be a number, not "3"/],
    [{ layers: 'cut' }, /"layers" must be a list of strings/],
  ])('are refused by name if of the wrong type: %o', async (options, message) => {
    await expect(openJobFrom('a.svg', '', reference, options)).rejects.toThrow(message);
  });

  test('earn a warning for a feed that the machine cannot reach', async () => {
    expect((await readJob('a.json', LINE, { feed: 600 })).warnings).toEqual([
      expect.stringMatching(/600 mm\/s \(36000 mm\/min\) is more than the machine can reach/),
    ]);
    expect((await readJob('a.json', LINE, { feed: 60 })).warnings).toEqual([]);
  });
});
