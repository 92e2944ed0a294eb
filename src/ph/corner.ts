/**
 * A PH curve of degree 7 that turns from one leg of a corner to the other, with no curvature at either end. The legs have
 * length 1. Its parameter runs from -1 to 1, and its polynomials are in the power basis and count from its middle.
 */
export interface CornerCurve {
  /** The coordinate along the mean direction of travel, the one towards the inside of the turn, and the arc length. */
  readonly along: number[];
  readonly across: number[];
  readonly arc: number[];
  /** The distance from the corner to the curve's middle. */
  readonly depth: number;
}

/**
 * The inner preimage coefficients as a share of the outer ones, for no turn and for a reversal. Less gives a sharper middle
 * and gentler ends. These gave the shortest times on machines whose acceleration builds up in 2 to 30 ms.
 */
const INNER_SHARE = { straight: 0.75, reversed: 0.5 };

/**
 * The preimage is the cubic with the Bernstein coefficients z̄, m·z̄, m·z and z, where z = e^(iθ/4) for a turn of θ. Two
 * neighbours with one argument give an end no curvature. Its real part u is even and its imaginary part v is odd.
 */
export function cornerCurve(cosTurn: number): CornerCurve {
  const cosHalf = Math.sqrt((1 + cosTurn) / 2);
  const sinHalf = Math.sqrt((1 - cosTurn) / 2);
  const cos = Math.sqrt((1 + cosHalf) / 2);
  const sin = sinHalf / (2 * cos);
  const m = INNER_SHARE.straight + (INNER_SHARE.reversed - INNER_SHARE.straight) * sinHalf;
  const u0 = cos * (0.25 + 0.75 * m);
  const u2 = cos - u0;
  const v1 = sin * (0.75 + 0.75 * m);
  const v3 = sin - v1;

  // The integrals of u², v² and 2uv.
  const [uu1, uu3, uu5] = [u0 * u0, (2 * u0 * u2) / 3, (u2 * u2) / 5];
  const [vv3, vv5, vv7] = [(v1 * v1) / 3, (2 * v1 * v3) / 5, (v3 * v3) / 7];
  const [uv2, uv4, uv6] = [u0 * v1, (u0 * v3 + u2 * v1) / 2, (u2 * v3) / 3];
  const k = cosHalf / (uu1 + uu3 + uu5 - vv3 - vv5 - vv7);
  return {
    along: [0, k * uu1, 0, k * (uu3 - vv3), 0, k * (uu5 - vv5), 0, -k * vv7],
    across: [0, 0, k * uv2, 0, k * uv4, 0, k * uv6, 0],
    arc: [0, k * uu1, 0, k * (uu3 + vv3), 0, k * (uu5 + vv5), 0, k * vv7],
    depth: sinHalf - k * (uv2 + uv4 + uv6),
  };
}
