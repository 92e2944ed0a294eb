// Everything that the library can say about one Bézier curve.
import type { Polynomial } from '../math/bernstein.js';
import { type Bezier, hodographOf, isLevel, polygonLength } from '../math/bezier.js';
import { asRational, type RationalBezier, rationalLength } from '../math/rational.js';
import { arcLength, arcLengthPolynomial, equalSteps, equalStepsByQuadrature, type Step } from './arc-length.js';
import { encloseOffset, type Interval, lengthBounds, type OffsetEnclosure } from './bounds.js';
import { CurveError, checkLevel, checkNumbers } from './checks.js';
import { evenParts, finestToleranceOf, toPhSpline } from './convert.js';
import { type CubicPolygon, cubicPolygonOf, type Tschirnhausen, tschirnhausenOf } from './cubic.js';
import type { PhCurve } from './curve.js';
import { cuspsOf } from './cusps.js';
import { bendingEnergyOf } from './energy.js';
import { type Frame, frameAt, framesOf, type RationalFrame, rationalFrameOf } from './frame.js';
import { hermiteQuintic, hermiteQuintics, hermiteSeptics } from './hermite.js';
import { type IdentifiedCurve, identify } from './identify.js';
import { offsetOf, shifted } from './offset.js';
import { isPhByPolygon, polygonResiduals } from './polygon.js';
import { canJudge, type RuleName, saturationOf } from './saturation.js';
import { inflectionsOf, type RotationIndex, rotationIndexOf } from './turning.js';

export interface Wishes {
  readonly steps?: number;
  readonly offset?: number;
  readonly convert?: boolean;
  readonly tolerance?: number;
  readonly hermite?: 5 | 7;
}

/** What a planar PH curve has in closed form. */
export interface PlanarProperties {
  readonly frame: RationalFrame;
  readonly inflections: readonly number[];
  readonly rotationIndex: RotationIndex;
  readonly bendingEnergy: number;
  readonly tschirnhausen?: Tschirnhausen;
}

export interface OffsetAnalysis {
  /** The one rational curve, where there is one. */
  readonly exact?: RationalBezier;
  /** The exact offsets of the curve's PH pieces, all with positive weights. */
  readonly pieces: readonly RationalBezier[];
  /** Only for a cubic that is not PH and has no cusp. */
  readonly enclosure?: readonly OffsetEnclosure[];
  /** Why there is no single curve. */
  readonly reason?: string;
}

export interface Analysis {
  readonly points: Bezier;
  readonly ph?: IdentifiedCurve & { readonly arcLength: Polynomial };
  readonly length: number;
  readonly lengthBounds: Interval;
  readonly polygon: { readonly isPH: boolean; readonly residuals: readonly number[]; readonly cubic?: CubicPolygon };
  /** For each rule that can judge the degree, the nodes at which it saturates, if it does. */
  readonly saturation: readonly { readonly rule: RuleName; readonly nodes?: number }[];
  readonly cusps: readonly number[];
  readonly planar?: PlanarProperties;
  readonly steps?: readonly (Step & { readonly frame?: Frame })[];
  readonly offsets?: OffsetAnalysis;
  readonly tolerance: number;
  readonly spline?: readonly PhCurve[];
  readonly interpolants?: readonly PhCurve[];
}

/** The width of the length bounds, the default tolerance, and the width of an offset's enclosure. */
const SHARES = { bounds: 1e-9, tolerance: 1e-6, enclosure: 1e-3 };

const RULES: readonly RuleName[] = ['gauss-legendre', 'newton-cotes'];

export function analyse(points: Bezier, wishes: Wishes): Analysis {
  const ph = identify(points);
  const [low, high] = lengthBounds(points, SHARES.bounds * polygonLength(points));
  // Far from the origin, a curve that counts as PH can differ from one by more than the bounds do.
  const length = Math.min(high, Math.max(low, ph ? arcLength(ph) : rationalLength(asRational(points))));
  const tolerance = wishes.tolerance ?? Math.max(SHARES.tolerance * length, finestToleranceOf(points));
  return {
    points,
    ph: ph && { ...ph, arcLength: arcLengthPolynomial(ph) },
    length,
    lengthBounds: [low, high],
    polygon: {
      isPH: isPhByPolygon(points),
      residuals: polygonResiduals(points),
      cubic: isPlanarCubic(points) ? cubicPolygonOf(points) : undefined,
    },
    saturation: RULES.filter((rule) => canJudge(rule, points.length - 1)).map((rule) => ({
      rule,
      nodes: saturationOf(points, rule),
    })),
    cusps: cuspsOf(points).map(({ t }) => t),
    planar: ph && planarPropertiesOf(ph),
    steps: wishes.steps === undefined ? undefined : stepsOf(points, ph, wishes.steps),
    offsets: wishes.offset === undefined ? undefined : offsetsOf(points, ph, wishes.offset, tolerance),
    tolerance,
    spline: wishes.convert ? toPhSpline({ points }, tolerance) : undefined,
    interpolants: wishes.hermite && interpolantsOf(points, wishes.hermite),
  };
}

const isPlanarCubic = (points: Bezier): boolean => points.length === 4 && isLevel(points);

function planarPropertiesOf({ points, preimage, degree }: IdentifiedCurve): PlanarProperties | undefined {
  if (preimage.kind !== 'complex') return undefined;
  return {
    frame: rationalFrameOf(preimage),
    inflections: inflectionsOf(preimage),
    rotationIndex: rotationIndexOf(preimage),
    bendingEnergy: bendingEnergyOf(preimage),
    tschirnhausen: degree === 3 && preimage.w.length === 1 ? tschirnhausenOf(points) : undefined,
  };
}

function stepsOf(points: Bezier, ph: PhCurve | undefined, count: number): Analysis['steps'] {
  const frameOf = framesOf(points);
  const steps = ph ? equalSteps(ph, count) : equalStepsByQuadrature(points, count);
  return steps.map((step) => ({ ...step, frame: frameOf(step.t) }));
}

/** The result of `work`, or the cause that it gives for having none. */
function attempt<T>(work: () => T): { result?: T; reason?: string } {
  try {
    return { result: work() };
  } catch (error) {
    if (error instanceof CurveError) return { reason: error.message };
    throw error;
  }
}

function offsetsOf(points: Bezier, ph: PhCurve | undefined, distance: number, tolerance: number): OffsetAnalysis {
  checkLevel('an offset', points);
  checkNumbers('the distance', [distance]);
  const pieces = toPhSpline({ points }, tolerance)
    .flatMap((piece) => evenParts(piece, tolerance))
    .map((piece) => shifted(piece.points, hodographOf(piece.points), piece.speed, distance));
  if (ph) {
    const { result, reason } = attempt(() => offsetOf(ph, distance));
    return { exact: result, pieces, reason };
  }
  const enclosure = attempt(() => encloseOffset(points, distance, SHARES.enclosure * Math.abs(distance))).result;
  return { pieces, enclosure, reason: 'the curve is not PH' };
}

function interpolantsOf(points: Bezier, degree: 5 | 7): PhCurve[] {
  const hodograph = hodographOf(points);
  const [start, end] = [0, 1].map((t) => ({ ...frameAt(points, t), velocity: hodograph[t * (hodograph.length - 1)] }));
  if (degree === 7) {
    checkLevel('interpolation at degree 7', points);
    return hermiteSeptics(start, end);
  }
  return isLevel(points) ? hermiteQuintics(start, end) : [hermiteQuintic(start, end)];
}
