import { spansOf } from '../../src/math/nurbs.js';
import { rationalPointAt } from '../../src/math/rational.js';

/** The point at the knot value `u`, on the spans that the product follows. */
export function nurbsPointAt(curve, u) {
  const breaks = [...new Set(curve.knots.slice(curve.degree, curve.points.length + 1))];
  const end = breaks.findIndex((knot, k) => k > 0 && knot >= Math.min(u, breaks.at(-1)));
  return rationalPointAt(spansOf(curve)[end - 1], (u - breaks[end - 1]) / (breaks[end] - breaks[end - 1]));
}
