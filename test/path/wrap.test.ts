import fc from 'fast-check';
import { expect, test } from 'vitest';
import { programOf } from '../../src/controllers/grbl/export/program.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { isMove, OFFLINE_SETUP } from '../../src/job/job.js';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { parseMachine } from '../../src/machine/profile.js';
import { withWrap } from '../../src/path/wrapping/wrap.js';
import { planJob } from '../../src/plan/plan.js';
import { checkJob } from '../../src/plan/summary.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { paths } from '../plan/arbitraries.js';
import { faultOf } from '../support/judge.js';
import { reference } from '../support/machines.js';
import { rowsOf } from '../support/plans.js';

const CHUCK = 'steps_per_degree = 10\nmax_velocity = 200\nmax_acceleration = 900\nmax_jerk = 90000\nradius = 25';
const profileOf = (more = '') => `${BUILT_IN_PROFILES.reference}\n[axes.a]\n${CHUCK}\n${more}`;
const [chuck, onY] = ['', 'driver = "y"'].map((more) => parseMachine(profileOf(more)));

const wrapped = (text, machine = chuck, options = {}) =>
  openJobFrom('job.nc', text, machine, { wrap: 'y', ...options });
const movesOf = (job, setup) => [...job.instructions(setup)].filter(isMove);

test('unrolled again, the motion keeps the limits, the tolerance, the feed and the end point', () => {
  const ways = fc.tuple(fc.constantFrom(chuck, onY), fc.constantFrom('y', '-y'), fc.constantFrom(undefined, 50, 31, 8));
  const property = fc.property(paths, ways, (moves, [machine, wrap, diameter]) => {
    const job = withWrap({ name: 'job.nc', instructions: () => moves, warnings: [] }, { wrap, diameter }, machine);
    const mmPerDegree = (Math.PI * (diameter ?? 50)) / 360;
    const rows = rowsOf(interpolate(planJob(job, machine))).map(({ tick, point, angle }) => {
      // On Y's driver, the controller makes Y's steps for each mm, and the rotary turns by them.
      const degrees = angle ?? (point[1] * reference.axes[1].stepsPerMm) / 10;
      return { tick, point: point.with(1, (wrap === 'y' ? 1 : -1) * degrees * mmPerDegree) };
    });
    const surface = {
      maxVelocity: 200 * mmPerDegree,
      maxAcceleration: 900 * mmPerDegree,
      maxJerk: 90_000 * mmPerDegree,
    };
    // The feed is kept along each move. A blend between two is taken at one feed for all of the machine's axes.
    const isToScale = machine === chuck && (diameter ?? 50) === 50;
    const programmed = isToScale ? moves : moves.map((move) => ({ ...move, feed: Infinity }));
    expect(faultOf(rows, programmed, { ...reference, axes: reference.axes.with(1, surface) })).toBeUndefined();
  });
  fc.assert(property, { seed: 19, numRuns: process.env.PHSTEP_LONG ? 1000 : 25, endOnFailure: true });
}, 1_000_000);

test.each([
  ['A', chuck],
  ['Y', onY],
])('on %s, the feed is the speed over the surface', async (_, machine) => {
  const job = await wrapped('G1 X30 Y40 F300', machine, { diameter: 20 });
  expect((await checkJob(job, machine)).duration).toBeCloseTo(10, 1);
});

test('on thinner work, a small circle keeps its time, and is not slowed as a row of pixels is', async () => {
  const check = async (feed) => checkJob(await wrapped(`M4 S100\nG2 I2 F${feed}`, chuck, { diameter: 35 }), chuck);
  expect((await check(120)).duration / (2 * Math.PI)).toBeCloseTo(1, 1.7);
  expect((await check(3000)).warnings).toEqual([]);
});

