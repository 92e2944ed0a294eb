import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Retimer } from '../../src/runtime/retime.js';
import { motionOf } from '../controllers/phstep/profiles.js';
import { mill, reference } from '../support/machines.js';

function pointsOf(text, machine) {
  return motionOf(text, machine).flatMap(({ x = [], y, z }) =>
    Array.from(x, (_, i) => ({ position: [x[i], y[i], z[i]], dwells: false })),
  );
}

/** Plays a plan to its end or to a hold. `changes` maps ticks to rates. */
function play(points, machine, changes) {
  const retimer = new Retimer(machine, points[0]);
  for (const point of points.slice(1)) retimer.push(point);
  retimer.end();
  const played = [];
  const lastChange = Math.max(...changes.keys());
  for (let tick = 0; ; tick++) {
    const { position, rate } = retimer.at(tick);
    played.push(position);
    if (changes.has(tick)) retimer.changeRate(changes.get(tick), tick);
    if (retimer.isOver(tick) || (rate === 0 && tick > lastChange && changes.get(lastChange) === 0)) return played;
    retimer.forgetBefore(tick);
  }
}

/** The largest share of a limit that any motor's velocity, acceleration or jerk takes. */
function loadOf(positions, { axes, kinematics, period }) {
  let values = [...Array(3).fill(positions[0]), ...positions, ...Array(3).fill(positions.at(-1))];
  if (kinematics === 'corexy') values = values.map(([x, y, z]) => [x + y, x - y, z]);
  let load = 0;
  for (const limit of ['maxVelocity', 'maxAcceleration', 'maxJerk']) {
    const before = values;
    values = before.slice(1).map((point, i) => point.map((value, axis) => (value - before[i][axis]) / period));
    for (const point of values)
      load = Math.max(load, ...point.map((value, axis) => Math.abs(value) / axes[axis][limit]));
  }
  return load;
}

test('the plan passes through untouched', () => {
  const points = pointsOf('G1 X3 F3000\nG2 X6 R2', reference);
  const played = play(points, reference, new Map());
  expect(played.slice(0, points.length)).toEqual(points.map(({ position }) => position));
});

test('a hold on a line takes little more than the least time, v/a + a/j', () => {
  const played = play(pointsOf('G1 X100 F6000', reference), reference, new Map([[400, 0]]));
  const seconds = (played.length - 400) * reference.period;
  expect(seconds).toBeGreaterThan(100 / 500 + 500 / 50_000 - 0.002);
  expect(seconds).toBeLessThan(0.24);
});

test('an override goes only as far as the axes allow', () => {
  const played = play(pointsOf('G1 X200 F4800', reference), reference, new Map([[0, 2]]));
  expect((played[1100][0] - played[1000][0]) / 0.1).toBeCloseTo(100, 0);
});

test('motion that was planned beyond the limits can still be held', () => {
  const points = pointsOf('G2 X0 Y0 I5 P9 F3000', reference);
  const weaker = { ...reference, axes: reference.axes.map((axis) => ({ ...axis, maxAcceleration: 100 })) };
  expect(play(points, weaker, new Map([[500, 0]])).length).toBeLessThan(1000);
});

test.each([
  [reference, 0.001],
  [reference, 0.00025],
  [reference, 0.004],
  [mill, 0.002],
  [{ ...mill, kinematics: 'corexy' }, 0.001],
])('any changes of rate keep every limit and the end (%#)', (base, period) => {
  const machine = { ...base, period };
  const points = pointsOf('G1 X6 F2400\nG3 X6 Y4 Z0.4 R2\nG1 X3 Y3\nX2.8 Y3.5\nX2 Y3\nG0 X0 Y0 Z0', machine);
  const allowed = Math.max(
    1,
    loadOf(
      points.map(({ position }) => position),
      machine,
    ),
  );
  const change = fc.tuple(fc.nat(points.length), fc.constantFrom(0, 0.1, 0.6, 1, 1.2, 2));
  const property = fc.property(fc.array(change, { minLength: 1, maxLength: 8 }), (changes) => {
    const played = play(points, machine, new Map([...changes, [points.length, 1]]));
    expect(loadOf(played, machine)).toBeLessThan(allowed * 1.001);
    expect(played.at(-1)).toEqual(points.at(-1).position);
  });
  fc.assert(property, { seed: 5, numRuns: 8 });
});
