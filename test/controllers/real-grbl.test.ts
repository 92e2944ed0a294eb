// Grbl 1.1h itself, on an emulated Uno behind a serial port. It runs in real time, so most of this needs PHSTEP_LONG.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { parseMachine } from '../../src/machine/profile.js';
import { connect } from '../../src/operate/operator.js';
import { reference } from '../support/machines.js';
import { hasGrbl, startGrbl, tellGrbl } from '../support/rig.js';
import { lineOnDisk, shellAt } from '../support/shell.js';

const long = test.runIf(process.env.PHSTEP_LONG);
const router = { ...reference, tool: { ...reference.tool, kind: 'spindle' } };

/** Sixty sides round a circle of radius 10 about (-10, 0). */
const CORNERS = Array.from({ length: 61 }, (_, i) =>
  [10 * Math.cos((i * Math.PI) / 30) - 10, 10 * Math.sin((i * Math.PI) / 30)].map((value) => Number(value.toFixed(3))),
);
const JOB = `M3 S800\nG1 Z-1 F900\n${CORNERS.map(([x, y]) => `G1 X${x} Y${y}\n`).join('')}G0 X1.25 Y-2.5 Z2\n`;

async function grbl(machine, settings) {
  const rig = await startGrbl(machine, settings);
  onTestFinished(rig.remove);
  writeFileSync(join(rig.folder, 'job.nc'), JOB);
  /** Ends the emulator, and gives the motors' position in mm after each of its pulses. */
  const trail = async () => {
    await rig.stop();
    const at = [0, 0, 0];
    return readFileSync(rig.steps, 'utf8')
      .trim()
      .split('\n')
      .map((row) => {
        const [, axis, step] = row.split(',');
        at['xyz'.indexOf(axis)] = step / 80;
        return [...at];
      });
  };
  return { ...rig, trail, phstep: shellAt(rig.port, rig.folder) };
}

describe.runIf(hasGrbl())('real Grbl', { timeout: 400_000 }, () => {
  test('ends on the exact step after holds and an override', async () => {
    const rig = await grbl(reference);
    const operator = await connect(rig.port, { machine: reference, stateFolder: rig.folder });
    const powers = [];
    let holdAt = 8;
    operator.on('progress', ({ line }) => {
      if (operator.status.state === 'held') {
        powers.push(operator.status.power);
        operator.resume();
        operator.override(1.5);
      } else if (line >= holdAt && line < 50) {
        holdAt = line + 12;
        operator.hold();
      }
    });
    await operator.run(await operator.prepare(await openJobFrom('job.nc', JOB, reference)));
    await operator.close();
    expect(powers.length).toBeGreaterThanOrEqual(2);
    expect(Math.max(...powers)).toBe(0);
    expect((await rig.trail()).at(-1)).toEqual([1.25, -2.5, 2]);
  });

  long.each([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('stops at %s with its position kept and the tool off, and resumes over the whole path', async (signal, status) => {
    const rig = await grbl(router);
    const run = rig.phstep('run job.nc --yes');
    while (!(lineOnDisk(rig.folder) > 15)) await setTimeout(50);
    run.kill(signal);
    expect(await run).toMatchObject({ status, stderr: expect.stringMatching(/job.nc:\d+: stopped/) });
    expect(lineOnDisk(rig.folder)).toBeLessThan(60);
    expect((await tellGrbl(rig.port, ['$G']))[0]).toContain('M5 M9');
    expect(JSON.parse((await rig.phstep('status --json')).stdout)).toMatchObject({ state: 'idle', power: 0 });
    expect((await rig.phstep('jog z3 x5')).status).toBe(0);
    expect((await rig.phstep('run job.nc --yes --resume')).status).toBe(0);

    const trail = await rig.trail();
    const cut = trail.filter(([, , z]) => z <= -0.98);
    expect(trail.at(-1)).toEqual([1.25, -2.5, 2]);
    for (let i = 0; i < 600; i++) {
      const [from, to] = CORNERS.slice(Math.floor(i / 10));
      const [px, py] = from.map((value, axis) => value + ((to[axis] - value) * (i % 10)) / 10);
      expect(cut.some(([x, y]) => Math.hypot(x - px, y - py) < 0.04)).toBe(true);
    }
  });

  long.each([{}, { 13: 1 }, { 13: 1, 10: 0 }])(
    'is set up by the commands, with %o and a work offset',
    async (settings) => {
      const rig = await grbl(reference, settings);
      const ok = async (line) => {
        const { status, stdout, stderr } = await rig.phstep(line);
        expect(status, stderr).toBe(0);
        return stdout;
      };
      const status = async () => JSON.parse(await ok('status --json'));
      const near = (point) => point.map((value) => expect.closeTo(value, 2));

      await ok('init');
      expect(parseMachine(readFileSync(join(rig.folder, 'machine.toml'), 'utf8')).axes[1]).toMatchObject({
        stepsPerMm: 80,
        maxVelocity: 100,
        maxAcceleration: 500,
      });
      await ok('send G10 L2 P1 X3 Y-4 Z1');
      await ok('jog --to x2 y2');
      expect(await status()).toMatchObject({ position: [5, -2, 0], workPosition: near([2, 2, -1]) });
      await ok('jog x1.5 z-0.5');
      await ok('zero');
      expect(await status()).toMatchObject({ position: [6.5, -2, -0.5], workPosition: near([0, 0, 0]) });
      expect(await ok('send $$')).toContain(`$13=${settings[13] ?? 0}`);
      await ok('run job.nc --yes -m machine.toml');
      expect((await rig.trail()).at(-1)).toEqual([7.75, -4.5, 1.5]);
    },
  );
});
