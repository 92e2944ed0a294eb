// Grbl 1.1h built with COREXY, which PHSTEP_GRBL_COREXY_HEX names, on an emulated Uno. It runs in real time.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { flower, strayOf } from '../support/four-axes.js';
import { reference } from '../support/machines.js';
import { accelerationShare } from '../support/pulses.js';
import { hasRig, startGrbl } from '../support/rig.js';
import { shellAt } from '../support/shell.js';

const IMAGE = process.env.PHSTEP_GRBL_COREXY_HEX ?? '';
if (!existsSync(IMAGE)) console.warn('Skipping the test that needs a CoreXY Grbl image in PHSTEP_GRBL_COREXY_HEX.');

/** Curves, then lines along both axes and both belts, and a move of all three motors. */
const POINTS = [...flower((x, y) => [x, y, 0]), [20, 0, 0], [20, 20, 0], [5, 5, 0], [25, -15, 0], [1.25, -2.5, 2]];
const JOB = `G1 F2400\n${POINTS.map(([x, y, z]) => `X${x} Y${y} Z${z}\n`).join('')}`;

test.runIf(existsSync(IMAGE) && hasRig())(
  'Grbl on CoreXY keeps the tolerance at the pins, and the planned time',
  { timeout: 400_000 },
  async () => {
    const rig = await startGrbl(reference, {}, [], IMAGE);
    onTestFinished(rig.remove);
    writeFileSync(join(rig.folder, 'job.nc'), JOB);
    const phstep = shellAt(rig.port, rig.folder);
    writeFileSync(join(rig.folder, 'still.nc'), 'G4 P0.1\n');
    const cartesian = await phstep('run still.nc --yes -m reference');
    expect(cartesian).toMatchObject({ status: 0, stderr: expect.stringContaining('CoreXY') });
    expect((await phstep('init')).status).toBe(0);
    const run = await phstep('run job.nc --yes -m machine.toml --json');
    expect(run.status, run.stderr).toBe(0);
    await rig.stop();

    const rows = readFileSync(rig.steps, 'utf8').trim().split('\n');
    const pulses = rows
      .map((row) => row.split(','))
      .map(([time, axis, step]) => ({ time: Number(time), axis: 'xyz'.indexOf(axis), position: Number(step) }));
    const motors = [0, 0, 0];
    const trail = pulses.map(({ axis, position }) => {
      motors[axis] = position / 80;
      return [(motors[0] + motors[1]) / 2, (motors[0] - motors[1]) / 2, motors[2]];
    });
    const [stray, planned] = [strayOf(trail, POINTS), JSON.parse(run.stdout).duration];
    const taken = pulses.at(-1).time - pulses[0].time;
    console.info({ stray, planned, taken, acceleration: accelerationShare(pulses, reference) });
    expect(trail.at(-1)).toEqual([1.25, -2.5, 2]);
    // The tolerance that init writes, and the rounding to steps.
    expect(stray).toBeLessThan(0.03 + 1.5 / 80);
    expect(Math.abs(taken / planned - 1)).toBeLessThan(0.07);
  },
);
