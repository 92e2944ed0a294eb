// Each behaviour is asked of the committed image and of its model. The image runs slower than real time, so moves are short.
import { describe, expect, test } from 'vitest';
import { PhstepBoard } from '../../firmware-sim/phstep/board.js';
import { Session } from '../../src/controllers/phstep/session.js';
import { UNO } from '../../src/controllers/phstep/wire/capabilities.js';
import { pack } from '../../src/controllers/phstep/wire/layout.js';
import { CAUSE, COMMAND, INPUT, STATE } from '../../src/controllers/phstep/wire/messages.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { motionOf, profile } from '../controllers/phstep/profiles.js';
import { workshop } from '../controllers/phstep/workshop.js';
import { AvrBoard, FirstAvrBoard } from '../support/avr-board.js';
import { noisy } from '../support/noisy-link.js';
import { accelerationShare, crossingsOf, pulseError } from '../support/pulses.js';

const brisk = { maxAcceleration: 2000, maxJerk: 400_000 };
const begin = (session, watched = 0, watchedInactive = 0) =>
  session.command(
    COMMAND.begin,
    pack(session.identity.payloads.begin, { fractions: [0, 0, 0], watched, watchedInactive }),
  );
const HELIX = 'M3 S1000\nG2 X0 Y0 Z-1 I2 F3000\n';

async function probeDown(controller) {
  const { position } = controller.status;
  return (await controller.probe({ to: position.with(2, position[2] - 5), feed: 5 }))[2];
}

