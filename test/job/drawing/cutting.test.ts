import { describe, expect, test } from 'vitest';
import { openJobFrom } from '../../../src/files/open-job.js';
import { isMove, OFFLINE_SETUP } from '../../../src/job/job.js';
import { mill, reference } from '../../support/machines.js';
import { page, readJob, seeded, widestGapOf } from '../../support/traces.js';
import { dxf, line } from './dxf-text.js';

const circle = (x, y, radius) => `CIRCLE 10=${x} 20=${y} 40=${radius}`;
const read = (entities, options = {}, machine = reference) => readJob('job.dxf', dxf(entities), options, machine);
const summary = (step) =>
  isMove(step) ? `${step.to.join(' ')} at ${Math.round(step.feed * 60)}` : `${step.kind} ${step.state ?? ''}`.trim();

describe('the order', () => {
  test('puts what is inside an outline before it', async () => {
    const { cuts } = await read([circle(30, 30, 29), circle(40, 30, 9), line(39, 30, 41, 30), circle(40, 30, 4)]);
    expect(cuts.map(({ from }) => Math.round(from[0]))).toEqual([39, 44, 49, 59]);
  });

  test('keeps travel near the shortest', async () => {
    const random = seeded(1);
    const grid = Array.from({ length: 400 }, (_, k) => [random(), circle(10 * (k % 20), 10 * Math.floor(k / 20), 1)]);
    const { rapidLength } = await read(grid.sort(([a], [b]) => a - b).map(([, entity]) => entity));
    expect(rapidLength).toBeLessThan(1.25 * 3990);
  });
});

describe('the tool kind', () => {
  const options = { feed: 15, power: 300, depth: 2, passes: 2 };

  test('a laser travels dark and never lifts', async () => {
    const { instructions, cuts } = await read([line(1, 0, 5, 0)], { ...options, depth: 0 });
    const pass = ['1 0 0 at Infinity', '5 0 0 at 900'];
    expect(instructions.map(summary)).toEqual(['tool forward', ...pass, ...pass, 'tool off']);
    expect(cuts.map(({ power }) => power)).toEqual([300, 300]);
  });

  test('a spindle starts above the work, and steps down round a closed outline', async () => {
    const machine = { ...mill, tool: { ...mill.tool, safeHeight: 5, spinUp: 2 } };
    const { instructions } = await read([circle(5, 0, 1)], options, machine);
    expect(instructions.map(summary)).toEqual([
      ...['0 0 5 at Infinity', 'tool forward', 'dwell', '6 0 5 at Infinity', '6 0 1 at Infinity'],
      ...['6 0 -1 at 300', '6 0 -1 at 900', '6 0 -2 at 300', '6 0 -2 at 900', '6 0 5 at Infinity', 'tool off'],
    ]);
  });

  test('a pen lifts between strokes, and switches nothing', async () => {
    const pen = { ...reference, tool: { ...reference.tool, kind: 'pen', safeHeight: 1 } };
    const { instructions, moves } = await read([line(1, 0, 2, 0), line(3, 0, 4, 0)], {}, pen);
    expect(instructions).toEqual(moves);
    expect(moves.map(({ to }) => `${to[0]} ${to[2]}`).join()).toBe('0 1,1 1,1 0,2 0,2 1,3 1,3 0,4 0,4 1');
    expect(widestGapOf(moves)).toBe(0);
  });
});

test('a drawing lies in the active work offset', async () => {
  const job = await openJobFrom('job.dxf', dxf([line(1, 0, 5, 0)]), reference);
  const workOffsets = OFFLINE_SETUP.workOffsets.with(1, [-100, -50, -3]);
  const moves = [...job.instructions({ ...OFFLINE_SETUP, workOffsets, activeOffset: 1 })].filter(isMove);
  expect(moves.at(-1).to).toEqual([-95, -50, -3]);
  expect(job.warnings).toEqual([expect.stringMatching(/no feed is given/)]);
});

describe('a curve file', () => {
  test('is one move from its first point to its last', async () => {
    const { cuts, feedLength } = await readJob('curve.json', '{"points": [[1, 1], [0.5, 0], [0, 0]]}', { scale: 10 });
    expect(cuts).toMatchObject([{ kind: 'spline', degree: 2, from: [10, 10, 0], to: [0, 0, 0] }]);
    expect(feedLength).toBeCloseTo(10 * (Math.sqrt(5) / 2 + Math.asinh(2) / 4), 9);
  });

  test('may leave the plane', async () => {
    expect((await readJob('curve.json', '{"points": [[0, 0, 0], [1, 2, 2]]}')).feedLength).toBeCloseTo(3, 9);
  });

  test.each([
    ['{"points": [[0, 0],\n[1, 1]] x}', /:2: this is not valid JSON/],
    ['{"points": [[0, 0], [1, "1"]]}', /point 2 is not two or three finite numbers/],
    ['{"points": [[0, 0], [1, 1]],\n"weights": [1, 2]}', /:2: unknown key "weights"/],
  ])('%s is refused', async (text, message) => {
    await expect(readJob('curve.json', text)).rejects.toThrow(message);
  });
});

describe('the limits', () => {
  const levels = Array.from({ length: 30 }, (_, k) => k);
  const uses = levels.map((k) => `<g id="g${k + 1}"><use href="#g${k}"/><use href="#g${k}"/></g>`);
  const blocks = levels.flatMap((k) => [`BLOCK 2=B${k + 1}`, `INSERT 2=B${k}`, `INSERT 2=B${k}`, 'ENDBLK']);
  const copies = `<path id="a" d="M0 0${'l1 1'.repeat(2000)}"/>${'<use href="#a"/>'.repeat(600)}`;

  test.each([
    ['doubling uses', 'job.svg', page(`<circle id="g0" r="1"/>${uses.join('')}`), /200,000 elements/],
    ['copies of a long path', 'job.svg', page(copies), /1,000,000 points/],
    ['a long path, unparsed', 'job.svg', `<svg>\n<path d="${'l1 1'.repeat(1.1e6)}"`, /:2: .*1,000,000 points/],
    ['deep groups', 'job.svg', page('<g>'.repeat(10_000)), /:2: .*200 levels/],
    ['slow selectors', 'job.svg', page(`<style>a ~ rect {fill:red}</style>${'<rect/>'.repeat(9000)}`), /CSS matching/],
    ['a far-off shape', 'job.svg', page('<circle r="1e300"/>'), /:2: .*beyond 1,000,000 mm/],
    ['an endless number', 'job.svg', page('<path d="M0 0L1e999 0"/>'), /:2: /],
    ['doubling blocks', 'job.dxf', dxf(['INSERT 2=B30'], { blocks }), /200,000 elements/],
    ['a huge grid', 'job.dxf', dxf(['INSERT 2=B1 70=30000 71=30000'], { blocks }), /:6: .*200,000 elements/],
    ['a huge curve file', 'job.json', '['.repeat(9e6), /8,388,608 bytes/],
    ['a month of cutting', 'job.dxf', dxf(levels.map((k) => circle(0, 0, 2e5 + k))), /more than 30 days/],
  ])('stop %s', async (_, name, text, message) => {
    await expect(readJob(name, text)).rejects.toThrow(message);
  });
});
