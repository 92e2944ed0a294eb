import { expect, it } from 'vitest';
import * as ph from '../../src/ph/index.js';
import { CUBICS, EXAMPLES, ORDINARY, pointsOf } from './papers/examples.js';

const arch = ph.identify(CUBICS.b);
const linear = { kind: 'complex', coefficients: pointsOf('1,0 1,1'), w: [1] };
const cuspidal = ph.fromPreimage({ ...linear, w: ph.cuspFactor([0.5]) });
const end = { point: [0, 0], velocity: [1, 0], curvature: 0 };
const zigzag = pointsOf('0,0 1,1 2,0 3,1 4,0 5,1');

const TAKING_POINTS = {
  identify: ph.identify,
  isPhByPolygon: ph.isPhByPolygon,
  cubicPolygonOf: ph.cubicPolygonOf,
  tschirnhausenOf: ph.tschirnhausenOf,
  saturationOf: (points) => ph.saturationOf(points, 'gauss-legendre'),
  frameAt: (points) => ph.frameAt(points, 0.5),
  lengthBounds: (points) => ph.lengthBounds(points, 1),
  encloseArc: (points) => ph.encloseArc(points, 1),
  encloseOffset: (points) => ph.encloseOffset(points, 1, 1),
  arcLength: (points) => ph.arcLength({ points, speed: [1] }),
};

function expectCause(work, cause) {
  expect(work).toThrow(ph.CurveError);
  expect(work).toThrow(cause);
}

it.each(Object.entries(TAKING_POINTS))('%s names what is wrong with bad points', (_, take) => {
  expectCause(() => take(undefined), /must be a list/);
  expectCause(() => take([[0, 0]]), /two control points/);
  expectCause(() => take(pointsOf('0,0 1,NaN')), /control point 1 must be finite/);
  expectCause(() => take(pointsOf('0,0 1')), /control point 1 must be \[x, y\]/);
  expectCause(() => take(pointsOf('0,0 1,1e300')), /within ±1e\+40/);
  expectCause(() => take(pointsOf('2,2 2,2 2,2')), /coincide/);
  expectCause(() => take(Array.from({ length: 32 }, (_, k) => [k, 0])), /degree 31/);
});

it.each([
  [/a preimage must be/, () => ph.fromPreimage({ coefficients: linear.coefficients })],
  [/the factor w is zero/, () => ph.fromPreimage({ ...linear, w: [0] })],
  [/must have 4 numbers/, () => ph.fromPreimage({ ...linear, kind: 'quaternion' })],
  [/needs a planar curve/, () => ph.bendingEnergyOf(ph.identify(EXAMPLES[7]).preimage)],
  [/identify\(\) or fromPreimage\(\)/, () => ph.equalSteps({ points: CUBICS.b }, 4)],
  [/not that of the control points/, () => ph.offsetOf({ ...arch, speed: [1, 1, 1] }, 1)],
  [/steps must be a whole number/, () => ph.equalSteps(arch, 2.5)],
  [/t must be from 0 to 1/, () => ph.arcLength(arch, Number.NaN)],
  [/cusp at t = 0.5/, () => ph.frameAt(cuspidal.points, 0.5)],
  [/breaks at the cusp t = 0.5/, () => ph.offsetOf(cuspidal, 1)],
  [/plane parallel to XY/, () => ph.offsetOf(ph.identify(EXAMPLES[7]), 1)],
  [/the distance must be finite/, () => ph.offsetOf(arch, Infinity)],
  // σ is (9, −6, 9) / 3, which makes the two middle weights zero.
  [
    /at infinity/,
    () =>
      ph.offsetOf(
        ph.fromPreimage({
          ...linear,
          coefficients: [
            [3, 0],
            [-2, Math.sqrt(5)],
          ],
        }),
        1,
      ),
  ],
  [/Tschirnhausen/, () => ph.tschirnhausenOf(EXAMPLES[1])],
  [/velocity is zero/, () => ph.hermiteQuintic(end, { ...end, velocity: [0, 0] })],
  [/curvatures must be finite/, () => ph.hermiteSeptics(end, { point: [1, 1], velocity: [0, 1] })],
  [/the rule must be/, () => ph.saturationOf(ORDINARY, 'simpson')],
  [/takes 2 to 13 nodes/, () => ph.quadratureLength(ORDINARY, 'newton-cotes', 1)],
  [/tolerance must be above 0/, () => ph.toPhSpline({ points: ORDINARY }, 0)],
  [/cannot hold a tolerance/, () => ph.toPhSpline({ points: ORDINARY }, 1e-15)],
  [/weight must be above 0/, () => ph.toPhSpline({ points: CUBICS.b, weights: [1, -1, 1, 1] }, 1)],
  [/never fall/, () => ph.toPhSpline({ points: CUBICS.b, knots: [0, 0, 2, 1, 3, 3] }, 1)],
  [/breaks the curve/, () => ph.toPhSpline({ points: zigzag, knots: [0, 0, 0, 1, 1, 1, 2, 2, 2] }, 1)],
  [/rounding allows no bounds/, () => ph.lengthBounds(ORDINARY, 1e-16)],
  [/needs a cubic/, () => ph.encloseArc(ORDINARY, 4)],
  [/a cusp/, () => ph.encloseOffset(pointsOf('0,0 2,2 0,2 2,0'), 1, 0.01)],
])('gives the cause %s', (cause, work) => expectCause(work, cause));
