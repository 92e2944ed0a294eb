// `phstep/ph`: Pythagorean-hodograph curves, for browsers and Node. docs/ph.md is its manual.
export type { Polynomial } from '../math/bernstein.js';
export type { Bezier } from '../math/bezier.js';
export type { Complex } from '../math/complex.js';
export type { Quaternion } from '../math/quaternion.js';
export type { RationalBezier } from '../math/rational.js';
export type { Vec3 } from '../math/vector.js';
export { arcLength, arcLengthPolynomial, equalSteps, type Step } from './arc-length.js';
export {
  type ArcEnclosure,
  encloseArc,
  encloseOffset,
  type Interval,
  lengthBounds,
  type OffsetEnclosure,
} from './bounds.js';
export { CurveError, type Point } from './checks.js';
export { type ComplexPreimage, cuspFactor, fromPreimage, type Preimage, type QuaternionPreimage } from './construct.js';
export { type Spline, toPhSpline } from './convert.js';
export { type CubicPolygon, cubicPolygonOf, type Tschirnhausen, tschirnhausenOf } from './cubic.js';
export { type PhCurve, splitAtCusps } from './curve.js';
export { bendingEnergyOf } from './energy.js';
export { pointOn, polynomialAt } from './evaluate.js';
export { type Frame, frameAt, type RationalFrame, rationalFrameOf } from './frame.js';
export {
  type CurvedHermiteEnd,
  type HermiteEnd,
  hermiteQuintic,
  hermiteQuintics,
  hermiteSeptics,
  type PlanarInterpolant,
} from './hermite.js';
export { type IdentifiedCurve, identify } from './identify.js';
export type { SpeedBounds } from './lift.js';
export { offsetOf } from './offset.js';
export { isPhByPolygon, polygonResiduals } from './polygon.js';
export { quadratureLength, type RuleName, saturationOf } from './saturation.js';
export { parameterAt } from './spline-by-length.js';
export { type SplineThroughOptions, splineThrough } from './spline-through.js';
export { type FeedState, type SplineTick, type StepAlongOptions, stepAlong } from './step-along.js';
export { inflectionsOf, type RotationIndex, rotationIndexOf } from './turning.js';
