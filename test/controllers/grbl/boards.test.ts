// Boards that differ from Grbl 1.1h on an Uno. The expected values come from each firmware's source.
import { describe, expect, onTestFinished, test } from 'vitest';
import { PhstepBoard } from '../../../firmware-sim/phstep/board.js';
import { describeBoard, openController } from '../../../src/controllers/connect.js';
import { parseMachine } from '../../../src/machine/profile.js';
import { VirtualTransport } from '../../../src/simulation/virtual-transport.js';
import { mill, reference } from '../../support/machines.js';
import { bench, sleep, stopAt, workshop } from '../../support/workshop.js';

const machine = (controller, kind = 'spindle') => ({ ...reference, controller, tool: { ...reference.tool, kind } });
const JOB = 'M3 S500\nG1 X5 F3000\nG1 X30\nG1 Y5\n';
const replacing = (pattern, text) => (line) => line.replace(pattern, text);
const described = async (board, options?, tool?) =>
  parseMachine((await describeBoard(bench(board, options).plugIn(), { tool })).profile);

async function open(transport) {
  onTestFinished(() => transport.close());
  return openController(transport);
}

describe('opening the link', () => {
  test("nothing is sent while a Mega's boot loader is up", async () => {
    const shop = bench(reference, { build: { hasMegaBootLoader: true } });
    const controller = await open(Object.assign(shop.plugIn(), { mayHaveRestarted: true }));
    expect(controller).toMatchObject({ firmware: 'Grbl 1.1h', restarted: true });
    expect(shop.bytes[0].time).toSatisfy((time) => time > 0.84 && time < 1.1);
    await expect(open(bench(reference, { build: { hasMegaBootLoader: true } }).plugIn())).rejects.toThrow('Nothing');
  });

  test('a board that did not restart is asked after 1.5 s', async () => {
    const shop = bench(reference);
    shop.wait(1);
    expect((await open(Object.assign(shop.plugIn(), { mayHaveRestarted: true }))).restarted).toBe(false);
    expect(shop.bytes[0].time - 1).toSatisfy((time) => time >= 1.5 && time < 1.9);
  });

  test('a board that reports only with DTR up gets it, and no reset', async () => {
    let isUp = false;
    const shop = bench(machine('grblhal'), { build: { reword: (line) => (isUp ? line : undefined) } });
    const raiseDtr = async () => {
      isUp = true;
    };
    expect((await open(Object.assign(shop.plugIn(), { raiseDtr }))).firmware).toMatch('grblHAL');
    expect(shop.bytes.map(({ text }) => text)).not.toContain('\x18');
  });

  test.each(["Grbl 1.1h ['$' for help]", 'Workshop router ready'])('the banner "%s" is a restart', async (banner) => {
    expect((await open(bench(reference, { build: { banner } }).plugIn())).restarted).toBe(true);
  });

  test('a late banner with no reset does no harm', async () => {
    const shop = await workshop(machine('grblhal'));
    await shop.operator.jog({ x: 3 });
    await shop.operator.close();
    const transport = shop.plugIn();
    transport.after(0.2, () => shop.board.say(shop.board.build.banner));
    expect(await open(transport)).toMatchObject({ restarted: false, status: { position: [3, 0, 0] } });
  });

  test.each([
    ['0.9j', '[0.9j.20160726:]'],
    ['0.8c', ''],
    ['1.0c', '[1.0c.20160330:]'],
  ])('Grbl %s is named at once', async (version, about) => {
    const reword = (line) => line.replace(/^<.*/, '<Idle,MPos:0.000,0.000,0.000,WPos:0.000,0.000,0.000>');
    const shop = bench(reference, {
      build: { banner: `Grbl ${version} ['$' for help]`, reword, queries: { I: [about] } },
    });
    shop.wait(1);
    await expect(open(shop.plugIn())).rejects.toThrow(`runs Grbl ${version}, and phstep needs Grbl 1.1`);
    expect(shop.board.now - 1).toBeLessThan(1);
  });

  test.each(['3.7.12', '3.7.9', '3.4.8'])('FluidNC %s is told the version that is needed', async (version) => {
    const build = { version: `3.7 FluidNC v${version}`, unlisted: [100, 101, 102] };
    await expect(open(bench(machine('fluidnc'), { build }).plugIn())).rejects.toThrow(
      `FluidNC v${version}, and phstep needs FluidNC 3.7.15`,
    );
  });

  test.each([
    ['work positions in inches', { settings: { 10: 0, 13: 1 }, build: { reword: replacing(/(OPT:V).*/, '$1]') } }],
    ['five axes', { build: { reword: replacing(/(-?\d+\.\d+,){2}-?\d+\.\d+/g, '$&,0.000,0.000') } }],
    ['rotations of 0', { build: { reword: replacing(/^(\[G5\d:.*)\]/, '$1:0.00]') } }],
  ])('a board with %s runs a job', async (_, options) => {
    const shop = await workshop(reference, options);
    await shop.run(JOB);
    expect(shop.position()).toEqual([30, 5, 0]);
  });

  test('a rotation is refused before anything moves, and the controller still takes lines', async () => {
    const shop = await workshop(machine('grblhal'), { build: { reword: replacing(/^(\[G55:.*)\]/, '$1:-12.50]') } });
    await expect(shop.run(JOB)).rejects.toThrow(/G55 has a rotation.*G10 L2 P2 R0/);
    await shop.operator.send('G4 P0');
    expect(shop.steps).toEqual([]);
  });
});

