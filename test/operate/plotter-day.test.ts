// The day that docs/plotter.md walks through, judged by the motors' steps and the servo's signal at each.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { programOf } from '../../src/controllers/grbl/export/program.js';
import { checkJob, openJobFrom } from '../../src/index.js';
import { parseMachine } from '../../src/machine/profile.js';
import { compareProfile } from '../../src/operate/compare.js';
import { boxOf, CONTROLLERS, dayAt } from '../support/day.js';

const PROFILE = readFileSync('examples/plotter.toml', 'utf8');
const DRAWING = readFileSync('examples/two-pens.svg', 'utf8');
const SETTLE = 0.15;
const plotter = (up, down) =>
  parseMachine(PROFILE.replace('M3 S30', up).replace('down = "M3 S90"', `down = "${down}"`));

/** Points 0.5 mm apart or less on the drawing's strokes, with y up. */
const along = (count, pointAt) => Array.from({ length: count + 1 }, (_, k) => pointAt(k / count));
const polyline = (...corners) =>
  corners
    .slice(1)
    .flatMap((to, k) => along(200, (t) => to.map((end, axis) => corners[k][axis] + t * (end - corners[k][axis]))));
const STROKES = {
  black: [...polyline([5, 5], [25, 5], [25, 20], [5, 20], [5, 5]), ...polyline([3, 21], [15, 32], [27, 21])],
  orange: [
    ...along(200, (t) => [39 + 4 * Math.cos(2 * Math.PI * t), 29 + 4 * Math.sin(2 * Math.PI * t)]),
    ...polyline([39, 38], [39, 35]),
    ...polyline([45, 29], [48, 29]),
    ...polyline([39, 23], [39, 20]),
  ],
};
/** The points that have none of the others near them. */
const apartFrom = (points, others) =>
  points.filter(([x, y]) => !others.some(([u, v]) => Math.abs(x - u) < 0.15 && Math.abs(y - v) < 0.15));

const PLOTTERS = [
  ['M3 S30', 'M3 S90', DRAWING],
  ['M3 S90', 'M5', DRAWING.replaceAll('\n', '')],
  ['M5', 'M3 S90', DRAWING],
];

describe.each(CONTROLLERS)('on %s', (controller) => {
  test.each(process.env.PHSTEP_LONG ? PLOTTERS : PLOTTERS.slice(0, controller === 'grbl' ? 2 : 1))(
    "a plotter's day with up %s and down %s: two pens, a stop and a resume",
    async (up, down, drawing) => {
      const machine = { ...plotter(up, down), controller };
      const { operator, take, power, stopWhen } = await dayAt(machine);
      const isAt = (position, signal) => Math.abs(signal - machine.tool.servo[position].power) < 8;
      const [ink, steps] = [{ black: [], orange: [] }, []];
      const drawnWith = (pen) => {
        const taken = take();
        steps.push(...taken);
        ink[pen].push(...taken.filter((step, k) => k % 4 === 0 && !isAt('up', step.power)).map(({ x, y }) => [x, y]));
        expect(isAt('up', power())).toBe(true);
        return taken;
      };

      const job = await openJobFrom('two-pens.svg', drawing, machine, { feed: 50, pauseBetweenLayers: true });
      await operator.send(down);
      await operator.jog({ x: 1, y: 1 });
      const prepared = await operator.prepare(job);
      await operator.frame(prepared);
      expect(boxOf(drawnWith('black'))).toEqual([0, 0, 48, 38]);

      const pauses = [];
      const onPause = async ({ reason }) => {
        pauses.push(reason);
        drawnWith('black');
        await operator.jog({ x: 0, y: 40 }, { absolute: true });
      };
      const signal = stopWhen(({ x, power }) => x > 42 && x < 44 && isAt('down', power));
      await expect(operator.run(prepared, { signal, onPause })).rejects.toThrow('by hand');
      drawnWith('orange');
      await operator.jog({ x: -30, y: -20 });

      const rest = await operator.prepare(job, { resume: true });
      expect(rest.approach.map(({ kind }) => kind).join()).toBe('pen,wait,travel,pen,wait');
      expect(rest.warnings).toContainEqual(expect.stringMatching(/#ffa500.*the right pen/));
      await operator.run(rest, { onPause });
      drawnWith('orange');

      expect(pauses).toEqual(['tool-change']);
      for (const pen of ['black', 'orange']) {
        expect(apartFrom(ink[pen], STROKES[pen])).toEqual([]);
        expect(apartFrom(STROKES[pen], ink[pen])).toEqual([]);
      }
      const changes = steps.filter((step, k) => k > 0 && isAt('up', step.power) !== isAt('up', steps[k - 1].power));
      const waits = changes.map((step) => step.time - steps[steps.indexOf(step) - 1].time);
      expect([Math.min(...waits) >= SETTLE, steps.some(({ z }) => z !== 0)]).toEqual([true, false]);
    },
  );

  test('G-code that pauses with the pen down is joined with it up', async () => {
    const machine = { ...parseMachine(PROFILE), controller };
    const { operator, take } = await dayAt(machine);
    const job = await openJobFrom('job.nc', 'G0 X2\nM3 S90\nG1 X5 F3000\nM0\nX8\nM3 S30\nG0 Y5\nM2', machine);
    await operator.run(await operator.prepare(job), { onPause: () => operator.jog({ x: 9, y: 9 }) });
    const steps = take();
    expect(boxOf(steps.filter(({ power }) => power > 40))).toEqual([2, 0, 8, 0]);
    expect(steps.filter(({ power }) => power < 20)).toEqual([]);
  });
});

test("an export has the profile's lines, and a job's own dwell counts towards settling", async () => {
  const machine = parseMachine(PROFILE);
  const job = await openJobFrom('job.nc', 'M3 S90\nG4 P0.1\nG1 X5 F600\nM5\nG4 P1\nG0 X9\nM3 S90\nM5', machine);
  const events = [...programOf(job, machine)].filter((line) => /^(M|G4)/.test(line));
  expect(events.join(' ')).toBe('M3S30 M3S90 G4P0.1 G4P0.05 M3S30 G4P1 M3S90 G4P0.15 M3S30');
  expect(await checkJob(job, machine)).toMatchObject({ cutLength: 5, warnings: [] });
  const byZ = await openJobFrom('job.nc', 'G1 Z-1 F600\nX5', machine);
  expect((await checkJob(byZ, machine)).warnings).toEqual([expect.stringContaining('never lowers the pen')]);
});

test.each([
  ['up = "M3 S30"', 'up = "G0 Z5"', /:6: tool.up must be "M5", or "M3" with an S/],
  ['up = "M3 S30"', '', /tool.down has no effect unless both/],
  ['M3 S90', 's30 m03', /:7: tool.down puts out the same as up/],
  ['M3 S90', 'M3 S2000', /tool.down is above max_power/],
  ['"pen"', '"laser"', /tool.up is for a pen/],
])('a profile with %s as %s is refused', (text, changed, reason) => {
  expect(() => parseMachine(PROFILE.replace(text, changed))).toThrow(reason);
});

test('a servo is refused in laser mode', () => {
  expect(() => compareProfile(parseMachine(PROFILE), { controller: 'grbl', laserMode: true })).toThrow('$32');
});
