import type { Vec4 } from '../../math/vector4.js';
import type { ToleranceBudget } from '../budget.js';

/** The constraints on blending one part of the programmed path. */
export interface BlendConstraints {
  /** The tube's radius: how far the smoothed curve may deviate from the polyline. */
  readonly tube: number;
  readonly budget: ToleranceBudget;
  /** The length over which the path is smoothed where the tube leaves it free. */
  readonly smoothingLength: number;
  readonly feed: number;
}

/** A field that starts as a double stays one, so V8 never has to compile its users again. */
const DOUBLE = Number.NaN;
/** The same for a field that must be zero until it is set. */
const ZERO = -0;

/** A point of the polyline, with the smoothed curve's state there. Fields about a segment describe the one before it. */
export class Knot {
  /** The length along the polyline. */
  u = DOUBLE;
  x = DOUBLE;
  y = DOUBLE;
  z = DOUBLE;
  w = DOUBLE;
  /** The polyline's direction. */
  tx = DOUBLE;
  ty = DOUBLE;
  tz = DOUBLE;
  tw = DOUBLE;
  /** The distances back and on to the vertices that end its segment. At a vertex, `after` is 0. */
  before = DOUBLE;
  after = DOUBLE;
  /** The smoothed curve's offset e from the polyline, its slope e′ (`g`) and its second derivative (`a`). */
  ex = DOUBLE;
  ey = DOUBLE;
  ez = DOUBLE;
  ew = ZERO;
  gx = DOUBLE;
  gy = DOUBLE;
  gz = DOUBLE;
  gw = ZERO;
  ax = DOUBLE;
  ay = DOUBLE;
  az = DOUBLE;
  aw = ZERO;
  /** This point's weight in the least-squares fit, and the least that the weight may become. */
  weight = DOUBLE;
  minWeight = DOUBLE;
  /** The covariance of (e, e′) that the forward pass predicts. */
  p11 = DOUBLE;
  p12 = DOUBLE;
  p22 = DOUBLE;
  /** The deviation here, as a fraction of the tube's radius. */
  deviation = DOUBLE;
  line = 0;
  power = DOUBLE;
  jobFeed = DOUBLE;

  constructor(public constraints: BlendConstraints) {}
}

/** A segment, by its end, its direction and its length. Two instances are reused in turn, so a line allocates nothing. */
class Edge {
  x = DOUBLE;
  y = DOUBLE;
  z = DOUBLE;
  w = DOUBLE;
  tx = DOUBLE;
  ty = DOUBLE;
  tz = DOUBLE;
  tw = DOUBLE;
  length = DOUBLE;
  /** The gaps between knots at its two ends. */
  startGap = DOUBLE;
  endGap = DOUBLE;
  constraints!: BlendConstraints;
  line = 0;
  power = DOUBLE;
  jobFeed = DOUBLE;
}

/** How much the gap between knots grows for each mm away from a vertex. */
const GRADING = 0.4;
/** A corner that turns by Δt is rounded over about 12·tube/|Δt| on each side, and gets four knots there. */
const CORNER_GAP = 3;

/** A window on a polyline, cut into knots that lie closer together where it turns. */
export class Polyline {
  /** The first `count` are in use; the rest wait to be used again. */
  readonly knots: Knot[] = [];
  count = 0;
  /** The last segment gets its knots once the turn at its end is known. Before the first, it has no length. */
  #waiting = new Edge();
  #spare = new Edge();

  /** Without `hasW`, every point has a w of 0, and smoothing saves the work for it. */
  constructor(readonly hasW: boolean) {}

  begin(point: Vec4, constraints: BlendConstraints): void {
    this.count = 0;
    const knot = this.#next(constraints);
    const start = this.#waiting;
    knot.x = start.x = point[0];
    knot.y = start.y = point[1];
    knot.z = start.z = point[2];
    knot.w = start.w = point[3];
    knot.u = knot.tx = knot.ty = knot.tz = knot.tw = knot.before = knot.after = knot.weight = start.length = 0;
    start.endGap = constraints.smoothingLength;
  }

