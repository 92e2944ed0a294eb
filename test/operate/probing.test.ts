import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { CONTROLLERS, errorOf, router, STEP } from './router.js';

const numRuns = process.env.PHSTEP_LONG ? 20 : 1;
const between = (low, high) => fc.integer({ min: 1000 * low, max: 1000 * high }).map((value) => value / 1000);

describe.each(CONTROLLERS)('on %s', { timeout: 600_000 }, (controller) => {
  test('any corner is found within a step, whatever the overshoot, and crossed only at the top', async () => {
    const corners = { 'front-left': [1, 1], 'front-right': [-1, 1], 'back-left': [1, -1], 'back-right': [-1, -1] };
    const cases = [fc.constantFrom(...Object.keys(corners)), between(0, 1), between(8, 60), between(1, 8)];
    const property = fc.asyncProperty(...cases, async (name, shift, feed, diameter) => {
      const truth = [-80 + shift, -60 - shift / 3, -20 + shift / 7];
      const ends = corners[name].map((sign, axis) => [truth[axis] - 4 * sign, truth[axis] + 25 * sign]);
      const [min, max] = [Math.min, Math.max].map((pick) => ends.map((pair) => pick(...pair)));
      const change = (table) => ({ ...table, corner: truth, boxes: [{ min, max, top: truth[2] + 6 }] });
      const shop = await router(controller, { change });
      shop.table.cutter.diameter = diameter;
      await shop.goTo(corners[name][0], corners[name][1], 10);
      const first = shop.trail.length;
      await shop.operator.probeCorner({ corner: name, thickness: 6, lip: 4, diameter, feed, reach: 8 });
      expect(errorOf(shop.operator.status.workOffset, truth)).toBeLessThanOrEqual(STEP + 1e-3);
      const heights = shop.trail.slice(first).flatMap(({ axis, at }) => (axis < 2 ? [at[2]] : []));
      expect(heights.filter((z) => z < -2 - STEP && Math.abs(z - truth[2] - 3) > 2 * STEP)).toEqual([]);
    });
    await fc.assert(property, { seed: 17, numRuns });
  });

  test('one face, and the centre of a bore from a start beside it', async () => {
    const { operator, goTo, table, tip } = await router(controller);
    await goTo(110, 40, -2);
    await operator.probe({ toward: 'x-', thickness: 0, diameter: 6, feed: 20 });
    expect(errorOf(operator.status.workOffset, [table.corner[0] + 100, 0, 0])).toBeLessThanOrEqual(STEP + 1e-3);
    await goTo(75 + 2.3, 60 - 4.1, -2);
    const { diameter } = await operator.probeBore({ diameter: 6, feed: 20 });
    expect(errorOf(operator.status.workOffset, table.bore.centre)).toBeLessThanOrEqual(STEP);
    expect(errorOf(tip(), table.bore.centre)).toBeLessThanOrEqual(STEP);
    expect(Math.abs(diameter - 20)).toBeLessThanOrEqual(2 * STEP);
  });

  test('a probe that is closed, never closes, or comes down on the plate leaves the zero as it was', async () => {
    const { operator, goTo } = await router(controller);
    const corner = { corner: 'front-left', thickness: 5, diameter: 6, feed: 20 };
    await goTo(15, 15, 8);
    await expect(operator.probeCorner({ ...corner, reach: 10 })).rejects.toThrow(/touched on its way down/);
    await expect(operator.probeBore({ depth: 3, feed: 20 })).rejects.toThrow(/touched nothing within 3 mm along X/);
    await goTo(15, 15, 4);
    await expect(operator.probeCorner(corner)).rejects.toThrow(/touches already/);
    await expect(operator.probe({ toward: 'y+', thickness: 1 })).rejects.toThrow(/diameter of the cutter is missing/);
    expect(operator.status).toMatchObject({ state: 'idle', workOffset: [0, 0, 0] });
  });

  test('going to a place lifts first, and comes down only when told to', async () => {
    const { operator, goTo, trail, tip } = await router(controller);
    await goTo(10, 10, -1);
    await operator.zero({ x: 10, y: 10, z: -1 });
    const first = trail.length;
    await operator.goTo({ x: 0, y: 0 });
    expect(new Set(trail.slice(first).flatMap(({ axis, at }) => (axis < 2 ? [at[2]] : [])))).toEqual(new Set([-2]));
    expect(tip()).toEqual([-120, -90, -2]);
    await expect(operator.goTo({ x: 500 })).rejects.toThrow(/outside the travel/);
  });

  test('the spindle is switched by hand, and a jog stops it', async () => {
    const { operator, board } = await router(controller);
    await operator.spindle(500);
    await operator.coolant('flood');
    expect(board.toolOutput).toBeCloseTo(0.5, 1);
    await operator.jog({ x: -1 });
    expect(board.toolOutput).toBe(0);
    await expect(operator.spindle(2000)).rejects.toThrow(/full speed is 1000/);
  });
});

test('the status names the work offset that has been chosen', async () => {
  const { operator } = await router('grbl');
  await operator.send('G10 L2 P3 X-7');
  await operator.selectWorkSystem('g56');
  expect(operator.status).toMatchObject({ workSystem: 'G56', workOffset: [-7, 0, 0] });
  await expect(operator.selectWorkSystem('G53')).rejects.toThrow(/one of: G54, G55/);
});

test('a garbled report of the touch sets no zero', async () => {
  const { operator, goTo, wire } = await router('grbl');
  await goTo(10, 10, 8);
  // This makes the touch at -31.000 one at -31.100, which still lies on the way.
  const text = '[PRB:-110.000,-80.000,-31.000:1]\r\n';
  wire.garbleReply((text.indexOf('000:1') + 0.5) / text.length, 1, (reply) => Buffer.from(reply).toString() === text);
  await expect(operator.probe({ thickness: 5, feed: 20 })).rejects.toThrow(/does not fit the move/);
  expect(operator.status.workOffset).toEqual([0, 0, 0]);
});
