// Feeds that hold the removal rate along a wall. The stock is a layer of even depth on the finished wall, and the cutter
// removes, for each mm of its path, the width of its leading half that is in that layer. Where the curvature κ is steady
// that width is δ(1 + κ(d − δ/2)). Unlike the formula, it also rises ahead of a bend or a corner, as the load does.
import { roughLengthOf } from '../../geometry/extent.js';
import { type Segment, turnBetween } from '../../geometry/segment.js';
import { type Blending, type Instruction, isMove, type Job, type Move, type Setup } from '../../job/job.js';
import { withInstructions } from '../../job/relay.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, minus, type Vec3 } from '../../math/vector.js';
import { LEAST_TOLERANCE } from '../budget.js';
import { compensate } from './compensate.js';
import { partOf, pointOn } from './parts.js';

export interface RemovalOptions {
  /** The radial depth of cut, in mm. */
  readonly depth: number;
  /** How far the feed may rise where the cutter takes less, in mm/s. Without it, the programmed feed is the most. */
  readonly maxFeed?: number;
}

/** The stock is a row of discs on the wall, this many depths apart. Their scallops take 0.5% of the depth at most. */
const DISC_SPACING = 0.2;
/** The feeds that are used lie this factor apart, counted from the programmed one. A move is split where they change. */
const FEED_STEP = 1.02;
/** In steps. The feed stays until it is off by this much, so that the scallops do not make it flicker. */
const HYSTERESIS = 0.75;
/** The feed is worked out at most this many times over a length of one cutter radius. */
const PROBES_PER_RADIUS = 50;
/** A path error changes the cut's depth. So a wall's tolerance is `ofDepth` of that, and at least `least` of its own. */
const TOLERANCE_SHARE = { ofDepth: 1 / 200, least: 1 / 5 };
/** The thinnest cut, in cutter radii. The work grows as the cut thins. */
const LEAST_DEPTH = 1 / 500;

/** A place of the cutter's centre, and the point at which it touches the wall. */
interface Contact {
  readonly t: number;
  /** The length of path from the start of the wall. */
  readonly length: number;
  readonly centre: Vec3;
  readonly heading: Vec3;
  readonly wall: Vec3;
}

/** The feed at a parameter of a move, as a power of `FEED_STEP` times the programmed one. */
interface FeedProbe {
  readonly t: number;
  readonly steps: number;
}

/** A job whose cutter is compensated, with the moves along its walls split and given their feeds. */
export function withConstantRemoval(job: Job, options: RemovalOptions, machine: Machine): Job {
  let warnings: string[] = [];
  function* instructions(setup?: Setup): Generator<Instruction> {
    const pacer = new RemovalPacer(options, job.name, machine.tolerance);
    warnings = [];
    for (const instruction of compensate(job.instructions(setup), job.name, machine.tolerance))
      yield* pacer.add(instruction);
    yield* pacer.flush();
    const cause = 'no cut runs under G41, G42 or --kerf, so --constant-removal changes nothing.';
    if (!pacer.hasMetWall) warnings = [new Refusal(job.name, undefined, cause).message];
  }
  return withInstructions(job, instructions, () => warnings);
}

/** Holds each move along a wall back until the stock that the cutter can reach from it is known. */
class RemovalPacer {
  hasMetWall = false;
  /** As the job has set it. */
  #blending: Blending = { kind: 'blending', line: 1, exactStop: false };
  /** The waiting moves, each with the number of its contacts, and those contacts in one list. */
  readonly #waiting: { readonly move: Move; readonly count: number }[] = [];
  readonly #contacts: Contact[] = [];
  #offset = 0;

  constructor(
    private readonly options: RemovalOptions,
    private readonly file: string,
    private readonly tolerance: number,
  ) {}

