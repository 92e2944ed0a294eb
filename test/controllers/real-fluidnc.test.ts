// FluidNC's own build for a host, which PHSTEP_FLUIDNC names, on a pseudo-terminal. It shows protocol and position.
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../support/command.js';
import { flower, timedJob } from '../support/four-axes.js';
import { lineOnDisk, shellAt } from '../support/shell.js';

const FLUIDNC = process.env.PHSTEP_FLUIDNC ?? '';
if (!existsSync(FLUIDNC)) console.warn("Skipping the tests that need FluidNC's host build in PHSTEP_FLUIDNC.");

const JOB = 'M3 S800\nG1 Z-1 F600\nG2 X0 Y0 I-5 J0\nG4 P0.2\nG1 X20\nG0 X1.2 Y-2.4 Z2\nM30\n';

const axis = (name, pin) => `  ${name}:
    steps_per_mm: 80
    max_rate_mm_per_min: 3000
    acceleration_mm_per_sec2: 300
    max_travel_mm: 100
    soft_limits: true
    homing:
      cycle: 0
      mpos_mm: 50
    motor0:
      standard_stepper:
        step_pin: gpio.${pin}
        direction_pin: gpio.${pin + 1}
`;

const configOf = (kinematics, fourthAxis) => `name: Router
kinematics:
  ${kinematics}:
stepping:
  engine: Timed
start:
  must_home: false
axes:
${axis('x', 12)}${axis('y', 14)}${axis('z', 16)}${fourthAxis}
PWM:
  output_pin: gpio.4
  speed_map: 0=0% 1000=100%
  spinup_ms: 2000
`;

async function start(job = JOB, kinematics = 'Cartesian', fourthAxis = '') {
  const folder = scratch({ 'job.nc': job });
  mkdirSync(join(folder, 'native_localfs'));
  writeFileSync(join(folder, 'native_localfs/config.yaml'), configOf(kinematics, fourthAxis));
  const socat = spawn('socat', ['PTY,link=tty,raw,echo=0', `EXEC:${FLUIDNC}`], { cwd: folder, detached: true });
  onTestFinished(() => void process.kill(-socat.pid, 'SIGKILL'));
  await vi.waitUntil(() => existsSync(join(folder, 'tty')));
  const phstep = shellAt(join(folder, 'tty'), folder);
  const ok = async (line) => {
    const { status, stdout, stderr } = await phstep(line);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { folder, phstep, ok, status: async () => JSON.parse(await ok('status --json')) };
}

test.runIf(existsSync(FLUIDNC)).each(['', 'Router ready'])(
  'FluidNC with the banner "%s" is set up, runs a job, stops and resumes',
  { timeout: 120_000 },
  async (banner) => {
    const { folder, phstep, ok, status } = await start();
    if (banner) await ok(`send $Start/Message=${banner}`);
    await ok('init');
    expect(readFileSync(join(folder, 'machine.toml'), 'utf8')).toMatch(/controller = "fluidnc".*kind = "spindle"/s);
    await ok('jog x2 y1');
    await ok('zero');

    const run = phstep('run job.nc --yes -m machine.toml');
    await vi.waitUntil(() => lineOnDisk(folder) === 3, { timeout: 30_000 });
    run.kill('SIGINT');
    expect(await run).toMatchObject({ status: 130, stderr: expect.stringContaining('job.nc:3: stopped') });
    await ok('run job.nc --yes -m machine.toml --resume');
    expect(await status()).toMatchObject({ state: 'idle', position: [3.2, -1.4, 2], power: 0 });

    // A soft limit leaves it waiting for a reset, in a status like that of any alarm.
    const alarm = spawn('sh', ['-c', 'echo G0X500 > tty'], { cwd: folder });
    await vi.waitUntil(async () => alarm.exitCode === 0 && (await status()).state === 'alarm', { timeout: 20_000 });
    await ok('unlock');
    expect(await status()).toMatchObject({ state: 'idle', position: [3.2, -1.4, 2] });
  },
);

test.runIf(existsSync(FLUIDNC)).each(['Cartesian', 'CoreXY'])(
  'FluidNC with %s kinematics ends a job with A on the exact step',
  { timeout: 120_000 },
  async (kinematics) => {
    const curve = flower((u, v, i) => [u, i / 100, -i / 100, 3 * v], 30);
    const job = `${timedJob(curve, 20)}G94 G1 A60 F3000\nG0 X1.2 Y-2.4 Z2 A381.2875\n`;
    const { folder, ok, status } = await start(job, kinematics, axis('a', 18).replace('limits: true', 'limits: false'));
    await ok('init --radius 20');
    expect(readFileSync(join(folder, 'machine.toml'), 'utf8').includes('"corexy"')).toBe(kinematics === 'CoreXY');
    await ok('jog x2 y1 a20 -m machine.toml');
    await ok('zero x y z a -m machine.toml');
    await ok('run job.nc --yes -m machine.toml');
    expect(await status()).toMatchObject({ position: [3.2, -1.4, 2], rotary: { position: 401.2875 } });
  },
);
