// The committed firmware image on simavr, in real time, with the host on serialport. Exits 1 if a bound is missed.
//
//   npx tsx bench/firmware.ts [jobs] [corexy] [rates] [noise] [kill] [pins] [burn]   after `npm run build`; all by default
//   npx tsx bench/firmware.ts JOB.nc… [--machine FILE]               other jobs of absolute G0 and G1 moves
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, constants, openSync, readFileSync, readSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { parseArgs, promisify } from 'node:util';
import { openController, openTransport } from '../src/controllers/connect.js';
import { UNO } from '../src/controllers/phstep/wire/capabilities.js';
import { FrameReader } from '../src/controllers/phstep/wire/frames.js';
import { unpack } from '../src/controllers/phstep/wire/layout.js';
import { payloadsOf, REPLY, STATE } from '../src/controllers/phstep/wire/messages.js';
import { packageFile } from '../src/files/package-file.js';
import { BUILT_IN_PROFILES } from '../src/machine/built-in.js';
import { parseMachine } from '../src/machine/profile.js';
import { VirtualTransport } from '../src/simulation/virtual-transport.js';
import { motionOf } from '../test/controllers/phstep/profiles.js';
import { AvrBoard, FIRST_IMAGE, IMAGE } from '../test/support/avr-board.js';
import { noisy } from '../test/support/noisy-link.js';
import { BENCH_JOBS, hasShared, shared } from '../test/support/outside.js';
import { accelerationShare, crossingsOf, pulseError } from '../test/support/pulses.js';
import { checkMotion, startRig } from '../test/support/rig.js';

const CLI = packageFile('dist/cli.cjs');
const PROFILE = `controller = "phstep"\n${BUILT_IN_PROFILES.reference}`;
/** Three axes on curves, with a laser's power in every tick: the most that the link has to carry. */
const SPIRAL = 'M4 S1000\nG2 X0 Y0 Z-20 I8 P3 F6000\nG18 G3 X0 Z-20 Y30 I5 P3\nG0 X0 Y0 Z0\n';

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
      ...rig,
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

async function jobs(
  paths = hasShared() ? BENCH_JOBS.map((name) => shared(`bench/${name}.nc`)) : [],
  profile = PROFILE,
) {
  for (const path of paths) {
    const [name, job] = [basename(path, '.nc'), readFileSync(path, 'utf8')];
    const judge = profile.includes('corexy')
      ? checkCoreXy
      : (files) => checkMotion(files.job, files.steps, files.profile);
    const { machine, motion, pulses, timing, faults, deviation, acceleration, feedError } = await trial(
      job,
      profile,
      runCommand,
      judge,
    );
    const last = motion.findLast(({ kind }) => kind === 'setpoints');
    const planned = (last.firstTick + last.count - 1) * machine.period;
    // The first step is due half a step into the motion, and the last half a step before its end.
    const due = crossingsOf(motion, machine).flatMap((list) => [...list.slice(0, 1), ...list.slice(-1)]);
    const plannedSteps = Math.max(...due.map(({ time }) => time)) - Math.min(...due.map(({ time }) => time));
    const pulsed = pulses.at(-1).time - pulses[0].time;
    const shares = machine.kinematics
      ? [accelerationShare(pulses, machine)]
      : acceleration.map((peak, axis) => peak / machine.axes[axis].maxAcceleration);
    report(name, [
      figure('faults', faults.length, 0, 0),
      figure('deviation mm', deviation, Infinity, 4),
      timing(),
      figure('planned s', planned, Infinity, 3),
      figure('first to last pulse, % off that', 100 * (pulsed / planned - 1), 0.5, 3),
      figure('% off first to last planned step', 100 * (pulsed / plannedSteps - 1), 0.5, 4),
      figure('share of the acceleration limit', Math.max(...shares), 1.1, 3),
      ...(name === 'dense-ellipse' && profile === PROFILE ? [figure('feed error % RMS', 100 * feedError, 0.1, 3)] : []),
    ]);
  }
}