  /** How far ahead along the path the stock counts. */
  get #lookAhead(): number {
    return 2 * (Math.abs(this.#offset) + this.options.depth);
  }

  *add(instruction: Instruction): Generator<Instruction> {
    const offset = (isMove(instruction) && instruction.feed < Infinity && instruction.wallOffset) || 0;
    if (offset !== this.#offset) {
      yield* this.flush();
      yield this.#blendingAt(instruction.line, offset !== 0);
    }
    this.#offset = offset;
    if (instruction.kind === 'blending') this.#blending = instruction;
    if (offset === 0 || !isMove(instruction)) {
      yield instruction;
      return;
    }
    this.#checkDepth(instruction.line);
    this.hasMetWall = true;
    const contacts = this.#contacts;
    const before = contacts.length;
    for (const contact of this.#contactsOf(instruction)) contacts.push(contact);
    this.#waiting.push({ move: instruction, count: contacts.length - before });
    const { length } = contacts[contacts.length - 1];
    while (contacts[this.#waiting[0].count - 1].length + this.#lookAhead < length) yield* this.#release();
  }

  *flush(): Generator<Instruction> {
    while (this.#waiting.length > 0) yield* this.#release();
  }

  #checkDepth(line: number): void {
    const [radius, { depth }] = [Math.abs(this.#offset), this.options];
    if (depth >= LEAST_DEPTH * radius && depth <= 2 * radius) return;
    const range = [LEAST_DEPTH, 2].map((share) => Number((share * radius).toPrecision(4))).join(' to ');
    throw new Refusal(this.file, line, `for this cutter, --constant-removal takes a radial depth from ${range} mm.`);
  }

  /** The contacts around the corner before the move, and then along it. The middle of a long line or arc needs none. */
  #contactsOf(move: Move): Contact[] {
    const [offset, spacing, last] = [this.#offset, DISC_SPACING * this.options.depth, this.#contacts.at(-1)];
    const contactOf = (t: number, length: number, centre: Vec3, heading: Vec3): Contact => {
      const wall: Vec3 = [centre[0] - offset * heading[1], centre[1] + offset * heading[0], 0];
      return { t, length, centre, heading, wall };
    };
    const contacts: Contact[] = [];
    const [start, heading] = [last?.length ?? 0, headingAt(move, 0)];
    const turn = last ? turnBetween(last.heading, heading) : 0;
    const steps = Math.ceil(Math.abs(turn * offset) / spacing);
    for (let k = Math.max(0, steps - 1); k >= 0; k--) {
      const angle = Math.atan2(heading[1], heading[0]) - (turn * k) / (steps || 1);
      contacts.push(contactOf(0, start, move.from, [Math.cos(angle), Math.sin(angle), 0]));
    }
    const size = roughLengthOf(move);
    const margin = move.kind === 'spline' ? 1 : this.#lookAhead / size;
    for (let step = spacing / size, latest = contacts[contacts.length - 1]; latest.t < 1; ) {
      const skips = latest.t > margin && latest.t < 1 - margin;
      const t = skips ? 1 - margin : Math.min(1, latest.t + step);
      const centre = pointOn(move, t);
      const length = latest.length + (skips ? (t - latest.t) * size : distance(latest.centre, centre));
      const next = contactOf(t, length, centre, headingAt(move, t));
      const gap = Math.max(length - latest.length, distance(latest.wall, next.wall));
      if (!skips) step = Math.max(1e-9, (t - latest.t) * Math.min(2, (0.9 * spacing) / gap));
      if (!skips && gap > spacing && step > 1e-9) continue;
      contacts.push(next);
      latest = next;
    }
    return contacts;
  }

  *#release(): Generator<Instruction> {
    const [{ move, count }] = this.#waiting.splice(0, 1);
    const parts = partsOf(move, this.#probesOf(move, count), Math.max(move.feed, this.options.maxFeed ?? 0));
    this.#contacts.splice(0, count);

    // The joints that splitting makes are no corners, so an exact stop does not hold at them.
    const blending = this.#blendingAt(move.line, true);
    if (parts.length > 1 && blending.exactStop) {
      yield* [{ ...blending, exactStop: false }, ...parts.slice(0, -1), blending, parts[parts.length - 1]];
    } else yield* parts;
  }

  #blendingAt(line: number, isOnWall: boolean): Blending {
    if (!isOnWall) return { ...this.#blending, line };
    const { exactStop, tolerance: own = this.tolerance } = this.#blending;
    const wanted = Math.max(TOLERANCE_SHARE.ofDepth * this.options.depth, TOLERANCE_SHARE.least * own);
    const tolerance = Math.max(LEAST_TOLERANCE, Math.min(own, wanted));
    return { kind: 'blending', line, exactStop: exactStop || own < LEAST_TOLERANCE, tolerance };
  }

  /** The feeds along the first waiting move, which has `count` contacts. */
  #probesOf(move: Move, count: number): FeedProbe[] {
    const [contacts, radius, { depth, maxFeed = 0 }] = [this.#contacts, Math.abs(this.#offset), this.options];
    const probes: FeedProbe[] = [];
    let probed = -Infinity;
    for (let k = contacts.findLastIndex(({ t }, index) => index < count && t === 0); k < count; k++) {
      const { t, length } = contacts[k];
      if (k < count - 1 && contacts[k + 1].length - probed < radius / PROBES_PER_RADIUS) continue;
      probed = length;
      // Far from the end of a line or an arc, the stock ahead is as it was at the start.
      if (t > 0 && move.kind !== 'spline' && (1 - t) * roughLengthOf(move) > 1.001 * this.#lookAhead) continue;
      const horizon = length + this.#lookAhead;
      // Where the wall ends the stock may well go on, so the feed does not rise there.
      const most = contacts[contacts.length - 1].length < horizon ? 1 : Math.max(1, maxFeed / move.feed);
      const factor = Math.min(most, depth / engagedWidthOf(contacts, k, horizon, radius, depth));
      probes.push({ t, steps: Math.log(factor) / Math.log(FEED_STEP) });
    }
    return probes;
  }
}

/** Splits a move wherever the feed, interpolated between the probes, comes nearer to another step. */
function partsOf(move: Move, probes: readonly FeedProbe[], maxFeed: number): Move[] {
  const parts: Move[] = [];
  let [from, steps] = [0, Math.round(probes[0].steps)];
  const endPart = (to: number): void => {
    if (to <= from) return;
    parts.push({ ...move, ...raisedPartOf(move, from, to), feed: Math.min(maxFeed, move.feed * FEED_STEP ** steps) });
    from = to;
  };
  for (let k = 1; k < probes.length; k++) {
    const [a, b] = [probes[k - 1], probes[k]];
    while (Math.abs(b.steps - steps) > HYSTERESIS) {
      const way = Math.sign(b.steps - steps);
      endPart(a.t + (b.t - a.t) * Math.max(0, (steps + way / 2 - a.steps) / (b.steps - a.steps)));
      steps += way;
    }
  }
  endPart(1);
  return parts;
}

/** The width, across the direction of travel, of the parts of the cutter's leading half that are in the stock. */
function engagedWidthOf(
  contacts: readonly Contact[],
  index: number,
  horizon: number,
  radius: number,
  depth: number,
): number {
  const { centre, heading, wall: touched } = contacts[index];
  const [acrossX, acrossY] = [(touched[0] - centre[0]) / radius, (touched[1] - centre[1]) / radius];
  // Angles count from the point that touches the wall, through the front at π/2.
  const arcs: [from: number, to: number][] = [];
  for (let k = index; k < contacts.length && contacts[k].length <= horizon; k++) {
    const [x, y] = [contacts[k].wall[0] - centre[0], contacts[k].wall[1] - centre[1]];
    const squared = x * x + y * y;
    if (squared >= (radius + depth) ** 2) continue;
    const half = Math.acos(Math.max(-1, (squared + radius ** 2 - depth ** 2) / (2 * radius * Math.sqrt(squared))));
    const middle = Math.PI / 2 + Math.atan2(-x * acrossX - y * acrossY, x * heading[0] + y * heading[1]);
    arcs.push([middle - half, Math.min(Math.PI, middle + half)]);
  }
  let [width, reached] = [0, 0];
  for (const [from, to] of arcs.sort((a, b) => a[0] - b[0])) {
    if (to <= Math.max(from, reached)) continue;
    width += radius * (Math.cos(Math.max(from, reached)) - Math.cos(to));
    reached = to;
  }
  return width;
}

/** The unit direction of travel seen from above, by a central difference. */
function headingAt(segment: Segment, t: number): Vec3 {
  const step = segment.kind === 'line' ? 1 : 1e-5;
  const [x, y] = minus(pointOn(segment, Math.min(1, t + step)), pointOn(segment, Math.max(0, t - step)));
  const size = Math.hypot(x, y) || 1;
  return [x / size, y / size, 0];
}

/** A part of a move that may ramp. The centre of a helix lies at the height of its start. */
function raisedPartOf(move: Segment, from: number, to: number): Segment {
  const part = partOf(move, from, to);
  return part.kind === 'arc' ? { ...part, centre: [part.centre[0], part.centre[1], part.from[2]] } : part;
}