describe('a restart', () => {
  const STARTS = {
    "an ESP32's boot text": {},
    "a maker's lines before the banner": { bootText: ['Ortur Laser Master 2 Ready!', 'OLF 137.'] },
    'a banner without "Grbl"': { bootText: [], banner: 'Workshop router ready' },
    'a banner in brackets': { bootText: [], banner: '[Router 2]' },
    'no banner': { bootText: [], banner: '' },
  };

  describe.each(Object.entries(STARTS))('with %s', (_, build) => {
    test.each([5.5, 20])('at X %d loses the position, and the job cannot be resumed', async (x) => {
      const shop = await workshop(machine('fluidnc'), { build });
      await shop.operator.zero({ x: 0, y: 0, z: 0 });
      shop.when(
        ([at]) => at >= x,
        () => shop.board.powerCycle(),
      );
      await expect(shop.run(JOB)).rejects.toMatchObject({
        positionLost: true,
        message: expect.stringMatching(/was reset/),
      });
      expect(shop.board.toolOutput).toBe(0);
      expect((await shop.operator.resumePoint({ name: 'job.nc' })).line).toBeLessThanOrEqual(3);
      await shop.reconnect();
      await expect(shop.run(JOB, { resume: true })).rejects.toThrow('no longer knows where the work is');
    });

    test('is not seen in a stop, after which the job goes on', async () => {
      const { bootText = [], banner = "Grbl 1.1f ['$' for help]" } = build;
      const reword = (line) => (line === banner ? [...bootText, line].join('\r\n') : line);
      const shop = await workshop(machine('fluidnc'), { build: { ...build, banner, reword } });
      await stopAt(shop, JOB, ([x]) => x > 10);
      await shop.run(JOB, { resume: true });
      expect(shop.position()).toEqual([30, 5, 0]);
    });
  });

  test('outranks the fault that came before it', async () => {
    const shop = await workshop(machine('grbl'));
    shop.when(
      ([x]) => x > 10,
      () => {
        shop.board.rejectNextLine();
        shop.transport.after(0.1, () => shop.board.powerCycle());
      },
    );
    await expect(shop.run(JOB)).rejects.toMatchObject({
      positionLost: true,
      message: expect.stringMatching(/was reset/),
    });
  });

  test('with a banner of its own is noticed between commands', async () => {
    const shop = await workshop(machine('fluidnc'), { build: STARTS['a banner without "Grbl"'] });
    await shop.operator.jog({ x: 3 });
    shop.board.powerCycle();
    await sleep(shop, 1);
    expect(shop.messages).toContainEqual(expect.stringContaining('was reset'));
  });

  test('is not seen in a job that rests at machine zero', async () => {
    const shop = await workshop(reference);
    await shop.run('G1 X5 F3000\nG1 X0\nG4 P1\nG1 Y0.05\nG1 Y0\nG4 P1\nG1 Y9\nG1 Y0\n');
    expect(shop.position()).toEqual([0, 0, 0]);
  });
});

test.each(['grbl', 'grbl_esp32', 'grblhal', 'fluidnc'])('%s may take 20 s to start its spindle', async (name) => {
  const shop = await workshop(machine(name), { build: { spindleDelay: 20 } });
  await shop.run(JOB);
  expect(shop.position()).toEqual([30, 5, 0]);
  expect(shop.steps[0].time).toBeGreaterThan(20);
});

