import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkJob } from '../../src/plan/summary.js';
import { stepsByRs274 } from '../job/gcode/rs274.js';
import { scratch } from '../support/command.js';
import { hasProgram } from '../support/outside.js';
import { CONTROLLERS, errorOf, router, STEP } from './router.js';

/** A table whose work zero is at the block's corner, but 2 mm too high, with the tool above the block. */
async function zeroed(controller, options = {}) {
  const shop = await router(controller, options);
  await shop.goTo(40, 10, 6);
  await shop.operator.zero({ x: 40, y: 10, z: 4 });
  shop.trail.length = 0;
  return shop;
}
const cutHeights = ({ trail }) => new Set(trail.flatMap(({ axis, at, tool }) => (axis < 2 && tool ? [at[2]] : [])));

const TORCH = `G0 X40 Y10 Z5
G38.2 Z-300 F1500
G92 Z0
G0 Z1.5
M3 S1000
G1 X50 F3000
G1 Y20 F600
M5
G0 Z5`;

describe.each(CONTROLLERS)('on %s', { timeout: 60_000 }, (controller) => {
  test('a torch cuts at its height over the sheet whatever the overshoot, also after a resume', async () => {
    const shop = await zeroed(controller);
    const stop = new AbortController();
    shop.operator.on('progress', ({ line }) => line === 7 && stop.abort(new Error('by hand')));
    await expect(shop.run(TORCH, { signal: stop.signal })).rejects.toThrow('by hand');
    expect((await shop.run(TORCH, { resume: true })).line).toBe(7);
    expect(cutHeights(shop)).toEqual(new Set([-34.5]));
    expect(shop.tip()).toEqual([-70, -70, -31]);
    await expect(shop.run(TORCH, { fromLine: 6 })).rejects.toThrow(/:6: .*what it found is not on record/);
  });

  test('a job reads misses and touches, probes away, and stores the zero that it sets', async () => {
    const shop = await zeroed(controller);
    await shop.run(`G38.3 Z3 F1200\n#1=#5070\nG38.2 Z-9\n#2=#5063\nG38.4 Z5 F120\nG0 Z3\nG10 L20 P1 Z[3-#2]
      G0 X[50+#1] Y[10+#5070]`);
    expect(shop.operator.status.workOffset).toEqual([-120, -90, -36]);
    expect(shop.tip()).toEqual([-70, -79, -31]);
  });

  test('a macro probes in a pause, and the job goes on from that zero', async () => {
    const folder = scratch({ 'z.nc': 'G91 G38.2 Z-20 F1200\nG10 L20 P0 Z0\nG0 Z3', 'wait.nc': 'G0 X1\nM0' });
    const profile = `macros = { z = '${join(folder, 'z.nc')}', wait = '${join(folder, 'wait.nc')}' }`;
    const shop = await zeroed(controller, { profile });
    const lines = new Set();
    const onPause = async () => {
      shop.operator.on('progress', ({ line }) => lines.add(line));
      await expect(shop.operator.macro('wait')).rejects.toThrow(/wait.nc:2: a macro cannot pause/);
      await expect(shop.operator.macro('park')).rejects.toThrow(/It has: z, wait/);
      await shop.operator.macro('z');
    };
    await shop.run('G61\n\n\nG0 X45 Z5\nM0\nM3 S500\nG1 Z-1 F1200\nX50', { onPause });
    expect(cutHeights(shop)).toEqual(new Set([-37]));
    expect(Math.min(...lines)).toBe(5);
  });
});

test('what follows a probe is checked against the travel once its result is known', async () => {
  const shop = await zeroed('grbl');
  await expect(shop.run('G38.2 Z-9 F1200\nG0 X500')).rejects.toThrow(/:2: .*travel/);
  expect(shop.trail).toEqual([]);
  await expect(shop.run('G38.2 Z-9 F1200\nG10 L20 P1 Z0\nG0 Z40')).rejects.toThrow(/:3: .*travel/);
  expect(shop.operator.status.workOffset[2]).toBe(-34);
  const { warnings } = await checkJob(await shop.job('G38.2 Z-9 F100'), shop.machine);
  expect(warnings).toEqual([expect.stringMatching(/:1: .*taken to trip at its very end/)]);
});

