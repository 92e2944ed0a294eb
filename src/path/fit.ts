import { type HermiteJet, hermiteC2, type PowerCurve } from '../ph/hermite-c2.js';
import { straight, valueAt } from './piece.js';

/** A point of a reference curve, and the parameter `u` there, with respect to which its derivatives are taken. */
export class CurvePoint {
  x = Number.NaN;
  y = Number.NaN;
  z = Number.NaN;
  w = Number.NaN;
  u = Number.NaN;
}

/** A C² curve to be fitted. A `place` on it is a fractional index, and the curve is simple between two whole indices. */
export interface ReferenceCurve {
  /** Writes the point and its parameter into `probe`, which spares the fit an allocation for each. */
  locate(place: number, probe: CurvePoint): void;
  jetAt(place: number): HermiteJet;
}

export type FitSink = (curve: PowerCurve, from: number, to: number) => void;

const LEAST_PROBES = 8;
/** The error between two sample points can be a little larger than at either, so the fit aims this much lower. */
const PROBE_MARGIN = 0.9;
/** In mm. A part this short becomes a straight line. Halving gets this far only at a cusp. */
const SHORTEST_SPAN = 1e-8;

/** Fits C² PH curves to `guide` between two places, halving each part until it lies within `tolerance`. */
export function fitPieces(guide: ReferenceCurve, from: number, to: number, tolerance: number, sink: FitSink): void {
  const follow = (low: number, start: HermiteJet, high: number, end: HermiteJet): void => {
    const span = parameterAt(guide, high) - parameterAt(guide, low);
    const curve = span > SHORTEST_SPAN ? hermiteC2(start, end, span) : straight(start.point, end.point);
    if (span <= SHORTEST_SPAN || staysNear(curve, guide, low, high, PROBE_MARGIN * tolerance)) {
      sink(curve, low, high);
      return;
    }
    const middle = high - low >= 2 ? Math.round((low + high) / 2) : (low + high) / 2;
    const jet = guide.jetAt(middle);
    follow(low, start, middle, jet);
    follow(middle, jet, high, end);
  };
  follow(from, guide.jetAt(from), to, guide.jetAt(to));
}

const probe = new CurvePoint();

export function parameterAt(guide: ReferenceCurve, place: number): number {
  guide.locate(place, probe);
  return probe.u;
}

/** The distance at equal parameter bounds the deviation both ways. */
function staysNear(
  { position, w }: PowerCurve,
  guide: ReferenceCurve,
  from: number,
  to: number,
  tolerance: number,
): boolean {
  const origin = parameterAt(guide, from);
  const span = parameterAt(guide, to) - origin;
  const probes = Math.max(LEAST_PROBES, 2 * Math.ceil(to - from));
  for (let i = 1; i < probes; i++) {
    guide.locate(from + ((to - from) * i) / probes, probe);
    const t = (probe.u - origin) / span;
    let x = 0;
    let y = 0;
    let z = 0;
    for (let j = position.length - 3; j >= 0; j -= 3) {
      x = x * t + position[j];
      y = y * t + position[j + 1];
      z = z * t + position[j + 2];
    }
    const squared = (x - probe.x) ** 2 + (y - probe.y) ** 2 + (z - probe.z) ** 2 + (valueAt(w, t) - probe.w) ** 2;
    if (!(squared <= tolerance * tolerance)) return false;
  }
  return true;
}
