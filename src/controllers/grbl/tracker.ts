import { dot, minus, norm, times, type Vec4 } from '../../math/vector4.js';
import type { Setpoints } from '../../runtime/setpoints.js';
import type { Progress } from '../controller.js';
import { scaleRotary } from '../line-lengths.js';
import type { GrblLine } from './lines.js';

/** Blocks that have left the planner, but whose steps are still queued. */
const STEPPER_BLOCKS = 10;

type Place = Pick<GrblLine, 'end' | 'time'>;

export interface TrackerOptions {
  readonly start: Vec4;
  /** The mm that a degree of A counts for. */
  readonly turnScale: number;
  readonly period: number;
  readonly plannerBlocks: number;
  /** The length of the largest step, in mm. */
  readonly step: number;
  /** How far a reported position may lie from the line being run, in mm. */
  readonly slack: number;
}

/**
 * Finds the source line that the motors have reached, by matching a reported position to the lines that can still be
 * in the controller. Where the path passes a place twice it takes the earlier pass, so that a resumed job skips nothing.
 */
export class Tracker {
  progress: Progress = { line: 0, time: 0, buffered: 0 };
  readonly #options: TrackerOptions;
  /** The first entry is a place that the motors have certainly reached. The rest are the ends of the lines sent since. */
  #places: Place[];
  /** How many of those lines the controller has accepted. */
  #accepted = 0;
  #rejected = false;
  /** When each source line begins. The first began before the first place. */
  readonly #starts = [{ time: 0, line: 0 }];

  constructor(options: TrackerOptions) {
    this.#options = options;
    this.#places = [{ end: options.start, time: 0 }];
  }

  /** Where the machine will be when all that was sent has run. */
  get end(): Vec4 {
    return this.#places[this.#places.length - 1].end;
  }

  planned({ firstTick, count, line }: Setpoints): void {
    for (let i = 0; i < count; i++) {
      if (line[i] === this.#starts[this.#starts.length - 1].line) continue;
      this.#starts.push({ time: (firstTick + i) * this.#options.period, line: line[i] });
    }
  }

  sent(move: Place): void {
    this.#places.push(move);
  }

  /** A line of the job's own may stand for any number of moves. */
  accepted(moves = 1): void {
    if (!this.#rejected) this.#accepted += moves;
  }

  /** The machine may run on past a rejected line, but the job is done only up to it. */
  rejected(): void {
    if (!this.#rejected) this.#places.length = this.#accepted + 1;
    this.#rejected = true;
  }

  /** The machine rests, and has done all up to and with this line. */
  finished({ end, time, line }: Place & Pick<GrblLine, 'line'>): void {
    this.#places = [{ end, time }];
    this.#accepted = 0;
    this.#forgetBefore(time);
    this.#starts[0].line = line || this.#starts[0].line;
    this.#reach(time);
  }

  /** Updates the progress. A report may be garbled, so only a `final` position, which was read twice, can move it back. */
  locate(position: Vec4, final = false): void {
    this.#dropFinished();
    const time = this.#timeAt(position);
    if (time !== undefined && final) this.#reach(time);
    else this.#reach(Math.max(time ?? this.#places[0].time, this.progress.time));
  }

  /** Whether the lines that have been sent can take the machine from the latest reported position to this one. */
  explains(from: Vec4, to: Vec4): boolean {
    const isClose = Math.min(norm(this.#way(from, to)), norm(this.#way(this.end, to))) <= 2 * this.#options.slack;
    return isClose || this.#timeAt(to, this.progress.time) !== undefined;
  }

  /** Whether a position is that at which all that was sent ends. */
  isAtEnd(position: Vec4): boolean {
    return norm(this.#way(position, this.end)) <= this.#options.slack;
  }

  /** In mm. */
  #way(from: Vec4, to: Vec4): Vec4 {
    return scaleRotary(minus(to, from), this.#options.turnScale);
  }

  /** The planner holds only so many blocks. A line shorter than a step may have taken none. */
  #dropFinished(): void {
    const { plannerBlocks, step } = this.#options;
    let first = this.#accepted;
    for (let blocks = 0; first > 0 && blocks < plannerBlocks + STEPPER_BLOCKS; first--) {
      if (norm(this.#way(this.#places[first].end, this.#places[first - 1].end)) >= Math.sqrt(3) * step) blocks++;
    }
    this.#drop(first);
  }

  #drop(count: number): void {
    this.#places.splice(0, count);
    this.#accepted -= count;
    this.#forgetBefore(this.#places[0].time);
  }

  #forgetBefore(time: number): void {
    this.#starts.splice(0, this.#startAt(time));
  }

  #startAt(time: number): number {
    const later = this.#starts.findIndex((start) => start.time > time + this.#options.period / 1000);
    return (later < 0 ? this.#starts.length : later) - 1;
  }

  /** The planned time of the nearest point on the first pass by a position. */
  #timeAt(position: Vec4, earliest = -Infinity): number | undefined {
    let best: { gap: number; time: number } | undefined;
    for (let i = 1; i < this.#places.length; i++) {
      const [from, to] = [this.#places[i - 1], this.#places[i]];
      const [chord, way] = [this.#way(from.end, to.end), this.#way(from.end, position)];
      const share = Math.min(1, Math.max(0, dot(way, chord) / dot(chord, chord) || 0));
      const gap = norm(minus(way, times(chord, share)));
      if (best && gap >= best.gap) break;
      const time = from.time + share * (to.time - from.time);
      if (gap <= this.#options.slack && time >= earliest) best = { gap, time };
    }
    return best?.time;
  }

  #reach(time: number): void {
    const buffered = Math.max(0, this.#places[this.#places.length - 1].time - time);
    this.progress = { line: this.#starts[this.#startAt(time)].line, time, buffered };
  }
}