describe.each([
  ['the image', AvrBoard],
  ['the model', PhstepBoard],
])('%s', (_, Board) => {
  test('makes each step within 25 µs, over a link that spoils one byte in 300', async () => {
    let link: { spoiled: number };
    const { run, pulses, machine, board } = await workshop({ Board, wrap: (clean) => (link = noisy(clean, 300)) });
    await run(HELIX);
    expect(link.spoiled).toBeGreaterThan(5);
    expect(pulseError(pulses, crossingsOf(motionOf(HELIX, machine), machine))).toBeLessThan(25e-6);
    expect(Math.max(...pulses.map(({ tool }) => tool))).toBeGreaterThan(0.5);
    expect(board.toolOutput).toBe(0);
  });

  test('brakes when the host is lost, and tells the next host where it stands', async () => {
    const shop = await workshop({ Board });
    const lost = new Promise((resolve) => shop.atX(5, () => resolve(shop.transport.close())));
    shop.run('M3 S1000\nG1 X400 Y300 F6000').catch(() => {});
    await lost;
    shop.abandon(1);
    const [fastest, last] = [shop.pulses.findLast(({ tool }) => tool > 0), shop.pulses.at(-1)];
    // From 80 mm/s at 500 mm/s², less the time of the last half step.
    expect(last.time - fastest.time).toBeCloseTo(0.16, 1);
    expect(accelerationShare(shop.pulses, shop.machine)).toBeLessThan(1.1);
    expect(Math.abs(shop.board.steps[1] - 0.75 * shop.board.steps[0])).toBeLessThan(1);
    expect(shop.board.toolOutput).toBe(0);

    shop.board.pressReset();
    expect((await shop.connect()).restarted).toBe(false);
    expect(shop.believedSteps()).toEqual(shop.board.steps);
  });

  test('holds along the path, and resumes to the exact step', async () => {
    const shop = await workshop({ Board, machine: profile({}, brisk) });
    shop.atX(1, () => shop.controller.hold());
    shop.controller.on('status', ({ state, power }) => {
      if (state !== 'held') return;
      expect([power, shop.board.steps[0] < 15 * 80]).toEqual([0, true]);
      shop.controller.resume();
    });
    await shop.run('M3 S1000\nG1 X20 Y10 F3000');
    expect(shop.board.steps).toEqual([1600, 800, 0]);
    expect(Math.max(...shop.pulses.slice(1).map(({ time }, i) => time - shop.pulses[i].time))).toBeGreaterThan(0.02);
  });

  test.each([
    ['a limit switch', 2, /limit switch/],
    ['the stop input', INPUT.stop, /stop input/],
  ])('halts at %s, and stays locked', async (_name, input, message) => {
    const shop = await workshop({ Board });
    let pressedAt = 0;
    shop.atX(1, () => {
      shop.board.wiring.pressed = input;
      pressedAt = shop.board.now;
    });
    const fault = await shop.run('M3 S1000\nG1 X50 F3000').catch((error) => error);
    expect(fault).toMatchObject({ message: expect.stringMatching(message), positionLost: true });
    expect(shop.pulses.at(-1).time - pressedAt).toBeLessThan(0.005);
    expect([shop.board.toolOutput, shop.controller.status.state]).toEqual([0, 'alarm']);
    expect(shop.believedSteps()).toEqual(shop.board.steps);
    await expect(shop.controller.jog([0, 0, 0], 50)).rejects.toThrow(message);
    shop.board.wiring.pressed = 0;
    await shop.wait(0.01);
    await shop.controller.unlock();
    await shop.controller.jog([0, 0, 0], 50);
    expect(shop.board.steps).toEqual([0, 0, 0]);
  });

  test('probes with inverted wiring, and keeps the work zero without power', async () => {
    const machine = profile({ normallyClosed: ['probe', 'limits', 'stop'] }, { invert: true });
    const shop = await workshop({ Board, machine, wiring: { plate: -0.5 } });
    expect(await probeDown(shop.controller)).toBeCloseTo(-0.5, 1);
    expect(shop.believedSteps()).toEqual(shop.board.steps);
    await shop.controller.zero({ x: -12.345 });
    await shop.controller.close();
    shop.board.powerCycle();
    expect(await shop.connect()).toMatchObject({ restarted: true, status: { workOffset: [12.345, 0, 0] } });
  });

  test('stays locked when the host is lost while it homes', async () => {
    const shop = await workshop({ Board, machine: profile({}, { home: 'max' }), wiring: { switchDistance: 50 } });
    shop.controller.home().catch(() => {});
    await shop.wait(0.15);
    await shop.transport.close();
    expect((await shop.connect()).status.state).toBe('alarm');
    expect(shop.board.steps[2]).toBeGreaterThan(0);
    await shop.controller.unlock();
    await shop.controller.close();
    expect((await shop.connect()).status.state).toBe('idle');
  });

  test('tells each host of a loss of power, until it is zeroed', async () => {
    const shop = await workshop({ Board });
    await shop.controller.close();
    expect((await shop.connect()).restarted).toBe(true);
    await shop.controller.zero({ x: 1 });
    await shop.controller.close();
    expect((await shop.connect()).restarted).toBe(false);
  });

  test('turns a spindle and the coolant off when the host falls silent at rest', async () => {
    const shop = await workshop({ Board, machine: profile({ tool: { kind: 'spindle', maxPower: 1000, spinUp: 0 } }) });
    await shop.controller.send('M4 S400 M8');
    const relays = () => ['B5', 'C3', 'C4'].map((pin) => shop.board.isHigh?.(pin));
    expect(shop.board.toolOutput).toBe(0.4);
    if (Board === AvrBoard) expect(relays()).toEqual([true, true, false]);
    await shop.transport.close();
    shop.abandon(0.8);
    expect(shop.board.toolOutput).toBe(0);
    expect(relays()).not.toContain(true);
  });

  test('says what it offers, and keeps each page of the storage', async () => {
    const board = new Board(profile());
    const pages = [0, 1, 2, 3].map((page) => Array(28).fill(0xff).with(page, page));
    const first = await Session.open(new VirtualTransport(board), profile());
    for (const [page, bytes] of pages.entries()) await first.store(page, bytes);
    await first.close();
    board.powerCycle();
    const second = await Session.open(new VirtualTransport(board), profile());
    expect(second.identity).toMatchObject({ board: UNO, storage: pages });
    await second.close();
  });

  test.each([
    ['closes', -0.5, -1, 0],
    ['opens', 0.5, 1, INPUT.probe],
  ])('gives the very step at which the probe %s, at 10 steps a tick', async (_name, plate, sign, watchedInactive) => {
    const machine = profile({}, { stepsPerMm: 200, maxAcceleration: 50_000 });
    const board = new Board(machine, { plate });
    const session = await Session.open(new VirtualTransport(board), machine);
    await begin(session, INPUT.probe, watchedInactive);
    await session.command(COMMAND.move, Uint8Array.of(0x30, 10 * sign, 0, 0, ...Array(40).fill(0)));
    session.link.send(COMMAND.go);
    const { cause, touchTick, touchSlot } = await session.until((status) => status.cause !== CAUSE.none);
    expect(cause).toBe(CAUSE.touched);
    expect(Math.floor(10 * sign * (touchTick - 1 + touchSlot / UNO.slots))).toBe(sign < 0 ? -100 : 101);
    await session.close();
  });

  test("leaves a servo's pin at the duty that lifts its pen, whatever stops it", async () => {
    const board = new Board(profile());
    const session = await Session.open(new VirtualTransport(board), profile());
    const settings = { ...session.settings, pwmFrequency: 61, offPower: 16 };
    expect((await session.command(COMMAND.configure, pack(session.identity.payloads.configure, settings))).power).toBe(
      16,
    );
    await begin(session);
    await session.command(COMMAND.move, Uint8Array.of(0x80, 0, 31));
    session.link.send(COMMAND.go);
    await session.until(({ power }) => power === 31);
    await session.stop();
    expect(board.toolOutput).toBe(16 / 255);
    await session.close();
  });

  test('refuses what is impossible or malformed, and moves nothing', async () => {
    const board = new Board(profile());
    const session = await Session.open(new VirtualTransport(board), profile());
    const causeAfter = async (...commands) => {
      await begin(session);
      for (const [kind, bytes] of commands) await session.command(kind, Uint8Array.from(bytes));
      return (await session.command(COMMAND.go)).cause;
    };
    // 100 mm/s is 524,288 counts a tick. These gain 7,000 with each tick.
    const [first, more] = [[2, 0x1b, 0x58], Array(50).fill(0x40)];
    expect(await causeAfter([COMMAND.move, [...first, ...more]], [COMMAND.move, more])).toBe(CAUSE.impossibleMove);
    expect(await causeAfter([COMMAND.move, [3, 1, 0, 0]])).toBe(CAUSE.impossibleMove);
    // Power edges that are out of order, beyond the tick, and too many.
    const seven = [0x80, 0x81, 0x82, 0x83, 0x84, 0x85, 6].flatMap((slot) => [slot, 9]);
    for (const edges of [[0x85, 9, 5, 9], [64, 9], seven]) {
      expect(await causeAfter([COMMAND.move, [0x80, ...edges]])).toBe(CAUSE.impossibleMove);
    }
    expect(await causeAfter([COMMAND.store, [UNO.storagePages, ...Array(28).fill(0)]])).toBe(CAUSE.badCommand);
    expect(await causeAfter([COMMAND.begin, [0, 0, 0, 0, 0, 0, 0, 1, 0, 0]])).toBe(CAUSE.badCommand);
    expect(await causeAfter([COMMAND.move, [0, 0x80]])).toBe(CAUSE.badCommand);
    expect(await causeAfter([COMMAND.retract, [1]])).toBe(CAUSE.badCommand);
    expect(await causeAfter([99, []])).toBe(CAUSE.badCommand);
    expect(await causeAfter(...Array(23).fill([COMMAND.move, Array(56).fill(0)]))).toBe(CAUSE.badCommand);

    await begin(session);
    await session.command(COMMAND.move, new Uint8Array(10));
    const retract = (bytes) =>
      session.command(COMMAND.retract, pack(session.identity.payloads.retract, { bytes, velocity: [0, 0, 0] }));
    expect([(await retract(11)).bytesWritten, (await retract(4)).bytesWritten]).toEqual([10, 6]);
    expect(board.steps).toEqual([0, 0, 0]);
    await session.close();
  });
});

