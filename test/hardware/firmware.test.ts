// Each behaviour is asked of the committed image and of its model. The image runs slower than real time, so moves are short.
import { describe, expect, test } from 'vitest';
import { PhstepBoard } from '../../firmware-sim/phstep/board.js';
import { Session } from '../../src/controllers/phstep/session.js';
import { pack } from '../../src/controllers/phstep/wire/layout.js';
import { BEGINNING, CAUSE, COMMAND, INPUT, RETRACTION, STATE } from '../../src/controllers/phstep/wire/messages.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { motionOf, profile } from '../controllers/phstep/profiles.js';
import { workshop } from '../controllers/phstep/workshop.js';
import { AvrBoard } from '../support/avr-board.js';
import { noisy } from '../support/noisy-link.js';
import { accelerationShare, crossingsOf, pulseError } from '../support/pulses.js';

const brisk = { maxAcceleration: 2000, maxJerk: 400_000 };
const HELIX = 'M3 S1000\nG2 X0 Y0 Z-1 I2 F3000\n';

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
    expect(await shop.controller.probe(5, 5)).toBeCloseTo(-0.5, 1);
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

  test('refuses what is impossible or malformed, and moves nothing', async () => {
    const board = new Board(profile());
    const session = await Session.open(new VirtualTransport(board), profile());
    const causeAfter = async (...commands) => {
      await session.command(COMMAND.begin, pack(BEGINNING, { fraction: [0, 0, 0], watched: 0 }));
      for (const [kind, bytes] of commands) await session.command(kind, Uint8Array.from(bytes));
      return (await session.command(COMMAND.go)).cause;
    };
    // 100 mm/s is 524,288 counts a tick. These gain 7,000 with each tick.
    const [first, more] = [[2, 0x1b, 0x58], Array(50).fill(0x40)];
    expect(await causeAfter([COMMAND.move, [...first, ...more]], [COMMAND.move, more])).toBe(CAUSE.impossibleMove);
    expect(await causeAfter([COMMAND.move, [3, 1, 0, 0]])).toBe(CAUSE.impossibleMove);
    expect(await causeAfter([COMMAND.move, [0, 0x80]])).toBe(CAUSE.badCommand);
    expect(await causeAfter([COMMAND.retract, [1]])).toBe(CAUSE.badCommand);
    expect(await causeAfter([99, []])).toBe(CAUSE.badCommand);
    expect(await causeAfter(...Array(23).fill([COMMAND.move, Array(56).fill(0)]))).toBe(CAUSE.badCommand);

    await session.command(COMMAND.begin, pack(BEGINNING, { fraction: [0, 0, 0], watched: 0 }));
    await session.command(COMMAND.move, new Uint8Array(10));
    const retract = (bytes) => session.command(COMMAND.retract, pack(RETRACTION, { bytes, velocity: [0, 0, 0] }));
    expect([(await retract(11)).bytesWritten, (await retract(4)).bytesWritten]).toEqual([10, 6]);
    expect(board.steps).toEqual([0, 0, 0]);
    await session.close();
  });
});

describe('the image', () => {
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
    await session.command(COMMAND.begin, pack(BEGINNING, { fraction: [0, 0, 0], watched: 0 }));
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
