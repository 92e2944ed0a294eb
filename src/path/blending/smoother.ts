import { minus, ORIGIN, type Vec4 } from '../../math/vector4.js';
import type { HermiteJet, PowerCurve } from '../../ph/hermite-c2.js';
import { CurvePoint, fitPieces, parameterAt, type ReferenceCurve } from '../fit.js';
import { type CurveSink, valueAt } from '../piece.js';
import { type BlendConstraints, type Knot, Polyline } from './polyline.js';
import type { Clamp } from './smoothing-spline.js';
import { relax } from './tube.js';

/** The number of knots that are smoothed at a time. */
const WINDOW = 1024;
/** How far, in smoothing lengths, the unknown path beyond a window still bends the curve. */
const OVERLAP = 8;
const LEAST_OVERLAP_KNOTS = 24;
/** The most knots that one piece spans. */
const LONGEST_PIECE = 32;
/** A knot whose weight is this many times its minimum may be a corner. */
const CORNER_WEIGHT = 4;

/** Smooths an unbroken polyline of any length, a window at a time, and follows the result with PH pieces. */
export class Smoother implements ReferenceCurve {
  readonly #polyline: Polyline;
  readonly #knots: readonly Knot[];
  readonly #probe = new CurvePoint();
  readonly #sink: CurveSink;
  /** The point and two derivatives that the curve must match at each end. Undefined at a stop, or if the polyline goes on. */
  #first: HermiteJet | undefined;
  #last: HermiteJet | undefined;

  constructor(sink: CurveSink, hasW: boolean) {
    this.#polyline = new Polyline(hasW);
    this.#knots = this.#polyline.knots;
    this.#sink = sink;
  }

  /** Starts the polyline at a point. The curve starts there from rest, or else in motion on a jet of unit speed nearby. */
  begin(point: Vec4, constraints: BlendConstraints, jet?: HermiteJet): void {
    this.#polyline.begin(point, constraints);
    this.#first = jet;
    this.#last = undefined;
    const knot = this.#knots[0];
    [knot.ex, knot.ey, knot.ez, knot.ew] = minus(jet?.point ?? point, point);
    if (jet) [knot.gx, knot.gy, knot.gz, knot.gw] = jet.first;
  }

