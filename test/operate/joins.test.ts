// Jobs on which a pause or a restart once made a wrong move. Each expected height is worked out from the job's own numbers.
import { copyFileSync, mkdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { loadMachine, openJob, openJobFrom, Refusal } from '../../src/index.js';
import { freshContext } from '../../src/operate/join/context.js';
import { joinJob } from '../../src/operate/join/join.js';
import { ResumeFile } from '../../src/operate/run/resume-point.js';
import { scratch } from '../support/command.js';
import { stopAt, workshop } from '../support/workshop.js';

const pathOf = (name) => fileURLToPath(new URL(`joins/${name}`, import.meta.url));
const jobOf = (name) => readFileSync(pathOf(`${name}.nc`), 'utf8');
const machine = loadMachine(pathOf('machine.toml'));
const lowest = (steps) => Math.min(...steps.map(({ z }) => z));

/** The steps from the `first` on that go sideways, up to the first that reaches a place. */
function crossing(shop, first, [x, y]) {
  const trail = shop.trail(first);
  const arrival = trail.findIndex((step) => step.x === x && step.y === y);
  const steps = trail.slice(0, arrival + 1).filter((_, k) => shop.steps[first + k].axis < 2);
  expect(steps.length).toBeGreaterThan(0);
  return steps;
}

/** Runs a job, does something at the pause on a line, and gives the number of steps up to the end of that. */
async function pauseAt(shop, job, at, act) {
  let first: number;
  await shop.run(job, {
    async onPause({ line }) {
      if (line !== at) return;
      await act(shop.operator);
      first = shop.steps.length;
    },
  });
  return first;
}

describe('after a pause', () => {
  test.each([
    ['g92z-arc', 10 - 10 - 1],
    ['g92z-g52', 10 - 1],
  ])('%s cuts at Z -1 of its own zero, whatever is jogged', async (name, depth) => {
    const shop = await workshop(machine);
    await shop.operator.jog({ z: 10 });
    const first = await pauseAt(shop, jobOf(name), 3, (operator) => operator.jog({ z: -8 }));
    expect(lowest(shop.trail(first).filter(({ x }) => x > 15))).toBeCloseTo(depth, 1);
  });

  test('a tool that was zeroed on the bed crosses at the highest Z of the job', async () => {
    const shop = await workshop(machine);
    const first = await pauseAt(shop, jobOf('m6-first-high'), 2, async (operator) => {
      await operator.jog({ z: -20 });
      await operator.zero({ z: 0 });
    });
    expect(lowest(crossing(shop, first, [60, 10]))).toBe(-20 + 30);
  });

  test.each(['long-tool-g91', 'long-tool-g1'])('%s keeps the longer tool clear', async (name) => {
    const shop = await workshop(machine);
    const first = await pauseAt(shop, jobOf(name), 10, (operator) => operator.jog({ z: 40 }));
    expect(lowest(crossing(shop, first, [0, 20]))).toBe(45);
    expect(lowest(shop.trail(first))).toBe(18 - 1);
  });

  test.each([
    ['feed-retract', 8],
    ['m6-in-cut', 7],
  ])('%s does not plunge the new tool', async (name, line) => {
    const shop = await workshop(machine);
    const first = await pauseAt(shop, jobOf(name), line, (operator) => operator.jog({ z: 20 }));
    expect([lowest(shop.trail(first)), ...shop.position()]).toEqual([17, 0, 0, 17]);
  });

  test.each([
    ['a plunge from the height of another tool', 'G0 X1 Z5\nT2 M6\nG43 H2\nG91 G1 Z-6 F600', /:4: this plunge counts/],
    ['a cut with the spindle off', 'M3 S800\nG1 X1 Z-1 F600\nT2 M6\nG1 X5', /:4: .* with the spindle off/],
  ])('%s is refused', async (_, job, reason) => {
    const shop = await workshop(machine);
    await expect(shop.run(job, { onPause: () => shop.operator.jog({ z: 30 }) })).rejects.toThrow(reason);
    expect(shop.position()[2]).toBeGreaterThanOrEqual(29);
  });

  test('the approach waits for a yes, and is shown again if the machine has moved since', async () => {
    const shop = await workshop(machine);
    const [pauses, shown] = [[], []];
    await shop.run('G0 X5 Z8\nM0\nG1 Z-1 F900', {
      onPause: ({ line }) => shop.operator.jog({ x: pauses.push(line) }),
      async onApproach({ approach }) {
        shown.push([shop.position()[0], approach.map(({ kind }) => kind).join()]);
        if (shown.length === 2) await shop.operator.jog({ z: -3 });
        return shown.length > 1;
      },
    });
    expect(shown).toEqual([
      [6, 'travel'],
      [8, 'travel'],
      [8, 'lift,travel'],
    ]);
    expect([pauses.length, ...shop.position()]).toEqual([2, 5, 0, -1]);
  });

  test.each([10, 5e6])(
    'a job of %i bytes goes on if it was only touched, and not if it was changed',
    async (size) => {
      const shop = await workshop(machine);
      const path = join(scratch({}), 'job.nc');
      const text = `G0 X1\nM0\nG0 X2\n${`(${'.'.repeat(200)})\n`.repeat(size / 200)}`;
      writeFileSync(path, text);
      const job = await openJob(path, machine);
      const run = async (onPause) => shop.operator.run(await shop.operator.prepare(job), { onPause });
      await run(() => utimesSync(path, 1, 1));
      expect(shop.position()[0]).toBe(2);
      await expect(run(() => writeFileSync(path, text.replace('X2', 'X3')))).rejects.toThrow('the file changed');
    },
    30_000,
  );
});

describe('after a stop', () => {
  test.each([
    ['two-heights', ([x]) => x > 90, { fromLine: 6 }, 40],
    ['g55-taller', ([x]) => x > 90, { fromLine: 6 }, 0],
    ['restart-in-cut', ([x]) => x > 25, { fromLine: 3 }, 5],
    ['xy-first-high', ([x]) => x > 25, { fromLine: 3 }, 30],
    ['restart-in-cut', ([x]) => x > 25, {}, 5],
    ['xy-first-high', ([x]) => x > 25, {}, 30],
  ])('in the cut, %s lifts first (%#)', async (name, place, options, height) => {
    const shop = await workshop(machine);
    if (name === 'g55-taller')
      for (const line of ['G10 L2 P1 Z-50', 'G10 L2 P2 X70 Z-20']) await shop.operator.send(line);
    await stopAt(shop, jobOf(name), place);
    const first = shop.steps.length;
    const { warnings } = await shop.run(jobOf(name), options);
    expect(lowest(crossing(shop, first, [10, 10]))).toBe(height);
    expect(/may be in the cut/.test(warnings.join())).toBe(!options.fromLine);
  });

  test('that cost the position, a plain run warns too, also in a later session', async () => {
    const shop = await workshop(machine);
    shop.when(
      ([x]) => x > 5,
      () => shop.board.powerCycle(),
    );
    await expect(shop.run('G1 X9 F900')).rejects.toThrow();
    await shop.operator.jog({ z: 1 });
    const { warnings } = await (await shop.reconnect()).prepare(await openJobFrom('other.nc', 'G0 X1 Y1 Z1', machine));
    expect(warnings).toContainEqual(expect.stringContaining('zero X, Y, Z again'));
  });

  test('a homed machine crosses just below its switch', async () => {
    const homing = { ...machine, axes: machine.axes.map((axis) => ({ ...axis, travel: [-100, 0] })) };
    const shop = await workshop(homing, { settings: { 22: 1 } });
    await shop.operator.home();
    await shop.operator.jog({ x: -90, y: -90, z: -60 });
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    const { approach } = await shop.operator.prepare(await shop.job(jobOf('restart-in-cut')), { fromLine: 6 });
    expect(approach[0]).toMatchObject({ kind: 'lift', to: { 2: -2 } });
  });

  test.each([
    ['G2 to G3', (job) => job.replace('G2 X', 'G3 X')],
    ["a cutter's D", (job) => job.replace('D1', 'D2')],
    ['G1 to G0', (job) => job.replace('G1 Y-20', 'G0 Y-20')],
  ])('a change of %s refuses the resume', async (_, change) => {
    const shop = await workshop(machine);
    const job = 'G41 D1 G1 X10 F900\nX20\nG2 X30 Y-10 R10\nG40\nG1 Y-20';
    await stopAt(shop, job, ([x]) => x > 15);
    await expect(shop.run(change(job), { resume: true })).rejects.toThrow('moves have changed');
  });

  test.each([
    ['a work offset that it lacks', (point) => ({ ...point, offsets: { ...point.offsets, activeOffset: 12 } })],
    ['an axis that there is not', (point) => ({ ...point, lostAxes: [7] })],
    ['no date', (point) => ({ ...point, saved: 'today' })],
    ['a start beyond any machine', (point) => ({ ...point, start: [1e300, 0, 0] })],
    ['a folder in its place', undefined],
  ])('a state file with %s is refused in words', async (_, damage) => {
    const shop = await workshop(machine);
    await stopAt(shop, 'G1 X9 F900', ([x]) => x > 2);
    const { path } = new ResumeFile('job.nc', shop.stateFolder);
    const point = JSON.parse(readFileSync(path, 'utf8'));
    rmSync(path);
    if (damage) writeFileSync(path, JSON.stringify(damage(point)));
    else mkdirSync(path);
    await expect(shop.run('G1 X9 F900', { resume: true })).rejects.toThrow('this resume point is damaged');
  });

  test('the resume point that release 080353c wrote still resumes', async () => {
    // That run began at X 3, Y 2, and was stopped in line 8.
    const shop = await workshop(machine);
    await shop.operator.zero({ x: 0, y: 0, z: 0 });
    await shop.operator.jog({ x: 40, z: 3 });
    copyFileSync(pathOf('stopped.resume-1'), new ResumeFile('/jobs/stopped.nc', shop.stateFolder).path);
    const job = await openJobFrom('/jobs/stopped.nc', jobOf('stopped'), machine);
    const prepared = await shop.operator.prepare(job, { resume: true });
    expect([prepared.line, prepared.approach.at(-1).to]).toEqual([8, [3 + 20, 2 + 10, -1]]);
    await shop.operator.run(prepared);
    expect(shop.position()).toEqual([3 + 10, 2 + 25, 5]);
  });
});

describe('with no record', () => {
  test('a job that has set its zero with G92 is refused', async () => {
    const shop = await workshop(machine);
    await expect(shop.run(jobOf('g92-then-z'), { fromLine: 5 })).rejects.toThrow(Refusal);
    await expect(shop.run(jobOf('g92-then-z'), { fromLine: 3 })).rejects.toThrow('not on record');
    expect(shop.steps).toEqual([]);
  });

  test('an arc from the start position does not keep a later line from running', async () => {
    const shop = await workshop(machine);
    await shop.operator.jog({ x: 33, y: 4, z: 6 });
    await shop.run(jobOf('arc-start-resume'), { fromLine: 8 });
    expect(shop.position()).toEqual([60, 0, 5]);
  });

  test('an arc that fits only the lost start is not blamed alone', async () => {
    const shop = await workshop(machine);
    const job = 'G91 G0 X5\nG90 G2 X9 I1 F900\nG0 X0 Y0';
    await expect(shop.run(job, { fromLine: 3 })).rejects.toThrow(/^job.nc:2: an arc .* not on record/);
  });

  test('line 1,000,000 runs', { timeout: 60_000 }, async () => {
    const shop = await workshop(machine);
    await shop.run(`G0 X0 Y0 Z5\n${'\n'.repeat(999_998)}G1 Z-1 F900`, { fromLine: 1_000_000 });
    expect(shop.position()).toEqual([0, 0, -1]);
  });

  test('a start that was never known does not become one by a stop', async () => {
    const shop = await workshop(machine);
    const job = 'G91 G1 X5 F900\nX5\nG90 G0 X0 Y0 Z1\nG1 X1\nX30';
    await stopAt(shop, job, ([x]) => x > 9, { fromLine: 5 });
    await expect(shop.run(job, { fromLine: 2 })).rejects.toThrow('not on record');
  });
});

test('an arc that fits only under the true work offsets runs and resumes', async () => {
  const shop = await workshop(machine);
  await shop.operator.send('G10 L2 P2 X20');
  const job = 'G0 X20 Y0 Z0\nG55 G2 X10 I5 F900';
  await stopAt(shop, job, ([x]) => x > 24);
  await shop.run(job, { resume: true });
  expect(shop.position()).toEqual([30, 0, 0]);
});

test('a join reads the job twice', async () => {
  const job = await openJobFrom('job.nc', jobOf('g92z-g52'), machine);
  let readings = 0;
  const counted = { ...job, instructions: (setup) => ++readings && job.instructions(setup) };
  const origin = [0, 0, 0];
  const setup = { position: [4, 4, 4], workOffsets: [origin], activeOffset: 0, g92: origin, toolLength: 0 };
  const context = { ...freshContext({ machine, setup, workZero: origin }), start: [0, 0, 0, 0], isOnPath: false };
  expect(joinJob(counted, { line: 8 }, context).approach.at(-1).to).toEqual([10, 10, -1]);
  expect(readings).toBe(2);
});
