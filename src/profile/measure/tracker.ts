import type { Vec3 } from '../../math/vector.js';

/** A vertex of a polyline. `feed` and `line` belong to the segment that ends here. */
export interface Waypoint {
  readonly point: Vec3;
  /** The fourth coordinate, as in a `Sample`. */
  readonly arc?: number;
  readonly feed: number;
  readonly line: number;
  /** Whether the machine is meant to wait here. */
  readonly rests?: boolean;
  /** How far the tool may stray from the segment before that counts as a deviation. */
  readonly slack?: number;
  /** The segment's `S` value, and whether it leaves no mark. */
  readonly power?: number;
  readonly isDark?: boolean;
}

/** The coordinates of a point. */
const SIZE = 4;
/** Bounds the memory and the work for each point, whatever the path. A power of two. */
const CAPACITY = 4096;
/** How many segments ahead to look for a tool that has left the path. */
const SEARCH = 64;

/**
 * Follows motion along a polyline, in order, and measures how far each strays from the other.
 *
 * It holds only the stretch of path that the tool can have reached: its front grows while it stays within reach of the
 * tool, and its rear is pulled after the tool. So a path that crosses or retraces itself is not confused with itself,
 * and a pass that the tool leaves out counts even where another pass covers it.
 */
export class PathTracker<Point extends Waypoint = Waypoint> {
  /** The waypoint that ends the segment on which the tool is. */
  target: Point;
  /** Whether the tool is at a waypoint where it is meant to wait. */
  resting = false;
  /** From the nearest point of the path to the tool. */
  readonly offset = new Float64Array(SIZE);

  readonly #path: Iterator<Point>;
  readonly #capture: number;
  /** Rings that hold the waypoints from `#rear` up to `#read`. The stretch in reach ends at `#front`. */
  readonly #waypoints: Point[] = [];
  readonly #points = new Float64Array(SIZE * CAPACITY);
  /** The square of the nearest that the motion has come to each waypoint. */
  readonly #misses = new Float64Array(CAPACITY);
  #rear = 0;
  #front = 0;
  #read = 0;
  /** The tool's place, and then the one before it. */
  readonly #tool = new Float64Array(2 * SIZE);
  #offPath = 0;
  /** The largest slack of the segments in reach. */
  #slack = 0;
  /** The square of the largest deviation that has not been taken yet. */
  #worst = 0;

  /** `capture` is the distance within which the tool is sure to be on the path. The tool starts on the first waypoint. */
  constructor(path: Iterable<Point>, capture: number) {
    this.#path = path[Symbol.iterator]();
    this.#capture = capture;
    this.#readTo(0);
    this.target = this.#waypoints[0];
    this.#tool.set(this.#points.subarray(0, SIZE));
    this.#misses[0] = 0;
  }

