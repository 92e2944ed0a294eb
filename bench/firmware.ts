// The committed firmware image on simavr, in real time, with the host on serialport. Exits 1 if a bound is missed.
//
//   npx tsx bench/firmware.ts [jobs] [rates] [noise] [kill]      after `npm run build`; all four by default
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { openController, openTransport } from '../src/controllers/connect.js';
import { FrameReader } from '../src/controllers/phstep/wire/frames.js';
import { unpack } from '../src/controllers/phstep/wire/layout.js';
import { STATE, STATUS } from '../src/controllers/phstep/wire/messages.js';
import { packageFile } from '../src/files/package-file.js';
import { BUILT_IN_PROFILES } from '../src/machine/built-in.js';
import { parseMachine } from '../src/machine/profile.js';
import { motionOf } from '../test/controllers/phstep/profiles.js';
import { IMAGE } from '../test/support/avr-board.js';

import { noisy } from '../test/support/noisy-link.js';
import { BENCH_JOBS, hasShared, shared } from '../test/support/outside.js';
import { accelerationShare, crossingsOf, pulseError } from '../test/support/pulses.js';
import { checkMotion, startRig } from '../test/support/rig.js';

const CLI = packageFile('dist/cli.js');
const PROFILE = `controller = "phstep"\n${BUILT_IN_PROFILES.reference}`;
/** Three axes on curves, with a laser's power in every tick: the most that the link has to carry. */
const SPIRAL = 'M4 S1000\nG2 X0 Y0 Z-20 I8 P6 F6000\nG18 G3 X0 Z-20 Y30 I5 P5\nG0 X0 Y0 Z0\n';

/** Prints a figure, and marks it if it passes its bound. */
function figure(name, value, bound = Infinity, digits = 1) {
  if (!(Math.abs(value) <= bound)) process.exitCode = 1;
  return `${name} ${value.toFixed(digits)}${Math.abs(value) <= bound ? '' : ` (MISSED: ${bound})`}`;
}

/** Lets `drive` work on a fresh board, and gives the pulses with the plan that they should follow. */
async function trial(job, profile, drive, judge = (_) => ({})) {
  const rig = await startRig(IMAGE);
  try {
    const files = { job: join(rig.folder, 'job.nc'), profile: join(rig.folder, 'machine.toml') };
    writeFileSync(files.job, job);
    writeFileSync(files.profile, profile);
    const machine = parseMachine(profile);
    const motion = motionOf(job, machine);
    const command = (...words) => [CLI, ...words, '--port', rig.port, '--machine', files.profile];
    const env = { ...process.env, PHSTEP_STATE: rig.folder };
    const result = await drive({
      port: rig.port,
      machine,
      motion,
      env,
      command,
      run: command('run', files.job, '--yes'),
    });
    await rig.stop();
    const pulses = readFileSync(rig.steps, 'utf8')
      .trim()
      .split('\n')
      .map((row) => {
        const [time, axis, position] = row.split(',');
        return { time: Number(time), axis: 'xyz'.indexOf(axis), position: Number(position) };
      });
    const timing = () => figure('pulse error µs', 1e6 * pulseError(pulses, crossingsOf(motion, machine)), 25);
    return { machine, motion, pulses, result, timing, ...judge({ ...files, steps: rig.steps }) };
  } finally {
    await rig.remove();
  }
}

const node = (words, env) => promisify(execFile)(process.execPath, words, { env });
const runCommand = ({ run, env }) => node(run, env);

async function jobs() {
  for (const name of hasShared() ? BENCH_JOBS : []) {
    const job = readFileSync(shared(`bench/${name}.nc`), 'utf8');
    const judge = (files) => checkMotion(files.job, files.steps, files.profile);
    const { machine, motion, pulses, timing, faults, acceleration, feedError } = await trial(
      job,
      PROFILE,
      runCommand,
      judge,
    );
    const last = motion.findLast(({ kind }) => kind === 'setpoints');
    const planned = (last.firstTick + last.count - 1) * machine.period;
    report(name, [
      figure('faults', faults.length, 0, 0),
      timing(),
      figure('planned s', planned, Infinity, 3),
      figure('first to last pulse, % off', 100 * ((pulses.at(-1).time - pulses[0].time) / planned - 1), 0.5, 3),
      figure('peak mm/s²', Math.max(...acceleration), 1.1 * machine.axes[0].maxAcceleration),
      ...(name === 'dense-ellipse' ? [figure('feed error % RMS', 100 * feedError, 0.1, 3)] : []),
    ]);
  }
}

async function rates() {
  for (const rate of [15_000, 30_000, 60_000]) {
    const profile = PROFILE.replaceAll('steps_per_mm = 80', `steps_per_mm = ${rate / 100}`);
    const { timing } = await trial('G0 X120 Y-120 Z120\nG0 X0 Y-3 Z7\n', profile, runCommand);
    report(`3 × ${rate} steps/s`, [timing()]);
  }
}

async function noise() {
  const { timing, result } = await trial(SPIRAL, PROFILE, async ({ port, machine, motion }) => {
    const link = noisy(await openTransport(port), 1000);
    const controller = await openController(link, machine);
    await controller.run(motion).finally(() => controller.close());
    return link.spoiled;
  });
  report('1 byte in 1,000 spoiled', [figure('bytes', result, Infinity, 0), timing()]);
}

/** What the board says by itself, with nothing sent to it, until it falls silent. */
async function overhear(port) {
  const [link, reader, statuses] = [await openTransport(port), new FrameReader(), []];
  link.listen(
    (bytes) => statuses.push(...[...reader.read(bytes)].flatMap(({ payload }) => unpack(STATUS, payload) ?? [])),
    () => {},
  );
  for (let heard = -1; heard < statuses.length; await setTimeout(500)) heard = statuses.length;
  await link.close();
  return statuses;
}

async function kill() {
  const drive = async ({ port, run, command, env }) => {
    const host = spawn(process.execPath, run, { env, stdio: ['ignore', 'ignore', 'pipe'] });
    await once(host.stderr, 'data');
    await setTimeout(2500);
    host.kill('SIGKILL');
    await once(host, 'exit');
    const statuses = await overhear(port);
    return { statuses, position: JSON.parse((await node(command('status', '--json'), env)).stdout) };
  };
  const { machine, pulses, result } = await trial('M4 S1000\nG1 X4000 Y1000 F9000\n', PROFILE, drive);
  const ends = [0, 1, 2].map((axis) => pulses.findLast((pulse) => pulse.axis === axis)?.position ?? 0);
  const read = result.position.position;
  const stopping = result.statuses.filter(({ state }) => state !== STATE.running);
  report('host killed at 100 mm/s', [
    figure('share of the acceleration limit', accelerationShare(pulses, machine), 1.1, 3),
    figure('power before', result.statuses[0].power, Infinity, 0),
    figure('from the first braking on', Math.max(...stopping.map(({ power }) => power)), 0, 0),
    figure(
      'steps misread',
      Math.max(...ends.map((steps, axis) => Math.abs(Math.round(80 * read[axis]) - steps))),
      0,
      0,
    ),
  ]);
}

function report(name, figures) {
  console.log(`${name.padEnd(25)}${figures.join(';  ')}`);
}

const PARTS = { jobs, rates, noise, kill };
const asked = process.argv.slice(2).filter((name) => name in PARTS);
for (const name of asked.length ? asked : Object.keys(PARTS)) await PARTS[name]();
