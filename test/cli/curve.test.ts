import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { besideAt, expectNear, grid, lengthOf, nearnessTo, tracer } from '../ph/oracle.js';
import { CUBICS, EXAMPLES, ORDINARY, pointsOf } from '../ph/papers/examples.js';
import { phstep, scratch } from '../support/command.js';

function curve(points, ...flags) {
  const cwd = scratch({ 'c.json': JSON.stringify({ points }) });
  const result = phstep(['curve', 'c.json', ...flags], { cwd });
  return { ...result, json: flags.includes('--json') && JSON.parse(result.stdout), picture: join(cwd, 'c.svg') };
}

function expectEqualSteps(points, { frames, steps, length, lengthBounds: [low, high] }) {
  expectNear(length, lengthOf(points), 1e-10);
  expect(low <= length && length <= high && high - low < 1e-7).toBe(true);
  for (const [k, { t }] of frames.entries()) {
    expectNear(lengthOf(points, 0, t), (k * length) / (steps.length - 1), 1e-10);
    expectNear(steps[k], tracer({ points })(t), 1e-13);
  }
}

describe('phstep curve', () => {
  it('gives the preimage, the steps and the exact offset of a PH curve', () => {
    const { json, stderr } = curve(EXAMPLES[1], '--steps', '7', '--offset', '-0.25', '--json');
    expect(json).toMatchObject({ isPH: true, preimage: { kind: 'complex', w: [1] }, polygon: { isPH: true } });
    expect([stderr, json.steps.length, json.offset.points.length]).toEqual(['', 8, 10]);
    expectEqualSteps(EXAMPLES[1], json);
    for (const t of grid(9)) expectNear(tracer(json.offset)(t), besideAt(EXAMPLES[1], t, -0.25), 1e-12);
  });

  it('gives the steps of any other curve, and its offset in pieces', () => {
    const { json, stderr } = curve(ORDINARY, '--steps', '5', '--offset', '0.1', '--tolerance', '1e-5', '--json');
    expect(json).toMatchObject({ isPH: false, preimage: null, offset: null, saturation: { 'gauss-legendre': null } });
    expect(stderr).toMatch(/^warning: c.json: .*not PH/);
    expectEqualSteps(ORDINARY, json);
    const isNear = nearnessTo((t) => besideAt(ORDINARY, t, 0.1));
    expect(json.offsetPieces.every((piece) => isNear(tracer(piece)(0.4), 1e-5))).toBe(true);
  });

  it('steps across a cusp', () => {
    const points = pointsOf('0,0 2,2 0,2 2,0');
    const { json } = curve(points, '--steps', '6', '--offset', '1', '--json');
    expectNear(json.cusps, [0.5], 1e-15);
    expectEqualSteps(points, json);
  });

  it('gives a curve in space three coordinates and a quaternion preimage', () => {
    const { json } = curve(EXAMPLES[8], '--steps', '3', '--hermite', '5', '--convert', '--json');
    expect(json).toMatchObject({ isPH: true, preimage: { kind: 'quaternion' }, rotationIndex: null });
    expectEqualSteps(EXAMPLES[8], json);
    expectNear(json.spline[0].points, EXAMPLES[8], 1e-15);
  });

  it('reports in words, and draws a dot for each step', () => {
    const { stdout, picture } = curve(CUBICS.b, '--steps', '4', '--offset', '1', '--svg', 'c.svg');
    expect(stdout).toMatch(/^PH +yes$/m);
    expect(stdout).toMatch(/^length +2, certainly between 1\.9999/m);
    expect(stdout).toMatch(/^rotation index +-0.5 net, 0.5 absolute$/m);
    expect(stdout).toMatch(/^2 +0.5 +\(0.5, 0.75\) +\(1, 0\) +-2.666667$/m);
    // Four control points, five steps, and one of each in the legend.
    expect(readFileSync(picture, 'utf8').match(/h0/g)).toHaveLength(11);
  });

  it('refuses the offset of a curve in space, and then draws nothing', () => {
    const { status, stdout, stderr, picture } = curve(EXAMPLES[7], '--offset', '1', '--svg', 'c.svg');
    expect([status, stdout, existsSync(picture)]).toEqual([1, '', false]);
    expect(stderr).toMatch(/^c.json: an offset needs a curve in a plane parallel to XY/);
  });

  it('takes a count of no steps as wrong usage', () => {
    expect(curve(CUBICS.b, '--steps', '0').status).toBe(2);
  });
});