describe('the image of protocol 1', () => {
  test('runs a job with a hold, probes, and hands its work zero on to the newer image', async () => {
    const shop = await workshop({ Board: FirstAvrBoard, machine: profile({}, brisk), wiring: { plate: -1.5 } });
    expect(shop.controller.firmware).toBe('phstep firmware 1');
    await shop.run(HELIX);
    expect(pulseError(shop.pulses, crossingsOf(motionOf(HELIX, shop.machine), shop.machine))).toBeLessThan(25e-6);
    expect(Math.max(...shop.pulses.map(({ tool }) => tool))).toBeGreaterThan(0.5);

    shop.atX(0.1, () => shop.controller.hold());
    const held = new Promise((resolve) =>
      shop.controller.on('status', ({ state }) => state === 'held' && resolve(shop.controller.resume())),
    );
    await Promise.all([held, shop.run('G1 X15 F3000')]);
    expect(await probeDown(shop.controller)).toBeCloseTo(-1.5, 1);
    expect(shop.believedSteps()).toEqual(shop.board.steps);

    await shop.controller.zero({ x: 3 });
    await shop.controller.close();
    shop.board.flash();
    expect(await shop.connect()).toMatchObject({ firmware: 'phstep firmware 2', status: { workOffset: [12, 0, 0] } });
  });

  test('is refused a PWM frequency that it lacks', async () => {
    const machine = profile({ tool: { ...profile().tool, pwmFrequency: 8000 } });
    await expect(workshop({ Board: FirstAvrBoard, machine })).rejects.toThrow(
      /pwm_frequency to 977, or run phstep flash/,
    );
  });
});