test('a job that is joined at a sideways probe crosses at the top, and comes down to its start', async () => {
  const shop = await zeroed('grbl');
  await shop.run('G0 X110 Y10\nG1 Z-4 F1200\nG38.2 X90\nG0 X[#5061+2]', { fromLine: 3 });
  expect(shop.tip()).toEqual([-15, -80, -38]);
  expect(shop.trail.filter(({ axis, at }) => axis < 2 && at[2] < -2 && at[0] < -18)).toEqual([]);
});

test("a pause shows the job's messages since its last cut, and the tool's comment", async () => {
  const shop = await zeroed('grbl');
  const pauses = [];
  const job = `(T2 D=3. - ball end mill)\n(MSG, long ago)\nG1 X41 F1200\n(msg,Mind the clamp)\nT2 M6\nT3 (V-bit, 60°)\nM6
    o1 if [0]\n(MSG, never)\no1 endif\nM0 (turn the part)`;
  await shop.run(job, { onPause: ({ message, toolComment }) => void pauses.push({ message, toolComment }) });
  expect(pauses).toEqual([
    { message: 'Mind the clamp', toolComment: 'D=3. - ball end mill' },
    { toolComment: 'V-bit, 60°' },
    { message: 'turn the part' },
  ]);
});

// rs274 has a probe trip at its programmed end. So it is given the true surface as that end, and ours a place far beyond.
describe.runIf(hasProgram('rs274'))("probing jobs follow rs274's path", { timeout: 60_000 }, () => {
  const levelling = (low, high) => `G21 G90 F1500
    G0 X10 Y10 Z8\nG38.2 Z${high}\n#1=#5063\nG0 Z8\nG0 X60\nG38.2 Z${low}\n#2=#5063\nG0 Z8
    o1 sub\nG1 X#1 Y#2 Z[#<_left>+[#<_right>-#<_left>]*[#1-10]/50+6]\no1 endsub
    #<_left>=#1 #<_right>=#2\no1 call [20] [30]\no1 call [50] [15]\no1 call [35] [40]`;
  const edges = (x, y) => `G21 G90 F1500
    G0 X110 Y40\nG0 Z-4\nG38.2 X${x}\n#1=#5061\nG0 X110\nG0 Y90\nG0 X50\nG38.3 Y${y}\n#2=#5062\nG0 Y90\nG0 Z9
    G10 L2 P2 X[#1-53] Y[#2-43] Z0\nG55\nG0 X0 Y0\nG1 X5 Y-7`;

  test.each([
    ['grbl', levelling(-15, -15), levelling(-2, 3)],
    ['phstep', edges(80, 60).replace('X[#1-53] Y[#2-43] Z0', 'X[#1-173] Y[#2-133] Z-34'), edges(103, 83)],
  ])('on %s', async (controller, ours, theirs) => {
    const shop = await zeroed(controller);
    await shop.run(ours);
    const origin = [-120, -90, -34];
    const path = shop.trail.map(({ at }) => at.map((value, axis) => value - origin[axis]));
    const ends = stepsByRs274(theirs).map(({ to }) => to);
    expect(ends.length).toBeGreaterThan(8);
    let reached = 0;
    // Each of its ends is passed in turn, within the tolerance that rounds a corner and a step.
    for (const end of ends.slice(2)) {
      reached = path.findIndex((at, index) => index >= reached && errorOf(at, end) <= 0.05 + STEP + 1e-6);
      expect(reached, String(end)).toBeGreaterThanOrEqual(0);
    }
    expect(errorOf(path.at(-1), ends.at(-1))).toBeLessThanOrEqual(STEP);
  });
});
