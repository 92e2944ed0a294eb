// Real firmware on an emulated Uno.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ReadlineParser } from '@serialport/parser-readline';
import { SerialPort } from 'serialport';
import { settingsOf } from '../../firmware-sim/grbl/settings.js';
import { shared } from './outside.js';

const RIG = fileURLToPath(new URL('uno-rig', import.meta.url));

export const GRBL_HEX = process.env.PHSTEP_GRBL_HEX ?? '';

export function hasRig() {
  const present = existsSync('/usr/include/simavr/sim_avr.h');
  if (!present) console.warn('Skipping the tests that need libsimavr-dev.');
  return present;
}

export function hasGrbl() {
  if (!existsSync(GRBL_HEX)) console.warn('Skipping the tests that need a Grbl image in PHSTEP_GRBL_HEX.');
  return existsSync(GRBL_HEX) && hasRig();
}

/**
 * Runs an image behind the serial port `port`. `stop()` ends it and completes the step log `steps`; `remove()` also
 * deletes `folder`, which holds both. `switches` are uno-rig.c's LIMIT and PLATE.
 * With `logsPower` the rig of ../shared runs instead, whose log check-burn.mjs reads.
 */
export async function startRig(image, switches = [], { logsPower = false } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'phstep-rig-'));
  const [port, steps] = [join(folder, 'port'), join(folder, 'steps.csv')];
  const env = { ...process.env, UNO_RIG_SWITCHES: switches.join(' '), ...(logsPower && { UNO_RIG_POWER: '1' }) };
  const child = spawn(logsPower ? shared('tools/uno-rig') : RIG, [image, steps, port], {
    env,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(child, 'exit');
  while (!existsSync(port)) {
    if (child.exitCode !== null) throw new Error(`uno-rig ended with status ${child.exitCode}`);
    await setTimeout(20);
  }
  const stop = async () => {
    child.kill();
    await exited;
  };
  const remove = () => stop().then(() => rmSync(folder, { recursive: true, force: true }));
  return { folder, port, steps, stop, remove };
}

const settingLines = (machine, extra = {}) =>
  Object.entries({ ...settingsOf(machine), ...extra }).map(([number, value]) => `$${number}=${value}`);

/** Streams a job's own lines to Grbl in the emulator's time, and logs its pulses in the file `steps`. */
export function streamToGrbl(machine, job, steps) {
  const input = [...settingLines(machine), job.trimEnd(), 'G4 P0.1', ''].join('\n');
  const { status, stderr } = spawnSync(RIG, [GRBL_HEX, steps], { input, encoding: 'utf8' });
  if (status !== 0) throw new Error(`uno-rig ended with status ${status}: ${stderr}`);
}

/** Starts Grbl with a machine's settings, and then `extra` ones such as `{ 13: 1 }`. */
export async function startGrbl(machine, extra = {}, switches = [], image = GRBL_HEX) {
  const rig = await startRig(image, switches);
  await tellGrbl(rig.port, settingLines(machine, extra)).catch(async (error) => {
    await rig.remove();
    throw error;
  });
  return rig;
}

/** Sends lines one at a time, once Grbl answers `?`, and returns all that it said to them. */
export async function tellGrbl(path, lines) {
  const port = new SerialPort({ path, baudRate: 115_200 });
  const heard = [];
  port.pipe(new ReadlineParser({ delimiter: '\r\n' })).on('data', (line) => heard.push(line));
  await once(port, 'open');
  try {
    while (!heard.some((line) => line.startsWith('<'))) {
      port.write('?');
      await setTimeout(100);
    }
    const said = [];
    for (const line of lines) {
      heard.length = 0;
      port.write(`${line}\n`);
      while (!heard.some((reply) => /^(ok|error)/.test(reply))) await setTimeout(2);
      said.push(...heard);
    }
    return said;
  } finally {
    await new Promise((resolve) => port.close(resolve));
  }
}

/** check-motion.mjs's verdict on a step log or on setpoints. The motion passes if `faults` is empty. */
export function checkMotion(job, motion, profile = shared('bench/reference.toml')) {
  const tool = shared('tools/check-motion.mjs');
  const { stdout, stderr } = spawnSync(process.execPath, [tool, job, motion, profile], { encoding: 'utf8' });
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout);
}