  moveTo(x: number, y: number, z: number, arc: number): void {
    const tool = this.#tool;
    for (let axis = 0; axis < SIZE; axis++) tool[axis + SIZE] = tool[axis];
    tool[0] = x;
    tool[1] = y;
    tool[2] = z;
    tool[3] = arc;
    const reach = this.#capture + Math.sqrt(gap(tool, 0, tool, SIZE)) + 2 * (this.#offPath + this.#slack);
    while (gap(tool, 0, this.#points, at(this.#front)) <= reach ** 2 && this.#readTo(this.#front + 1)) this.#front++;
    this.#locate();
    if (this.#offPath > this.#capture) this.#search();
    this.#worst = Math.max(this.#worst, this.#offPath ** 2);
    this.#pullRear(Math.max(reach, this.#offPath));
  }

  /** The largest deviation, either way, found since the last call. */
  takeDeviation(): number {
    const worst = this.#worst;
    this.#worst = 0;
    return Math.sqrt(worst);
  }

  /** Ends the motion: what is left of the path counts as missed. Gives the distance from the tool to the path's end. */
  finish(): number {
    while (this.#readTo(this.#rear + 1)) this.#dropRear();
    const { point, arc = 0 } = this.#waypoints[slot(this.#rear)];
    this.#dropRear();
    return Math.hypot(...[...point, arc].map((value, axis) => value - this.#tool[axis]));
  }

  /** Reads the path as far as a waypoint, unless the path ends first or the rings are full. */
  #readTo(index: number): boolean {
    for (; this.#read <= index; this.#read++) {
      if (this.#read - this.#rear === CAPACITY) return false;
      const { done, value } = this.#path.next();
      if (done) return false;
      this.#waypoints[slot(this.#read)] = value;
      this.#points.set(value.point, at(this.#read));
      this.#points[at(this.#read) + 3] = value.arc ?? 0;
      this.#misses[slot(this.#read)] = gap(this.#tool, 0, this.#points, at(this.#read));
    }
    return true;
  }

  /** Finds the nearest segment in reach, and notes how near the tool's last move came to each waypoint. */
  #locate(): void {
    const [tool, points] = [this.#tool, this.#points];
    const capture = this.#capture ** 2;
    let nearest = gap(tool, 0, points, at(this.#rear));
    let nearestEnd = this.#rear;
    this.#slack = 0;
    let bestScore = Number.POSITIVE_INFINITY;
    this.resting = nearest <= capture && this.#waypoints[slot(this.#rear)].rests === true;
    for (let index = this.#rear + 1; index <= this.#front; index++) {
      const waypoint = this.#waypoints[slot(index)];
      const miss = segmentGap(points, at(index), tool, SIZE, 0);
      if (miss < this.#misses[slot(index)]) this.#misses[slot(index)] = miss;
      if (waypoint.rests && miss <= capture) this.resting = true;
      const { slack = 0 } = waypoint;
      const off = beyond(segmentGap(tool, 0, points, at(index - 1), at(index)), slack);
      this.#slack = Math.max(this.#slack, slack);
      if (off < nearest) {
        nearest = off;
        nearestEnd = index;
      }
      // Where the path turns back on itself, only the direction tells its two passes apart.
      const score = agreement(tool, points, at(index - 1), at(index)) < 0 ? off + capture : off;
      if (score > bestScore) continue;
      bestScore = score;
      this.target = waypoint;
    }
    this.#offPath = Math.sqrt(nearest);
    const [from, to] = [at(Math.max(this.#rear, nearestEnd - 1)), at(nearestEnd)];
    const share = shareAlong(tool, 0, points, from, to);
    for (let axis = 0; axis < SIZE; axis++)
      this.offset[axis] = tool[axis] - points[from + axis] - share * (points[to + axis] - points[from + axis]);
    if (this.#waypoints[slot(nearestEnd)].slack) this.offset.fill(0);
  }

  /** Looks ahead for a tool that has cut off a part of the path. */
  #search(): void {
    for (let index = this.#front + 1; index <= this.#front + SEARCH && this.#readTo(index); index++) {
      if (segmentGap(this.#tool, 0, this.#points, at(index - 1), at(index)) > this.#capture ** 2) continue;
      this.#front = index;
      this.#locate();
      return;
    }
  }

  #pullRear(reach: number): void {
    const [tool, points] = [this.#tool, this.#points];
    if (this.#read - this.#rear === CAPACITY) this.#dropRear();
    while (this.#rear + 1 < this.#front && segmentGap(tool, 0, points, at(this.#rear), at(this.#rear + 1)) > reach ** 2)
      this.#dropRear();
    if (this.#rear >= this.#front) return;
    const [from, to] = [at(this.#rear), at(this.#rear + 1)];
    const share = shareAlong(tool, 0, points, from, to) - reach / Math.sqrt(gap(points, from, points, to));
    if (!(share > 0)) return;
    this.#settle(this.#rear);
    for (let axis = 0; axis < SIZE; axis++) points[from + axis] += share * (points[to + axis] - points[from + axis]);
  }

  #dropRear(): void {
    this.#settle(this.#rear++);
    this.#front = Math.max(this.#front, this.#rear);
  }

  /** Counts a waypoint that the tool has left behind, once. */
  #settle(index: number): void {
    const after = index + 1 < this.#read ? this.#waypoints[slot(index + 1)].slack : 0;
    const slack = Math.min(this.#waypoints[slot(index)].slack ?? 0, after ?? 0);
    this.#worst = Math.max(this.#worst, beyond(this.#misses[slot(index)], slack));
    this.#misses[slot(index)] = 0;
  }
}

const slot = (index: number): number => index & (CAPACITY - 1);
const at = (index: number): number => SIZE * slot(index);

// A point is named by its array and the offset of its x. Gaps are squared distances.

function gap(a: Float64Array, i: number, b: Float64Array, k: number): number {
  return (a[i] - b[k]) ** 2 + (a[i + 1] - b[k + 1]) ** 2 + (a[i + 2] - b[k + 2]) ** 2 + (a[i + 3] - b[k + 3]) ** 2;
}

/** What is left of a gap beyond some slack. */
const beyond = (gap: number, slack: number): number => (slack > 0 ? Math.max(0, Math.sqrt(gap) - slack) ** 2 : gap);

/** How far along the segment of `ends` its nearest point to `p[i]` lies, from 0 to 1. */
function shareAlong(p: Float64Array, i: number, ends: Float64Array, from: number, to: number): number {
  let along = 0;
  for (let axis = 0; axis < SIZE; axis++)
    along += (p[i + axis] - ends[from + axis]) * (ends[to + axis] - ends[from + axis]);
  return along > 0 ? Math.min(1, along / gap(ends, from, ends, to)) : 0;
}

function segmentGap(p: Float64Array, i: number, ends: Float64Array, from: number, to: number): number {
  const share = shareAlong(p, i, ends, from, to);
  let sum = 0;
  for (let axis = 0; axis < SIZE; axis++)
    sum += (ends[from + axis] + share * (ends[to + axis] - ends[from + axis]) - p[i + axis]) ** 2;
  return sum;
}

/** The dot product of the tool's last move and a segment. */
function agreement(tool: Float64Array, ends: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let axis = 0; axis < SIZE; axis++)
    sum += (tool[axis] - tool[axis + SIZE]) * (ends[to + axis] - ends[from + axis]);
  return sum;
}