test("Y counts from A's work zero, and the machine's Y stays", async () => {
  const rotary = { position: 10, workOffsets: [90], g92: 0, g28: 0, g30: 0 };
  const setup = { ...OFFLINE_SETUP, position: [1, -40, 3], workOffsets: [[5, -7, 0]], rotary };
  const job = await wrapped(`G0 X0 Y0\nG1 Y${25 * Math.PI} F600\nG92 Y0`);
  const [first, second] = movesOf(job, setup);
  expect(first).toMatchObject({ to: [5, -40, 3], turn: { from: expect.closeTo(10), to: expect.closeTo(90) } });
  expect(second).toMatchObject({ to: [5, -40, 3], turn: { to: expect.closeTo(270) } });
  expect(second.frame).toMatchObject({ origin: [5, -7, 0], rotaryOrigin: expect.closeTo(90) });
  expect([1, 3].map((axis) => second.frame.anchors[axis])).toEqual([{ start: 1 }, { G54: 1, G92: 1 }]);
  expect(job.offsets).toMatchObject({ g92: [0, 0, 0], rotary: { g92: expect.closeTo(180) } });
});

test.each([
  ['job.nc', 'G1 X5 F600'],
  ['job.nc', 'G28\nG0 X0 Y0\nG1 X5 Y5 F600'],
  ['job.json', '{"points": [[0, 0], [5, 0]]}'],
])("no exported line of %s, %j, names the machine's Y", async (name, text) => {
  const lines = [...programOf(await openJobFrom(name, text, chuck, { wrap: 'y' }), chuck)].join('\n');
  expect(lines).toMatch(/X5/);
  expect(lines).not.toMatch(/Y/);
});

test('under G61 an arc stops only at its ends', async () => {
  const durationOf = async (mode) => (await checkJob(await wrapped(`${mode} G2 I10 F600`), chuck)).duration;
  expect(await durationOf('G61')).toBeCloseTo(await durationOf('G64'), 2);
});

test('a kerf and G41 act on the flat job', async () => {
  const square = 'M3 S100\nG0 X0 Y0\nG1 X10 F600\nY10\nX0\nY0';
  const { cutAngles } = await checkJob(await wrapped(square, chuck, { kerf: 2 }), chuck);
  expect(((cutAngles.max - cutAngles.min) / 360) * 50 * Math.PI).toBeCloseTo(12, 2);
  const { turn } = movesOf(await wrapped('G41.1 D2\nG1 X10 F600\nX20'))[0];
  expect((turn.to / 360) * 50 * Math.PI).toBeCloseTo(1, 2);
});

test('refuses what it cannot wrap, and warns of what may surprise', async () => {
  const check = async (text, machine, options) => checkJob(await wrapped(text, machine, options), machine);
  await expect(check('G0 Y1', reference)).rejects.toThrow(/--wrap needs a rotary axis/);
  await expect(check('G0 Y1', chuck, { diameter: 51 })).rejects.toThrow(/up to a diameter of 50 mm/);
  await expect(check('G0 Y1', chuck, { wrap: 'x' })).rejects.toThrow(/must be "y" or "-y"/);
  await expect(check('G0 A1', chuck)).rejects.toThrow(/job.nc:1: the rotary axis A moves/);
  await expect(check('(phstep: levelled by a height map)\nG0 Y1', chuck)).rejects.toThrow(/levelled for flat work/);
  await expect(check('G38.2 Y1 F60', chuck)).rejects.toThrow(/cannot probe along Y/);
  await expect(check('G1 A1 F60', chuck, { wrap: undefined, kerf: 1 })).rejects.toThrow(/--kerf needs a flat job/);
  expect((await check('G0 X1\nG53 Y-5', chuck)).warnings).toEqual([expect.stringMatching(/:2: .* turns the work/)]);
  expect((await check('G1 X1 F60\nG0 Y1', onY, { wrap: undefined })).warnings).toEqual([
    expect.stringMatching(/stretched/),
  ]);
  expect(() => parseMachine(`kinematics = "corexy"\n${profileOf('driver = "y"')}`)).toThrow(/driver.* on CoreXY/);
});
