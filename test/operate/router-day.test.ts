// The day of docs/router.md, and faults at any moment of its probing and tool changes.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { INPUT } from '../../src/controllers/phstep/wire/messages.js';
import { MachineFault } from '../../src/controllers/transport.js';
import { CONTROLLERS, errorOf, router, SENSOR, STEP } from './router.js';

const JOB = readFileSync('examples/router/sign.nc', 'utf8');
const CORNER = { corner: 'front-left', thickness: 5, diameter: 6, feed: 20, reach: 8 };
/** Off the steps, as real tools are. */
const LENGTHS = { 1: 4.31, 2: -3.07, 3: 11.013, spare: 1.52 };

describe.each(CONTROLLERS)('on %s', { timeout: 3_600_000 }, (controller) => {
  test('home, probe a corner, three tools with the sensor, a broken bit and a resume', async () => {
    const shop = await router(controller, { profile: SENSOR });
    const { table, trail } = shop;
    await shop.goTo(1, 1, 10);
    await shop.operator.probeCorner(CORNER);
    const asked = [];
    const onPause = ({ tool, toolComment }) => {
      asked.push([toolComment, ...shop.operator.status.position, shop.board.toolOutput]);
      table.cutter.length = LENGTHS[tool];
    };
    const stop = new AbortController();
    shop.operator.on('progress', ({ line }) => line === 18 && stop.abort(new Error('the bit broke')));
    trail.length = 0;
    await expect(shop.run(JOB, { onPause, signal: stop.signal })).rejects.toThrow('the bit broke');

    await shop.reconnect();
    await shop.operator.goToToolChange();
    table.cutter.length = LENGTHS.spare;
    await expect(shop.run(JOB, { onPause, resume: true })).rejects.toThrow(/tool change was cut short/);
    const { difference } = await shop.operator.measureTool();
    expect(Math.abs(difference - (LENGTHS.spare - LENGTHS[2]))).toBeLessThan(STEP);
    await shop.run(JOB, { onPause, resume: true });

    const tools = ['6 mm flat end mill', '3 mm flat end mill', '60 degree V-bit'];
    expect(asked).toEqual(tools.map((tool) => [tool, -30, -5, -2, 0]));
    const depthAt = (y) => (y < 15 ? -3 : y < 35 ? -2 : -1);
    const isBetweenPlunges = ([x]) => x > 31 && x < 59;
    const inWork = trail
      .map(({ at, ...rest }) => ({ at: at.map((value, axis) => value - table.corner[axis]), ...rest }))
      .filter(({ axis, at: [x, y, z] }) => axis < 2 && x < 100 && y < 80 && z < 0);
    expect(
      inWork.filter(
        ({ at, tool }) => !tool || (isBetweenPlunges(at) && Math.abs(at[2] - depthAt(at[1])) > 0.05 + STEP),
      ),
    ).toEqual([]);
    // No cut is left out: each has a step at every X.
    for (const depth of [-3, -2, -1]) {
      const xs = inWork.filter(({ at }) => depthAt(at[1]) === depth).map(({ at }) => Math.round(at[0] / STEP));
      expect(new Set(xs).size).toBeGreaterThanOrEqual(30 / STEP);
    }
  });

  const FAULTS = {
    stop: (_, stop) => stop.abort(new MachineFault('stopped')),
    unplug: ({ transport }) => transport.unplug(),
    cut: ({ wire }) => wire.cut(),
    alarm: ({ board }) => (board.tripLimit ? board.tripLimit() : Object.assign(board.wiring, { pressed: INPUT.stop })),
    reset: ({ board }) => board.pressReset(),
    power: ({ board }) => board.powerCycle(),
  };
  const WORK = {
    corner: (shop, signal) => shop.operator.probeCorner({ ...CORNER, signal }),
    job: (shop, signal) => shop.run('G91 G38.2 Z-20 F1200\nG10 L20 P1 Z5\nG0 Z2', { signal }),
    change: (shop, signal) => shop.run('T1 M6\nG0 X1 Y1 Z10', { signal, onPause: () => shop.putIn(LENGTHS[1]) }),
  };

  test.each(Object.keys(WORK))(
    'a fault at any moment of a %s leaves the tool off and no wrong offset',
    async (name) => {
      async function trial(fault, seconds) {
        const shop = await router(controller, { profile: SENSOR });
        const { board, table } = shop;
        await shop.goTo(1, 1, 10);
        await shop.operator.zero(name === 'change' ? { x: 1, y: 1, z: 10 } : { x: 0, y: 0, z: 0 });
        const old = shop.operator.status.workOffset;
        const right = { corner: table.corner, job: old.with(2, -36), change: old.with(2, -36 + LENGTHS[1]) }[name];
        const [stop, started] = [new AbortController(), board.now];
        shop.trail.length = 0;
        const cancel = fault && shop.transport.after(seconds, () => FAULTS[fault](shop, stop));
        const error = await WORK[name](shop, stop.signal).then(
          () => undefined,
          (reason) => reason,
        );
        const took = board.now - started;
        cancel?.();
        if (error) expect(error).toBeInstanceOf(MachineFault);
        await shop.operator.close();
        for (const end = board.now + 5; board.now < end; ) board.advance(end);
        expect([board.toolOutput, ...shop.trail.filter(({ tool }) => tool)]).toEqual([0]);

        if (board.wiring) board.wiring.pressed = 0;
        await shop.reconnect();
        await shop.operator.home();
        const offBy = (truth) => errorOf(shop.operator.status.workOffset, truth);
        expect(Math.min(error ? offBy(old) : Infinity, offBy(right))).toBeLessThanOrEqual(STEP + 1e-3);
        // A zero that still suits the old tool must not be cut with.
        if (table.cutter.length > 0 && offBy(right) > 1) {
          await expect(shop.run('G1 X1 F600')).rejects.toThrow(/cut short/);
          await shop.operator.measureTool();
          expect(offBy(right)).toBeLessThanOrEqual(STEP + 1e-3);
        }
        await shop.operator.close();
        return took;
      }
      const whole = await trial();
      // Half of the faults fall into the last fifth, where the offset is written.
      const share = fc.noBias(fc.oneof(fc.integer({ min: 0, max: 1e4 }), fc.integer({ min: 8e3, max: 1e4 })));
      const faults = fc.noBias(fc.constantFrom(...Object.keys(FAULTS)));
      const property = fc.asyncProperty(
        faults,
        share,
        async (fault, at) => void (await trial(fault, (whole * at) / 1e4)),
      );
      await fc.assert(property, { seed: 17, numRuns: process.env.PHSTEP_LONG ? 150 : 1, endOnFailure: true });
    },
  );
});