describe('the image', () => {
  test.each([
    ['laser', undefined, 7813],
    ['spindle', undefined, 977],
    ['laser', 1000, 977],
    ['pen', 50, 61],
  ])('gives a %s that asks for %s Hz a PWM of %s Hz', async (kind, pwmFrequency, hertz) => {
    const board = new AvrBoard(profile(), { pwm: true });
    const machine = profile({ tool: { ...profile().tool, kind, pwmFrequency } });
    const session = await Session.open(new VirtualTransport(board), machine);
    const edges = [];
    board.onPower = (time) => edges.push(time);
    await begin(session);
    await session.command(COMMAND.move, Uint8Array.of(0x80, 0, 63));
    session.link.send(COMMAND.go);
    await session.until(() => edges.length > 4);
    const [rise, fall, next] = edges.slice(2);
    expect(1 / (next - rise) / hertz).toBeCloseTo(1, 1);
    expect((fall - rise) * hertz).toBeCloseTo(0.25, 1);
    await session.close();
  });

  test('gives 60,000 steps/s on three axes, in pulses that suit the A4988 and the DRV8825', async () => {
    const machine = profile({}, { ...brisk, stepsPerMm: 600 });
    const job = 'G0 X15 Y-15 Z15\nG0 X14 Y-14 Z14';
    const { run, pulses, board } = await workshop({ Board: AvrBoard, machine });
    await run(job);
    expect(pulseError(pulses, crossingsOf(motionOf(job, machine), machine))).toBeLessThan(25e-6);
    expect(pulses.filter(({ time }) => Math.abs(time - pulses[13_500].time) < 0.005).length).toBeGreaterThan(1790);
    // The DRV8825's data sheet asks for the longer times of the two.
    expect(Math.min(board.timing.high, board.timing.low)).toBeGreaterThan(1.9e-6);
    expect(Math.min(board.timing.setUp, board.timing.hold)).toBeGreaterThan(650e-9);
    expect(board.isHigh('B0')).toBe(false);
    expect(board.spareRam).toBeGreaterThan(64);
  });

  test('keeps up with the records that cost most to decode', async () => {
    const machine = profile();
    const board = new AvrBoard(machine);
    const session = await Session.open(new VirtualTransport(board), machine);
    await begin(session);
    // One byte a tick, and all three axes gain 100 counts in each.
    await session.command(COMMAND.move, Uint8Array.of(0x15, 100, 100, 100, ...Array(50).fill(0x40)));
    session.link.send(COMMAND.go);
    for (let frame = 0; frame < 12; frame++) session.link.send(COMMAND.move, new Uint8Array(56).fill(0x40));
    const { cause, state } = await session.until(() => session.link.isCaughtUp);
    expect([cause, state]).toEqual([CAUSE.none, STATE.running]);
    await session.close();
  });

  test('is stopped by its watchdog when its main loop hangs', async () => {
    const shop = await workshop({ Board: AvrBoard });
    shop.atX(1, () => shop.transport.after(0, () => shop.board.hang()));
    await expect(shop.run('M3 S1000\nG1 X50 F3000')).rejects.toThrow(/reset in motion/);
    expect(shop.board.steps[0]).toBeLessThan(2 * 80);
    expect(shop.board.toolOutput).toBe(0);
    await shop.controller.close();
    expect((await shop.connect()).status.state).toBe('alarm');
  });
});