  lineTo(to: Vec4, constraints: BlendConstraints, line: number, power: number, jobFeed: number): void {
    this.#polyline.lineTo(to, constraints, line, power, jobFeed);
    if (this.#polyline.count < WINDOW) return;
    this.#relax(undefined);
    const { count } = this.#polyline;
    const horizon = this.#knots[count - 1].u - OVERLAP * constraints.smoothingLength;
    let last = count - LEAST_OVERLAP_KNOTS;
    while (last > count / 2 && this.#knots[last].u > horizon) last--;
    this.#follow(last, false);
    this.#first = this.jetAt(last);
    this.#polyline.advance(last);
  }

  /** Ends at rest on the polyline's end, or else in motion on a jet of unit speed nearby. */
  finish(jet?: HermiteJet): void {
    this.#polyline.finish();
    const knot = this.#knots[this.#polyline.count - 1];
    this.#last = jet;
    const offset = jet ? minus(jet.point, [knot.x, knot.y, knot.z, knot.w]) : ORIGIN;
    this.#relax({ offset, slope: jet && minus(jet.first, [knot.tx, knot.ty, knot.tz, knot.tw]) });
    [knot.ex, knot.ey, knot.ez, knot.ew] = offset;
    this.#follow(this.#polyline.count - 1, !jet);
  }

  locate(place: number, probe: CurvePoint): void {
    const index = Math.ceil(place);
    const b = this.#knots[index];
    const a = this.#knots[Math.max(0, index - 1)];
    const h = b.u - a.u;
    const s = index - place;
    const t = 1 - s;
    const p = (h * h * s * (s * s - 1)) / 6;
    const q = (h * h * t * (t * t - 1)) / 6;
    probe.u = b.u - s * h;
    probe.x = s * (a.x + a.ex) + t * (b.x + b.ex) + p * a.ax + q * b.ax;
    probe.y = s * (a.y + a.ey) + t * (b.y + b.ey) + p * a.ay + q * b.ay;
    probe.z = s * (a.z + a.ez) + t * (b.z + b.ez) + p * a.az + q * b.az;
    // In this form a w that stands still comes out exactly, so the piece is seen not to turn.
    probe.w = b.w + b.ew + s * (a.w + a.ew - (b.w + b.ew)) + p * a.aw + q * b.aw;
  }

  jetAt(place: number): HermiteJet {
    if (place === 0 && this.#first) return this.#first;
    if (place === this.#polyline.count - 1 && this.#last) return this.#last;
    const index = Math.ceil(place);
    const b = this.#knots[index];
    const a = this.#knots[Math.max(0, index - 1)];
    const s = index - place;
    const second: Vec4 = [
      b.ax + s * (a.ax - b.ax),
      b.ay + s * (a.ay - b.ay),
      b.az + s * (a.az - b.az),
      b.aw + s * (a.aw - b.aw),
    ];
    const half = (s * (b.u - a.u)) / 2;
    const first: Vec4 = [
      b.tx + b.gx - half * (b.ax + second[0]),
      b.ty + b.gy - half * (b.ay + second[1]),
      b.tz + b.gz - half * (b.az + second[2]),
      b.tw + b.gw - half * (b.aw + second[3]),
    ];
    const probe = this.#probe;
    this.locate(place, probe);
    return { point: [probe.x, probe.y, probe.z, probe.w], first, second };
  }

  #relax(end: Clamp | undefined): void {
    relax(this.#polyline, this.#first !== undefined, end);
  }

  /** Fits pieces up to the knot `last`. They break at corners, and wherever the feed or the tolerance changes. */
  #follow(last: number, stops: boolean): void {
    const knots = this.#knots;
    const emit = (curve: PowerCurve, from: number, to: number): void =>
      this.#emit(curve, from, to, stops && to === last);
    for (let from = 0, to = 1; to <= last; to++) {
      const knot = knots[to];
      const breaks =
        to === last || knot.constraints !== knots[to + 1].constraints || isCorner(knots[to - 1], knot, knots[to + 1]);
      if (!breaks) continue;
      const parts = Math.ceil((to - from) / LONGEST_PIECE);
      const placeOf = (part: number): number => from + Math.round(((to - from) * part) / parts);
      for (let part = 0; part < parts; part++)
        fitPieces(this, placeOf(part), placeOf(part + 1), knot.constraints.budget.fit, emit);
      from = to;
    }
  }

  #emit(curve: PowerCurve, from: number, to: number, stops: boolean): void {
    const origin = parameterAt(this, from);
    const span = parameterAt(this, to) - origin;
    const last = Math.ceil(to);
    const spans: number[] = [];
    let t = 0;
    for (let i = Math.floor(from) + 1; i <= last; i++) {
      const { u, ex, ey, ez, ew, tx, ty, tz, tw, line, power, jobFeed } = this.#knots[i];
      const next = this.#knots[i + 1];
      if (i < last && line === next.line && power === next.power && jobFeed === next.jobFeed) continue;
      // The curve may have slid along the polyline, and a move ends where the curve passes nearest to its end.
      const slide =
        i < last ? (ex * (tx + next.tx) + ey * (ty + next.ty) + ez * (tz + next.tz) + ew * (tw + next.tw)) / 2 : 0;
      t = Math.max(t, Math.min(1, (u - slide - origin) / span));
      spans.push(valueAt(curve.arc, t), line, power, jobFeed);
    }
    const { budget, feed } = this.#knots[last].constraints;
    this.#sink(curve, budget, feed, spans, stops);
  }
}

/** Where the curve touches the tube's wall, its third derivative jumps. One polynomial cannot follow that. */
function isCorner(before: Knot, knot: Knot, after: Knot): boolean {
  if (knot.weight < CORNER_WEIGHT * knot.minWeight) return false;
  const force = knot.weight * knot.deviation;
  return force > before.weight * before.deviation && force >= after.weight * after.deviation;
}
