import { type HermiteJet, hermiteC2, type PowerCurve } from '../ph/hermite-c2.js';
import { straight } from './piece.js';

/** A point of a guide, and the parameter there that its jets' derivatives refer to. */
export class CurvePoint {
  x = Number.NaN;
  y = Number.NaN;
  z = Number.NaN;
  u = Number.NaN;
}

/** A C² curve to be followed. Its places are numbered so that nothing much happens between two whole numbers. */
export interface ReferenceCurve {
  /** Writes the point and its parameter into `probe`, which spares the fit an allocation for each. */
  locate(place: number, probe: CurvePoint): void;
  jetAt(place: number): HermiteJet;
}

export type FitSink = (curve: PowerCurve, from: number, to: number) => void;

const LEAST_PROBES = 8;
/** The gap between two probes can hide a little more than they show. */
const PROBE_MARGIN = 0.9;
/** A straight line strays less than this from any guide this short, in mm. Only a cusp is halved so far. */
const SHORTEST_SPAN = 1e-8;

/** Follows a guide between two places by PH curves that join C², halving until each lies within `tolerance` of it. */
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
  { position }: PowerCurve,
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
    if (!((x - probe.x) ** 2 + (y - probe.y) ** 2 + (z - probe.z) ** 2 <= tolerance * tolerance)) return false;
  }
  return true;
}
