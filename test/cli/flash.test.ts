import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { checkImage } from '../../src/controllers/phstep/flash.js';
import { askGrbl } from '../../src/controllers/phstep/from-grbl.js';
import { parseMachine } from '../../src/machine/profile.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { flashOf, IMAGE } from '../support/avr-board.js';
import { startUno } from '../support/boot-loader.js';
import { scratch } from '../support/command.js';
import { mill } from '../support/machines.js';
import { hasProgram } from '../support/outside.js';
import { shellAt } from '../support/shell.js';

const ask = (options) => askGrbl(new VirtualTransport(grblBoardFor(mill, options)));

test("Grbl's directions, switches and travel go into the profile", async () => {
  const { profile, obstacles } = await ask({ settings: { 3: 5, 5: 1, 22: 1, 23: 2, 130: 300, 131: 180, 132: 45 } });
  expect(obstacles).toEqual([]);
  expect(parseMachine(profile)).toMatchObject({
    controller: 'phstep',
    normallyClosed: ['limits'],
    tool: { kind: 'spindle' },
    axes: [
      { stepsPerMm: 400, maxVelocity: 50, maxAcceleration: 300, invert: true, home: 'max', travel: [-299, 0] },
      { stepsPerMm: 320, home: 'min', travel: [-179, 0] },
      { stepsPerMm: 800, invert: true, home: 'max', travel: [-44, 0] },
    ],
  });
  expect(parseMachine(profile).axes[1].invert).toBeUndefined();
});

test('so does a build for CoreXY', async () => {
  const { profile, obstacles } = await ask({ build: { options: 'VC' } });
  expect([parseMachine(profile).kinematics, obstacles]).toEqual(['corexy', []]);
});

test.each([
  [{ settings: { 2: 1 } }, /\$2/],
  [{ settings: { 0: 25 } }, /\$0/],
  [{ build: { options: '' } }, /D11/],
])('wiring that the firmware cannot drive is named (%j)', async (options, obstacle) => {
  expect((await ask(options)).obstacles).toEqual([expect.stringMatching(obstacle)]);
});

test.each([
  ['text', 'G0 X1', /not a whole/],
  ['a wrong checksum', ':0100000001FF\n:00000001FF', /not a whole/],
  ['half a file', ':0100000001FE', /not a whole/],
  ['a boot loader', ':017E00000180\n:00000001FF', /overwrite the boot loader/],
])('an image is refused if it is %s', (_, image, reason) => {
  expect(() => checkImage('a.hex', image)).toThrow(reason);
});

describe.skipIf(!hasProgram('avrdude') || !hasProgram('socat'))('through avrdude', () => {
  async function bench(grbl = {}, faults = {}) {
    const { port, flash } = await startUno(grblBoardFor(mill, grbl), faults);
    flash.set(Array.from({ length: 9000 }, (_, i) => i % 251));
    flash.fill(0xb0, 0x7e00);
    const folder = scratch();
    const shell = shellAt(port, folder);
    return {
      flash,
      before: flash.slice(),
      folder,
      command: (rest, input?) => shell(`flash --port ${port}${rest}`, input),
    };
  }

  test('flash asks, saves, writes, and goes back by the command that it gave', async () => {
    const { flash, before, folder, command } = await bench();
    const { status, stdout } = await command('', 'y\n');
    expect(status).toBe(0);
    const image = flashOf(IMAGE);
    const size = image.findLastIndex(Boolean) + 1;
    expect(flash.subarray(0, size)).toEqual(image.subarray(0, size));
    expect(readFileSync(join(folder, /\S+\.grbl-settings/.exec(stdout)[0]), 'utf8')).toMatch(/^\$101=320\.000$/m);

    expect((await command(`${/To go back: .*( --image \S+)/.exec(stdout)[1]} --yes`)).status).toBe(0);
    expect(flash).toEqual(before);
  });

  test.each([
    ['a no', {}, {}, 'n\n', 130, /Nothing has moved/],
    ['other wiring', { settings: { 4: 1 } }, {}, 'y\n', 1, /inverted enable.*--force/],
    ['another chip', {}, { signature: [0x1e, 0x94, 0x06] }, 'y\n', 3, /Nothing was changed/],
  ])('%s leaves the board as it was', async (_, grbl, faults, answer, status, message) => {
    const { flash, before, folder, command } = await bench(grbl, faults);
    expect(await command('', answer)).toMatchObject({ status, stderr: expect.stringMatching(message) });
    expect(flash).toEqual(before);
    expect(readdirSync(folder).filter((name) => name.endsWith('.hex'))).toEqual([]);
  });

  // avrdude takes over ten seconds to give up on the wrong rate.
  const flags = process.env.PHSTEP_LONG ? ['--yes --baud 57600', '--yes'] : ['--yes --baud 57600'];
  test.each(flags)('%s flashes an old Nano, and does not save its larger boot loader', async (given) => {
    const { flash, folder, command } = await bench({}, { baud: 57_600 });
    flash.fill(0xb0, 0x7800);
    const { status, stdout } = await command(` ${given}`);
    expect([status, stdout]).toEqual([0, expect.stringContaining('--baud 57600')]);
    const saved = readFileSync(join(folder, /uno\S+\.hex/.exec(stdout)[0]), 'latin1');
    expect(saved).toMatch(/^:..0000/m);
    expect(saved).not.toMatch(/^:..7[89A-F]/m);
  });

  test('a write that does not verify is a fault', async () => {
    const { command } = await bench({}, { stuckByte: 1 });
    expect(await command(' --yes')).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/mismatch.*flash again/),
    });
  });
});