  lineTo(to: Vec4, constraints: BlendConstraints, line: number, power: number, jobFeed: number): void {
    const last = this.#waiting;
    const segment = this.#spare;
    const dx = to[0] - last.x;
    const dy = to[1] - last.y;
    const dz = to[2] - last.z;
    const dw = to[3] - last.w;
    const length = Math.sqrt(dx * dx + dy * dy + dz * dz + dw * dw);
    if (length === 0) return;
    segment.x = to[0];
    segment.y = to[1];
    segment.z = to[2];
    segment.w = to[3];
    segment.tx = dx / length;
    segment.ty = dy / length;
    segment.tz = dz / length;
    segment.tw = dw / length;
    segment.length = length;
    segment.constraints = constraints;
    segment.line = line;
    segment.power = power;
    segment.jobFeed = jobFeed;
    if (last.length > 0) last.endGap = gapAt(last, segment);
    segment.startGap = last.endGap;
    segment.endGap = constraints.smoothingLength;
    this.#cut(last);
    this.#waiting = segment;
    this.#spare = last;
  }

  finish(): void {
    this.#cut(this.#waiting);
  }

  /** Forgets the knots before `first`. */
  advance(first: number): void {
    const origin = this.knots[first].u;
    this.count -= first;
    for (let i = 0; i < this.count; i++) {
      const knot = this.knots[first + i];
      this.knots[first + i] = this.knots[i];
      this.knots[i] = knot;
      knot.u -= origin;
    }
  }

  /** Inserts a knot between each two neighbours that both lie outside the tube, so that the fit can pull there too. */
  splitOutsideTube(): void {
    for (let i = this.count - 1; i > 0; i--) {
      const [a, b] = [this.knots[i - 1], this.knots[i]];
      if (a.deviation <= 1 || b.deviation <= 1) continue;
      const half = (b.u - a.u) / 2;
      const middle = Object.assign(new Knot(b.constraints), b, {
        u: b.u - half,
        x: b.x - half * b.tx,
        y: b.y - half * b.ty,
        z: b.z - half * b.tz,
        w: b.w - half * b.tw,
        before: b.before - half,
        after: b.after + half,
        weight: b.minWeight,
      });
      this.knots.splice(i, 0, middle);
      this.count++;
    }
  }

  #cut(segment: Edge): void {
    const { length, constraints, startGap, endGap } = segment;
    const origin = this.knots[this.count - 1].u;
    for (let before = 0; before < length; ) {
      const left = length - before;
      const wanted = Math.min(
        constraints.smoothingLength,
        startGap + GRADING * before,
        (endGap + GRADING * left) / (1 + GRADING),
      );
      const gap = left < 1.4 * wanted ? left : wanted;
      before = gap === left ? length : before + gap;
      const knot = this.#next(constraints);
      const after = length - before;
      knot.u = origin + before;
      knot.tx = segment.tx;
      knot.ty = segment.ty;
      knot.tz = segment.tz;
      knot.tw = segment.tw;
      knot.x = segment.x - after * segment.tx;
      knot.y = segment.y - after * segment.ty;
      knot.z = segment.z - after * segment.tz;
      knot.w = segment.w - after * segment.tw;
      knot.before = before;
      knot.after = after;
      knot.weight = knot.minWeight = gap / (constraints.smoothingLength ** 2) ** 2;
      knot.line = segment.line;
      knot.power = segment.power;
      knot.jobFeed = segment.jobFeed;
    }
  }

  #next(constraints: BlendConstraints): Knot {
    if (this.count === this.knots.length) this.knots.push(new Knot(constraints));
    const knot = this.knots[this.count++];
    knot.constraints = constraints;
    return knot;
  }
}

/** The gap between knots at a vertex. Short segments may together make a sharp corner, so they count as one. */
function gapAt(a: Edge, b: Edge): number {
  const tube = Math.min(a.constraints.tube, b.constraints.tube);
  const dx = b.tx - a.tx;
  const dy = b.ty - a.ty;
  const dz = b.tz - a.tz;
  const dw = b.tw - a.tw;
  const turn = Math.sqrt(dx * dx + dy * dy + dz * dz + dw * dw);
  const gap = Math.min(
    (CORNER_GAP * tube) / turn,
    1.5 * a.length,
    1.5 * b.length,
    a.constraints.smoothingLength,
    b.constraints.smoothingLength,
  );
  return Math.max(tube, gap);
}
