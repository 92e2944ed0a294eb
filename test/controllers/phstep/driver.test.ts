import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { grblBoardFor } from '../../../firmware-sim/grbl/board.js';
import { PhstepBoard } from '../../../firmware-sim/phstep/board.js';
import { openController } from '../../../src/controllers/connect.js';
import { UNO } from '../../../src/controllers/phstep/wire/capabilities.js';
import { encodeFrame } from '../../../src/controllers/phstep/wire/frames.js';
import { INPUT, REPLY } from '../../../src/controllers/phstep/wire/messages.js';
import { VirtualTransport } from '../../../src/simulation/virtual-transport.js';
import { mill, reference } from '../../support/machines.js';
import { noisy } from '../../support/noisy-link.js';
import { accelerationShare, crossingsOf, pulseError } from '../../support/pulses.js';
import { motionOf, profile } from './profiles.js';
import { workshop } from './workshop.js';

const CURVES = 'M3 S500\nG1 X5 Y0.1 F2400\nG2 X5 Y0.1 Z-0.3 I3\nG4 P0.1\nG1 X9 Y4\nX9.2 Y3 F60\nG0 X0 Y0 Z0';
const CIRCLE = 'M3 S1000\nG2 X0 Y0 I20 F4800';
const spindle = { kind: 'spindle', maxPower: 1000, safeHeight: 5, spinUp: 0 };
const durationOf = (pulses) => pulses.at(-1).time - pulses[0].time;

/** In mm, from the circle of CIRCLE. */
function strayOf(pulses) {
  const steps = [0, 0, 0];
  return pulses.reduce((worst, { axis, position }) => {
    steps[axis] = position;
    return Math.max(worst, Math.abs(Math.hypot(steps[0] / 80 - 20, steps[1] / 80) - 20));
  }, 0);
}

