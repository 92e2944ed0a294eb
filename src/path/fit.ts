import { distance, type Vec3 } from '../math/vector.js';
import { hermiteC2, type Jet, type PowerCurve } from '../ph/hermite-c2.js';
import { pointAt, straight } from './piece.js';

/** A C² curve to be followed. Its places are numbered so that nothing much happens between two whole numbers. */
export interface Guide {
  /** The parameter that the jets' derivatives refer to. */
  parameterAt(place: number): number;
  pointAt(place: number): Vec3;
  jetAt(place: number): Jet;
}

export type FitSink = (curve: PowerCurve, from: number, to: number) => void;

const LEAST_PROBES = 8;
/** The gap between two probes can hide a little more than they show. */
const PROBE_MARGIN = 0.9;
/** A straight line strays less than this from any guide this short, in mm. Only a cusp is halved so far. */
const SHORTEST_SPAN = 1e-8;

/** Follows a guide between two places by PH curves that join C², halving until each lies within `tolerance` of it. */
export function fitPieces(guide: Guide, from: number, to: number, tolerance: number, sink: FitSink): void {
  const follow = (low: number, start: Jet, high: number, end: Jet): void => {
    const span = guide.parameterAt(high) - guide.parameterAt(low);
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

/** The distance at equal parameter bounds the deviation both ways. */
function staysNear(curve: PowerCurve, guide: Guide, from: number, to: number, tolerance: number): boolean {
  const origin = guide.parameterAt(from);
  const span = guide.parameterAt(to) - origin;
  const probes = Math.max(LEAST_PROBES, 2 * Math.ceil(to - from));
  for (let i = 1; i < probes; i++) {
    const place = from + ((to - from) * i) / probes;
    const gap = distance(pointAt(curve, (guide.parameterAt(place) - origin) / span), guide.pointAt(place));
    if (!(gap <= tolerance)) return false;
  }
  return true;
}