/** check-motion.mjs knows only axes. A step of either motor is half a step of both X and Y. */
function checkCoreXy({ job, steps, profile }) {
  const motors = { x: 0, y: 0, z: 0 };
  const rows = readFileSync(steps, 'utf8')
    .trim()
    .split('\n')
    .map((row) => {
      const [time, motor, position] = row.split(',');
      motors[motor] = Number(position);
      return motor === 'z' ? `${row}\n` : `${time},x,${motors.x + motors.y}\n${time},y,${motors.x - motors.y}\n`;
    });
  const halved = readFileSync(profile, 'utf8').replace(
    /(\[axes\.[xy]\][^[]*?steps_per_mm = )([\d.]+)/g,
    (_, key, count) => key + 2 * count,
  );
  writeFileSync(`${steps}.axes`, rows.join(''));
  writeFileSync(`${profile}.axes`, halved);
  return checkMotion(job, `${steps}.axes`, `${profile}.axes`);
}

const corexy = () => jobs(undefined, `kinematics = "corexy"\n${PROFILE}`);

async function rates() {
  for (const rate of [15_000, 30_000, 60_000]) {
    const profile = PROFILE.replaceAll('steps_per_mm = 80', `steps_per_mm = ${rate / 100}`);
    const { timing } = await trial('G0 X60 Y-60 Z60\nG0 X0 Y-3 Z7\n', profile, runCommand);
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

/** Waits on the emulator's progress, which a busy computer slows, and so not for a fixed time. */
async function until(what, condition) {
  for (const deadline = Date.now() + 60_000; !condition(); await setTimeout(20)) {
    if (Date.now() > deadline) throw new Error(`${what} never came`);
  }
}

/** What the board says by itself, with nothing sent to it, until it has left its run. */
async function overhear(descriptor) {
  const [buffer, reader, statuses] = [Buffer.alloc(4096), new FrameReader(), []];
  await until('the stop', () => {
    try {
      const frames = [...reader.read(buffer.subarray(0, readSync(descriptor, buffer)))];
      statuses.push(
        ...frames.flatMap(
          ({ kind, payload }) => (kind === REPLY.status && unpack(payloadsOf(UNO).status, payload)) || [],
        ),
      );
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
    return statuses.some(({ state }) => state !== STATE.running);
  });
  return statuses;
}

async function kill() {
  const drive = async ({ port, steps, run, command, env }) => {
    // Held open from the start, so that nothing said after the kill is lost.
    const descriptor = openSync(port, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
    const host = spawn(process.execPath, run, { env, stdio: ['ignore', 'ignore', 'ignore'] });
    // About 50 mm, of which the first 10 bring it to full speed.
    await until('full speed', () => statSync(steps).size > 80_000).finally(() => host.kill('SIGKILL'));
    await once(host, 'exit');
    const statuses = await overhear(descriptor).finally(() => closeSync(descriptor));
    return { statuses, position: JSON.parse((await node(command('status', '--json'), env)).stdout) };
  };
  const { machine, pulses, result } = await trial('M4 S1000\nG1 X4000 Y1000 F9000\n', PROFILE, drive);
  const ends = [0, 1, 2].map((axis) => pulses.findLast((pulse) => pulse.axis === axis)?.position ?? 0);
  const read = result.position.position;
  const stopping = result.statuses.filter(({ state }) => state !== STATE.running);
  if (!result.statuses[0].power) throw new Error('the tool was off before the kill, so its going off proves nothing');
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

/** The rig logs only rising edges, so this part runs on avr8js, in the board's own time. */
async function pins() {
  const machine = parseMachine(PROFILE.replaceAll('steps_per_mm = 80', 'steps_per_mm = 600'));
  const board = new AvrBoard(machine);
  const controller = await openController(new VirtualTransport(board), machine);
  const reports = [];
  controller.on('progress', (progress) => reports.push(progress));
  await controller.run(motionOf(`${SPIRAL}G0 X30 Y30 Z30\n`, machine)).finally(() => controller.close());
  const underWay = reports.filter(({ time }) => time > 0 && time < reports.at(-1).time - 1);
  report('shortest, µs', [figure('pulse', 1e6 * board.timing.high), figure('gap', 1e6 * board.timing.low)]);
  report('least buffer', [figure('ms', 1000 * Math.min(...underWay.map(({ buffered }) => buffered)), Infinity, 0)]);
}

/** The diode laser's photo and dither through `phstep run`, on both images, by check-burn.mjs. */
async function burn() {
  if (!hasShared()) return;
  const laser = readFileSync(shared('bench/machines/diode-laser.toml'), 'utf8').replace('"fluidnc"', '"phstep"');
  for (const [image, version] of [
    [IMAGE, 2],
    [FIRST_IMAGE, 1],
  ]) {
    for (const [kind, bound] of [
      ['photo', 0.04],
      ['dither', 0.06],
    ]) {
      const rig = await startRig(image, [], { logsPower: true });
      try {
        const [job, profile] = [join(rig.folder, `diode-laser.${kind}.nc`), join(rig.folder, 'machine.toml')];
        execFileSync(process.execPath, [shared('tools/everyday-jobs.mjs'), rig.folder]);
        writeFileSync(profile, laser);
        await node([CLI, 'run', job, '--yes', '--port', rig.port, '--machine', profile], {
          ...process.env,
          PHSTEP_STATE: rig.folder,
        });
        await rig.stop();
        const { pixelRate, shadeError, duration } = JSON.parse(
          (await node([shared('tools/check-burn.mjs'), job, rig.steps])).stdout,
        );
        report(`${kind}, protocol ${version}`, [
          figure('pixels/s', pixelRate, Infinity, 0),
          ...(version === 2 ? [figure('short of 2,400 by', Math.max(0, 2400 - pixelRate), 0, 0)] : []),
          figure('shade error', shadeError, bound, 4),
          figure('s', duration),
        ]);
      } finally {
        await rig.remove();
      }
    }
  }
}

function report(name, figures) {
  console.log(`${name.padEnd(25)}${figures.join(';  ')}`);
}

const PARTS = { jobs, corexy, rates, noise, kill, pins, burn };
const { values, positionals } = parseArgs({ options: { machine: { type: 'string' } }, allowPositionals: true });
const other = values.machine && readFileSync(values.machine, 'utf8').replace(/^controller.*$/m, '');
for (const word of positionals.length ? positionals : Object.keys(PARTS)) {
  await (PARTS[word]?.() ?? jobs([word], other && `controller = "phstep"\n${other}`));
}