describe('a job with tool changes is refused', () => {
  test.each([
    ['with its own tool length', 'T1 M6\nG43.1 Z3\nG1 Z-20 F600', true, /:3: the job's own tool length/],
    ['with its own zero', 'G10 L2 P1 Z-30\nT1 M6\nG1 Z1 F600', true, /:3: the job sets its own Z zero/],
    ['on a machine that does not home', 'T1 M6\nG1 Z-1 F600', false, /must be homed/],
  ])('%s', async (_, job, homes, cause) => {
    const shop = await router('grbl', { profile: SENSOR, homed: homes, change: (table) => ({ ...table, homes }) });
    shop.machine.axes[2].home = undefined;
    await expect(shop.run(job)).rejects.toThrow(cause);
  });
});

test('a job that counts from its start does not start from the sensor, and each work offset follows the tool', async () => {
  const shop = await router('grbl', { profile: SENSOR });
  await shop.operator.send('G10 L2 P2 X-50 Z-20');
  await shop.goTo(40, 10, 2);
  await shop.run('T1 M6\nM0\nG91 G1 Z-3 F1200\nX5', { onPause: () => shop.putIn(7) });
  expect(shop.tip()).toEqual([-75, -80, -37]);
  await shop.operator.selectWorkSystem('G55');
  expect(shop.operator.status.workOffset).toEqual([-50, 0, -13]);
});

test('a tool that is changed in an M0 is measured before the job goes on', async () => {
  const shop = await router('grbl', { profile: SENSOR });
  await shop.operator.measureTool();
  const onPause = () => shop.operator.goToToolChange().then(() => shop.putIn(6));
  await shop.run('G0 X-50 Z-20\nM0\nG1 Z-22 F1200', { onPause });
  expect(shop.tip()).toEqual([-50, -8, -22]);
});