describe('a run', () => {
  const periods = [0.00025, 0.0003, 0.001, 0.0015, 0.004];
  test.each(periods.flatMap((period) => [reference, mill].map((base) => [period, base.name, base])))(
    'at a period of %s s on %s has each pulse within 25 µs',
    async (period, _, base) => {
      const machine = profile({ period }, {}, base);
      const { run, pulses } = await workshop({ machine, wrap: (link) => noisy(link, 1000) });
      await run(CURVES);
      expect(pulseError(pulses, crossingsOf(motionOf(CURVES, machine), machine))).toBeLessThan(25e-6);
    },
  );

  test('follows what a larger board offers: five motors, a shorter tick, a higher step rate and finer power', async () => {
    const offers = { motors: 5, shortestTick: 100, longestTick: 800, stepRate: 160_000, slots: 128, fullPower: 4095 };
    const capabilities = { ...UNO, ...offers, queueBytes: 16_000, maxPayload: 200, pwmFrequencies: Array(8).fill(0) };
    const machine = profile({ period: 0.0008 }, { stepsPerMm: 1200 });
    const { run, pulses, controller } = await workshop({ machine, wiring: { capabilities } });
    const job = 'M3 S333\nG1 X8 Y1 F1200\nG0 X-20 Z2';
    await run(job);
    expect(pulseError(pulses, crossingsOf(motionOf(job, machine), machine))).toBeLessThan(4e-6);
    expect(pulses[5000].tool).toBeCloseTo(0.333, 3);
    expect(controller.status.position).toEqual([-20, 1, 2]);
  });

  test("sets a laser's power by its speed, and leaves it off in rapids", async () => {
    const { run, pulses } = await workshop();
    await run('M4 S800\nG1 X20 F3000\nG0 X0');
    const cut = pulses.slice(0, 1600);
    for (let i = 20; i < 1580; i += 20) {
      const speed = 4 / 80 / (cut[i + 2].time - cut[i - 2].time);
      expect(cut[i].tool).toBeCloseTo((0.8 * speed) / 50, 1);
    }
    expect(pulses.slice(1610).every(({ tool }) => tool === 0)).toBe(true);
  });

  test('reports the line that the motors have reached', async () => {
    const { run, controller, board } = await workshop();
    const seen = [];
    controller.on('progress', ({ line, buffered }) => seen.push({ line, buffered, x: board.steps[0] / 80 }));
    await run('G1 X10 F1200\nX20\nX30');
    for (const { line, x } of seen.filter((each) => each.x % 10 > 0.5)) expect(line).toBe(Math.ceil(x / 10));
    expect(Math.min(...seen.filter(({ x }) => x > 1 && x < 20).map(({ buffered }) => buffered))).toBeGreaterThan(0.1);
  });

  test('starts on a full queue, so that a stall at the first step changes nothing', async () => {
    const shop = await workshop();
    shop.atX(1 / 80, () => shop.transport.after(0, () => shop.transport.pauseHost(0.5)));
    await shop.run('G1 X20 F1200');
    expect(shop.board.steps).toEqual([1600, 0, 0]);
  });

  test('outlasts the counters of the protocol', async () => {
    const { run, board } = await workshop();
    await run('G1 X70 Y3 F60');
    expect(board.steps).toEqual([5600, 240, 0]);
  });

  test('is refused where the machine is not', async () => {
    const { controller, machine, pulses } = await workshop();
    await controller.jog([1, 0, 0], 50);
    await expect(controller.run(motionOf('G0 X5', machine))).rejects.toThrow(/starts at \(0.000.*is at \(1.000/);
    expect(pulses.length).toBe(80);
  });
});

describe('hold and override', () => {
  test('keep the path, the limits and the end, whenever they come', async () => {
    const action = fc.record({ at: fc.nat(1500), rate: fc.constantFrom(0, 0, 0.1, 0.5, 1, 1.3, 2) });
    const property = fc.asyncProperty(fc.array(action, { maxLength: 6 }), fc.nat(), async (actions, seed) => {
      const shop = await workshop({ wrap: (link) => noisy(link, 1000, seed) });
      const set = (rate) => {
        if (rate === 0) return shop.controller.hold();
        shop.controller.override(rate);
        shop.controller.resume();
      };
      for (const { at, rate } of [...actions, { at: 1600, rate: 1 }]) shop.transport.after(at / 1000, () => set(rate));
      await shop.run(CIRCLE);
      expect(shop.board.steps).toEqual([0, 0, 0]);
      expect(strayOf(shop.pulses)).toBeLessThan(0.02 + 1 / 80);
      expect(accelerationShare(shop.pulses, shop.machine)).toBeLessThan(1.1);
      await shop.controller.close();
    });
    await fc.assert(property, { seed: 3, numRuns: 12 });
  });

  test('a hold does not wait for the queue, and a spindle keeps turning', async () => {
    const shop = await workshop({ machine: profile({ tool: spindle }) });
    shop.atX(30, () => shop.controller.hold());
    const running = shop.run('M3 S1000\nG1 X200 F6000');
    await shop.wait(3);
    // 0.1 s of the queue stays, and braking from 100 mm/s takes 10.5 mm.
    expect(shop.board.steps[0] / 80).toBeLessThan(30 + 14 + 12);
    expect([shop.controller.status.state, shop.board.toolOutput]).toEqual(['held', 1]);
    shop.board.wiring.pressed = INPUT.resume;
    await running;
    expect([shop.board.steps[0], shop.board.toolOutput]).toEqual([16_000, 0]);
  });

  test.each([
    [0.5, 400, 0.2],
    [2, 400, 0.8],
    [2, 800, 1],
  ])(
    "an override of %s keeps a laser's energy at S%s to the millimetre, as far as it can",
    async (factor, S, output) => {
      const shop = await workshop();
      shop.atX(1, () => shop.controller.override(factor));
      await shop.run(`M4 S${S}\nG1 X60 F1800`);
      expect(shop.pulses.find(({ position }) => position === 40 * 80).tool).toBeCloseTo(output, 2);
    },
  );

  test.each([0.25, 2])('an override of %s scales the feed, and not a dwell', async (factor) => {
    const { run, controller, pulses } = await workshop();
    controller.override(factor);
    await run('G1 X10 F600\nG4 P1\nG1 X20');
    expect((400 / 80 / durationOf(pulses.slice(200, 601))) * 0.1).toBeCloseTo(factor, 3);
    expect(pulses[800].time - pulses[799].time).toBeGreaterThan(1);
    expect(pulses[800].time - pulses[799].time).toBeLessThan(1.3);
  });
});

describe('a run that is cut short', () => {
  test('by an abort stops on the path', async () => {
    const shop = await workshop();
    const stop = new AbortController();
    shop.atX(10, () => stop.abort(new Error('enough')));
    await expect(shop.run(CIRCLE, stop.signal)).rejects.toThrow('enough');
    expect(strayOf(shop.pulses)).toBeLessThan(0.02 + 1 / 80);
    expect([shop.board.toolOutput, shop.controller.status.state]).toEqual([0, 'idle']);
    expect(shop.believedSteps()).toEqual(shop.board.steps);
  });

  test("by its source gives the source's error", async () => {
    const shop = await workshop();
    function* failing() {
      yield* motionOf('M3 S1000\nG1 X500 F6000', shop.machine).slice(0, 3);
      throw new Error('the disk is gone');
    }
    await expect(shop.controller.run(failing())).rejects.toThrow('the disk is gone');
    expect(accelerationShare(shop.pulses, shop.machine)).toBeLessThan(1.1);
    expect(shop.board.toolOutput).toBe(0);
  });

  test('by a stalled host brakes and says why, and a short stall changes nothing', async () => {
    const [calm, stalled] = [await workshop(), await workshop()];
    calm.atX(10, () => calm.transport.after(0, () => calm.transport.pauseHost(0.2)));
    await calm.run(CIRCLE);
    expect(pulseError(calm.pulses, crossingsOf(motionOf(CIRCLE, calm.machine), calm.machine))).toBeLessThan(25e-6);

    stalled.atX(10, () => stalled.transport.after(0, () => stalled.transport.pauseHost(3)));
    await expect(stalled.run(CIRCLE)).rejects.toMatchObject({
      positionLost: false,
      message: expect.stringMatching(/fell behind/),
    });
    expect(stalled.believedSteps()).toEqual(stalled.board.steps);
  });

  test.each([
    ['a pulled cable', ({ transport }) => transport.unplug(), /cable/, false],
    ['a reset', ({ board }) => board.pressReset(), /reset in motion/, true],
    ['a loss of power', ({ board }) => board.powerCycle(), /lost power/, true],
  ])('by %s reports the link lost', async (_, mishap, message, positionLost) => {
    const shop = await workshop();
    const lost = new Promise((resolve) => shop.controller.once('lost', resolve));
    shop.atX(10, () => shop.transport.after(0, () => mishap(shop)));
    await expect(shop.run(CIRCLE)).rejects.toThrow(message);
    expect(await lost).toMatchObject({ positionLost });
    await shop.controller.close();
    shop.abandon(1);
    expect(shop.board.toolOutput).toBe(0);
  });

  test('by a board that has gone mute still stops it', async () => {
    let isMute = false;
    const wrap = (link) => {
      const listen = link.listen.bind(link);
      return Object.assign(link, { listen: (onData, onLost) => listen((bytes) => isMute || onData(bytes), onLost) });
    };
    const shop = await workshop({ machine: profile({ tool: spindle }), wrap });
    const running = shop.run('M3 S1000\nG4 P10');
    await shop.wait(1);
    isMute = true;
    await expect(running).rejects.toThrow(/stopped answering/);
    await shop.wait(0.01);
    expect(shop.board.toolOutput).toBe(0);
  });
});

describe('setting up', () => {
  const homed = profile({}, { travel: [-50, 0], home: 'max' });

  test('homing lifts Z first, and ends 1 mm from each switch', async () => {
    const { controller, board, pulses } = await workshop({ machine: homed, wiring: { switchDistance: 7 } });
    await expect(controller.jog([-1, 0, 0], 10)).rejects.toThrow(/not been homed/);
    await controller.home();
    expect(controller.status).toMatchObject({ state: 'idle', position: [0, 0, 0] });
    expect(board.steps).toEqual([480, 480, 480]);
    expect([...new Set(pulses.map(({ axis }) => axis))]).toEqual([2, 0, 1]);
    expect(Math.max(...pulses.map(({ position }) => position)) / 80).toBeLessThan(7.7);
  });

  test('homing that finds no switch leaves the machine locked', async () => {
    const { controller } = await workshop({ machine: homed, wiring: { switchDistance: 99 } });
    await expect(controller.home()).rejects.toThrow(/z limit switch was not found within 57 mm/);
    expect(controller.status.state).toBe('alarm');
    await expect((await workshop()).controller.home()).rejects.toThrow(/names no homing switch/);
  });

  test("asks the planner for no more pixels than the laser's PWM can shade", async () => {
    const rateAt = async (pwmFrequency) => {
      const { controller } = await workshop({ machine: profile({ tool: { ...reference.tool, pwmFrequency } }) });
      return (await controller.setup()).pixelRate;
    };
    expect(await rateAt(undefined)).toBe(3000);
    expect(await rateAt(1000)).toBeLessThan(977 / 2);
  });

  test('a probe must start clear, and must touch', async () => {
    const { controller } = await workshop({ wiring: { plate: -3 } });
    const probe = (z, feed, isAway) => controller.probe({ to: [0, 0, z], feed, isAway });
    await expect(probe(2, 10, true)).rejects.toThrow(/touches nothing/);
    expect(await probe(-2, 10)).toBeUndefined();
    expect(await probe(-4, 1.5)).toEqual([0, 0, -3]);
    await expect(probe(-5, 1.5)).rejects.toThrow(/touches already/);
    expect((await probe(0, 1.5, true))[2]).toBeCloseTo(-3 + 1 / 80, 6);
  });

  test('an aborted jog brakes and is no error, and nothing else runs meanwhile', async () => {
    const shop = await workshop();
    const stop = new AbortController();
    shop.atX(5, () => stop.abort());
    const jogging = shop.controller.jog([100, 0, 0], 20, stop.signal);
    await expect(shop.controller.unlock()).rejects.toThrow(/busy/);
    await jogging;
    expect(shop.controller.status.position[0]).toBeLessThan(9);
  });

  test('a typed move must stay within the travel', async () => {
    const { controller, pulses } = await workshop({ machine: profile({}, { travel: [-5, 5] }) });
    await expect(controller.send('G0 X6')).rejects.toThrow(/X would reach 6 mm/);
    await expect(controller.send('G2 X0 I3 F600')).rejects.toThrow(/X would reach 6 mm/);
    expect(pulses).toEqual([]);
  });

  test('typed lines keep their modes', async () => {
    const { controller, board, pulses } = await workshop({ machine: profile({ tool: spindle }) });
    await controller.zero({ y: 1 });
    for (const line of ['g20 g91 g1 f60', 'S500 M3', 'x1', 'G21 X-5.4 (back)', 'G90 Y0']) await controller.send(line);
    expect([board.steps, board.toolOutput]).toEqual([[1600, -80, 0], 128 / 255]);
    expect(1 / 80 / (durationOf(pulses.slice(2200, 2301)) / 100)).toBeCloseTo(25.4, 1);
    await expect(controller.send('G92 X0')).rejects.toThrow(/G92 cannot be typed/);
    await expect(controller.send('$$')).rejects.toThrow(/not plain G-code/);
    await controller.close();
    expect(board.toolOutput).toBe(0);
  });
});

describe('connecting is refused', () => {
  test('to Grbl, by name', async () => {
    const link = new VirtualTransport(grblBoardFor(reference));
    await expect(openController(link, profile())).rejects.toThrow(/runs Grbl.*phstep flash/);
  });

  test('without a profile, by name', async () => {
    const link = new VirtualTransport(new PhstepBoard(profile()));
    await expect(openController(link)).rejects.toThrow(/runs phstep's own firmware.*--machine/);
  });

  test('to another version of the protocol', async () => {
    const identity = encodeFrame({ stamp: 0, sequence: 0, kind: REPLY.identity, payload: Uint8Array.of(3) });
    const wrap = (link) => {
      const listen = link.listen.bind(link);
      return Object.assign(link, { listen: (onData, onLost) => listen(() => onData(identity), onLost) });
    };
    await expect(workshop({ wrap })).rejects.toThrow(/speaks protocol 3/);
  });

  test('with a PWM frequency that the board lacks', async () => {
    const machine = profile({ tool: { ...spindle, pwmFrequency: 20_000 } });
    await expect(workshop({ machine })).rejects.toThrow(/no PWM near 20000 Hz.*62500 or 7813/);
  });

  test('with a profile beyond the step rate', async () => {
    await expect(workshop({ machine: profile({}, { stepsPerMm: 800 }) })).rejects.toThrow(/axes.x.max_velocity to 75,/);
  });
});
