import type { FeedLaw } from '../../job/feed-law.js';
import type { RationalBezier } from '../../math/rational.js';
import type { Vec3 } from '../../math/vector.js';
import type { Analysis } from '../../ph/analysis.js';
import type { PhCurve } from '../../ph/curve.js';

/** The fields that docs/ph.md lists. What a curve does not have is null, and what was not asked for is left out. */
export function jsonOf(analysis: Analysis, dimension: number): object {
  const { points, ph, planar, polygon, steps, offsets, spline, interpolants } = analysis;
  const cut = (point: Vec3): number[] => point.slice(0, dimension);
  const rational = ({ points, weights }: RationalBezier): object => ({ points: points.map(cut), weights });
  const piece = ({ points, speed }: PhCurve): object => ({ points: points.map(cut), speed });
  const cubic = planar?.tschirnhausen;
  return {
    isPH: ph !== undefined,
    degree: ph?.degree ?? points.length - 1,
    length: analysis.length,
    lengthBounds: analysis.lengthBounds,
    preimage: ph?.preimage ?? null,
    speed: ph?.speed ?? null,
    arcLength: ph?.arcLength ?? null,
    polygon: { isPH: polygon.isPH, residuals: polygon.residuals, ...polygon.cubic },
    saturation: Object.fromEntries(analysis.saturation.map(({ rule, nodes }) => [rule, nodes ?? null])),
    cusps: analysis.cusps,
    rationalFrame: planar?.frame ?? null,
    inflections: planar?.inflections ?? null,
    rotationIndex: planar?.rotationIndex ?? null,
    bendingEnergy: planar?.bendingEnergy ?? null,
    tschirnhausen: cubic ? { ...cubic, crunode: cut(cubic.crunode) } : null,
    steps: steps?.map(({ point }) => cut(point)),
    frames: steps?.map(({ t, frame }) => ({
      t,
      tangent: frame ? cut(frame.tangent) : null,
      normal: frame ? cut(frame.normal) : null,
      curvature: frame?.curvature ?? null,
    })),
    ...(offsets && {
      offset: offsets.exact ? rational(offsets.exact) : null,
      offsetPieces: offsets.pieces.map(rational),
      offsetEnclosure:
        offsets.enclosure?.map(({ from, to, near, far }) => ({ from, to, near: rational(near), far: rational(far) })) ??
        null,
    }),
    spline: spline?.map(piece),
    interpolants: interpolants?.map(piece),
  };
}

/** A spline as a curve file, with a piece on each line. */
export function curveFileOf(pieces: readonly PhCurve[], dimension: number, feedLaw?: FeedLaw): string {
  const lines = pieces.map(({ points }) =>
    JSON.stringify({ points: points.map((point) => point.slice(0, dimension)) }),
  );
  return `{"pieces": [\n  ${lines.join(',\n  ')}\n]${feedLaw ? `, "feedLaw": ${JSON.stringify(feedLaw)}` : ''}}\n`;
}
