import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { distance } from '../../../src/math/vector.js';
import { scratch } from '../../support/command.js';
import { nurbsPointAt } from '../../support/nurbs.js';
import { hasProgram, hasShared, shared } from '../../support/outside.js';
import { expression, FLOW_PROGRAMS, programs } from './programs.js';
import { read } from './read.js';
import { differenceFrom, stepsByRs274 } from './rs274.js';

const SAMPLES = '/usr/share/linuxcnc/ncfiles';
const MILLING_SAMPLES =
  `3D_Chips 3dtest arcspiral cds comp-g1 comp311 comp311_2 flowsnake plasmatest skeleton systems tort
  gmoccapy_2_tools_with_cutter_radius_compensation useful-subroutines`.split(/\s+/);

const hasLinuxCnc = hasProgram('rs274');
const corpus = hasShared()
  ? readdirSync(shared('corpus'), { recursive: true }).filter((name) => /\.(nc|ngc|gcode)$/.test(name))
  : [];

function expectAgreement(program) {
  const steps = stepsByRs274(program);
  expect(steps?.length).toBeGreaterThan(0);
  expect(differenceFrom(steps, program), `${program}`.slice(0, 1000)).toBeUndefined();
}

test.runIf(!hasLinuxCnc).each(corpus)('%s is read, though no rs274 is there to compare with', (name) => {
  expect(read(readFileSync(shared(`corpus/${name}`))).feedLength).toBeGreaterThan(0);
});

describe.skipIf(!hasLinuxCnc)('agrees with rs274 to its printed digits', () => {
  test('on seeded programs of offsets, arcs and cycles', () => {
    const numRuns = process.env.PHSTEP_LONG ? 1000 : 25;
    for (const program of fc.sample(programs, { seed: 3, numRuns })) expectAgreement(program);
  }, 1_800_000);

  test('on seeded expressions', () => {
    const lines = fc.sample(expression, { seed: 4, numRuns: 300 }).map((value) => `G0 X${value}`);
    expectAgreement(`#1=1.5 #2=1 #<a>=-4\n${lines.join('\n')}`);
  });

  test.each(FLOW_PROGRAMS)('on O-words: %s', (_, text) => expectAgreement(text));

  test.skipIf(!existsSync(SAMPLES)).each(MILLING_SAMPLES)('on its sample %s', (name) => {
    // LinuxCNC reads an F beside G20 in the old units, where we follow Grbl.
    expectAgreement(`G20\n${readFileSync(`${SAMPLES}/${name}.ngc`, 'latin1').replace(/^%/gm, '')}`);
  });

  test.each(corpus)('on %s', (name) => {
    const program = readFileSync(shared(`corpus/${name}`));
    if (read(program).job.unrunnable) expect(stepsByRs274(program)).toBeUndefined();
    else expectAgreement(program);
  });

  test('and the comparison sees a difference in the last digit', () => {
    expect(differenceFrom(stepsByRs274('G2 X2 I1 F60'), 'G2 X2.0001 I1 F60')).toBeDefined();
  });
});

// rs274 prints only how many control points a spline has. The same interpreter's Python module gives points on it.
describe.skipIf(!hasLinuxCnc || !existsSync('/usr/bin/python3'))(
  "splines pass through the points of LinuxCNC's preview",
  () => {
    const script = fileURLToPath(new URL('preview.py', import.meta.url));
    const POINTS = 'X3 Y4 P1\nX6 Y-1 P3\nX9 Y5 P.5\nX12 Y0 P1\nX14 Y6 P2\nG5.3';

    /** By a scan along the curve, which is then narrowed about its nearest point. */
    function distanceTo(curve, point) {
      const end = curve.knots.at(-1);
      const gapAt = (u) => distance(nurbsPointAt(curve, Math.min(Math.max(u, 0), end)), point);
      let best = 0;
      for (let u = 0; u <= end; u += 1 / 16) if (gapAt(u) < gapAt(best)) best = u;
      for (let step = 1 / 32; step > 1e-9; step /= 2) best += gapAt(best - step) < gapAt(best + step) ? -step : step;
      return gapAt(best);
    }

    test.each([
      ['G5', 'G5 X9 Y0 I1 J2 P-3 Q4\nG5 X20 P-1 Q-5'],
      ['G5 and G5.1 in incremental inches', 'G20 G91 G5 X1 Y0 I.1 J.5 P-.3 Q.4\nG5.1 X1 Y1 I.9 J0'],
      ['G5.2', `G5.2 ${POINTS}`],
      ['G5.2 of order 5 with a first weight', `G5.2 P4 L5\n${POINTS}`],
      ['G5.2 under G91', `G91 G5.2 L4 ${POINTS}`],
    ])('%s', (_, text) => {
      const program = `G21 G0 X1 Y2 F600\n${text}\nM2\n`;
      const cwd = scratch({ 'job.ngc': program });
      const options = { cwd, env: { ...process.env, HOME: cwd }, encoding: 'utf8' };
      const { status, stdout } = spawnSync('/usr/bin/python3', [script, 'job.ngc'], options);
      expect(status).toBe(0);
      const points = stdout
        .trim()
        .split('\n')
        .map((row) => [...row.split(' ').map(Number), 0]);
      const curves = read(program).moves.slice(1);
      expect(points.length).toBeGreaterThan(40);
      expect(distance(points.at(-1), curves.at(-1).to)).toBeLessThan(1e-9);
      for (const point of points.filter((_, index) => index % 3 === 0)) {
        expect(Math.min(...curves.map((curve) => distanceTo(curve, point)))).toBeLessThan(1e-6);
      }
    });
  },
);
