import { checkedBezier, checkPositive, type Point, SPEED_TOLERANCE, speedSlackOf } from './checks.js';
import { degreeOf, type Preimage } from './construct.js';
import type { PhCurve } from './curve.js';
import { preimageOf } from './recover.js';
import { polynomialSpeedOf } from './speed.js';

/** A PH curve with its inner structure. */
export interface IdentifiedCurve extends PhCurve {
  readonly preimage: Preimage;
  /** The true degree, which is below that of the control polygon if the curve was degree-elevated. */
  readonly degree: number;
}

/** A curve that is straight to within this many times the slack says too little of its preimage to fix it any closer. */
const NEARLY_STRAIGHT = 1000;

/**
 * The PH curve with these control points, or undefined if they are not PH. They are if their speed is a polynomial to
 * within `tolerance` of the polygon's length, besides what rounding the coordinates can do, and a preimage confirms it.
 */
export function identify(points: readonly Point[], tolerance = SPEED_TOLERANCE): IdentifiedCurve | undefined {
  const curve = checkedBezier(points);
  checkPositive('the tolerance', tolerance);
  const slack = speedSlackOf(curve, tolerance);
  const speed = polynomialSpeedOf(curve, slack);
  if (!speed) return undefined;
  const candidate = { points: curve, speed };
  const preimage = preimageOf(candidate, slack) ?? preimageOf(candidate, NEARLY_STRAIGHT * slack);
  return preimage && { points: curve, speed, preimage, degree: degreeOf(preimage) };
}