describe('the profile', () => {
  const laser = machine('fluidnc', 'laser');

  test('has the tool of a $32 that is given only when asked for', async () => {
    const build = { unlisted: [32], queries: { 32: ['$32=1'] } };
    expect((await described(laser, { build })).tool.kind).toBe('laser');
  });

  test('has no tool by a guess', async () => {
    const options = { build: { unlisted: [32] } };
    await expect(described(laser, options)).rejects.toThrow('--tool');
    expect((await described(laser, options, 'laser')).tool.kind).toBe('laser');
    const shop = await workshop(laser, { ...options, profile: null });
    await expect(shop.run(JOB)).rejects.toThrow('does not say what tool');
    expect(shop.steps).toEqual([]);
  });

  test.each(['255.', '255.000', '2.55e2', '255 (max rpm)'])('reads $30=%s', async (value) => {
    const build = { reword: replacing(/(?<=^\$30=).*/, value) };
    expect((await described(reference, { build })).tool.maxPower).toBe(255);
  });

  const HOMING = { 22: 1, 23: 3, 27: 2, 130: 450, 131: 400, 132: 50 };
  const DLC32 = { version: '1.1.2022042101', options: 'PHSW', about: ['[MSG:Using machine:MKS DLC32]'] };
  const AS_GRBL = {
    about: [],
    queries: { 'I+': ['[VER:1.1f.20240402:]', '[OPT:VNM,100,1024,3,0]', '[FIRMWARE:grblHAL]'] },
  };

  test.each([
    ['Grbl', 'grbl', { 21: 1 }, {}, '-450,0 -400,0 -50,0'],
    ['the MKS DLC32', 'grbl_esp32', {}, DLC32, '0,450 0,400 -50,0'],
    ['a nameless Grbl_Esp32', 'grbl_esp32', {}, { about: [], reword: replacing(/,16,128/, '') }, '0,450 0,400 -50,0'],
    ['a moved home', 'grbl_esp32', {}, { queries: { YHOMEMPOS: ['$Y/Home/Mpos=-5.000'] } }, '0,450 -5,395 -50,0'],
    ['grblHAL', 'grblhal', {}, {}, '-450,0 -400,0 -50,0'],
    ['grblHAL with hard limits', 'grblhal', { 21: 3 }, {}, '-448,-2 -398,-2 -48,-2'],
    ['grblHAL with its origin at home', 'grblhal', { 21: 1 }, { options: 'VNMZ' }, '0,448 0,398 -48,0'],
    ['grblHAL that passes for Grbl', 'grblhal', { 21: 1 }, AS_GRBL, '-448,-2 -398,-2 -48,-2'],
  ])('has the travel of %s', async (_, name, settings, build, travel) => {
    const { axes, controller } = await described(machine(name), { settings: { ...HOMING, ...settings }, build });
    expect([controller, axes.map((axis) => axis.travel).join(' ')]).toEqual([name, travel]);
  });

  test('lets a DLC32 reach its bed, and not its frame', async () => {
    const options = { settings: { ...HOMING, 20: 1 }, build: DLC32, switches: [-9, -9, 9], profile: null };
    const shop = await workshop(machine('grbl_esp32'), options);
    await shop.operator.home();
    await shop.operator.jog({ x: 10, y: 10 });
    expect(shop.operator.status.position).toEqual([12, 12, -2]);
    await expect(shop.operator.jog({ x: -200 })).rejects.toThrow('outside the travel, 0 to 450');
  });

  test("is narrowed to grblHAL's envelope, though it states the whole travel", async () => {
    const axes = [450, 400, 50].map((length, axis) => ({ ...reference.axes[axis], travel: [-length, 0] }));
    const shop = await workshop({ ...machine('grblhal'), axes }, { settings: { ...HOMING, 20: 1, 21: 1, 23: 0 } });
    await shop.operator.home();
    await shop.run('G53 G0 X-9 Z-9\nG53 G0 Z-2');
    const before = shop.steps.length;
    await expect(shop.run('G53 G0 Z-9\nG53 G0 Z0')).rejects.toThrow(/job.nc:2: .*-48 to -2/);
    expect(shop.steps.length).toBe(before);
  });

  test("for phstep's firmware is one to fill in", async () => {
    const board = new PhstepBoard({ ...mill, controller: 'phstep' });
    const { profile, isBlank } = await describeBoard(new VirtualTransport(board), { tool: 'laser' });
    expect([isBlank, parseMachine(profile)]).toMatchObject([true, { controller: 'phstep', tool: { kind: 'laser' } }]);
    const controller = await openController(new VirtualTransport(board), parseMachine(profile));
    expect(controller.status.state).toBe('idle');
    await controller.close();
  });
});

describe('an alarm', () => {
  describe.each(['grbl', 'grblhal', 'fluidnc'])('from a limit of %s, while no host was there', (name) => {
    test.each(['unlock', 'home'])('is cleared by %s', async (command) => {
      const shop = await workshop(machine(name), { settings: { 22: 1 } });
      await shop.operator.unlock();
      await shop.operator.close();
      shop.board.tripLimit();
      shop.wait(1);
      await (await shop.reconnect())[command]();
      expect(shop.operator.status.state).toBe('idle');
    });
  });

  test.each([
    [46, /must be homed first/],
    [50, /emergency stop is pressed/],
    [79, /Release the stop/],
  ])('that stays, with error:%d, is put in words', async (code, words) => {
    const build = { demandsHoming: true, reword: replacing('error:46', `error:${code}`) };
    const shop = await workshop(machine('grblhal'), { settings: { 22: 1 }, build });
    await expect(shop.operator.unlock()).rejects.toThrow(words);
  });
});

test.each([1, 511])("grblHAL's touch is read with $10=%d", async (mask) => {
  const shop = await workshop(machine('grblhal'), { settings: { 10: mask }, plate: -5 });
  expect(await shop.operator.probe({ thickness: 1 })).toBeCloseTo(-5, 2);
});

test("FluidNC's tool is off after M5, though its status keeps the speed", async () => {
  const shop = await workshop(machine('fluidnc'));
  await shop.operator.send('M3 S500');
  expect(shop.operator.status.power).toBe(500);
  await shop.operator.send('M5');
  expect(shop.operator.status.power).toBe(0);
  expect((await shop.reconnect()).status.power).toBe(0);
});
