import type { Vec3 } from '../../math/vector.js';
import type { ArcMove, Blending, Instruction, Move, SplineMove } from '../job.js';
import { lengthOf } from '../measure.js';
import type { Budget } from './budget.js';
import type { Coordinates } from './coordinates.js';
import type { Cursor } from './cursor.js';
import type { Modes } from './modes.js';

type Shape = Pick<ArcMove, 'kind' | 'normal' | 'centre' | 'sweep'> | Pick<SplineMove, 'kind' | SplineField>;
type SplineField = 'degree' | 'points' | 'weights' | 'knots';
type Corners = Pick<Blending, 'exactStop' | 'tolerance'>;

/** Turns what a line asks for into instructions, and holds them until they are taken. */
export class Output {
  /** The `S` value in force. */
  power = 0;
  corners: Corners = { exactStop: false };
  /** A warning that the next cut earns. */
  cutWarning: string | undefined;

  private readonly queue: Instruction[] = [];
  private added = 0;
  private taken = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly modes: Modes,
    private readonly coordinates: Coordinates,
    private readonly budget: Budget,
  ) {}

  add(instruction: Instruction): void {
    this.queue[this.added++] = instruction;
  }

  take(): Instruction | undefined {
    if (this.taken < this.added) return this.queue[this.taken++];
    this.added = this.taken = 0;
    return undefined;
  }

  rapid(to: Vec3): void {
    this.line(to, true);
  }

  cut(to: Vec3): void {
    this.line(to, false);
  }

  curve(to: Vec3, shape: Shape): void {
    const { position: from, frame } = this.coordinates;
    const move = { ...shape, line: this.cursor.line, from, to, feed: 0, power: this.power, frame };
    this.coordinates.checked(to);
    const length = lengthOf(move);
    if (length === 0) return;
    move.feed = this.feedOver(length);
    this.advance(move);
  }

  dwell(seconds: number): void {
    this.budget.spendTime(seconds);
    this.add({ kind: 'dwell', line: this.cursor.line, seconds });
  }

  setCorners(corners: Corners): void {
    if (corners.exactStop === this.corners.exactStop && corners.tolerance === this.corners.tolerance) return;
    this.corners = corners;
    this.add({ kind: 'blending', line: this.cursor.line, ...corners });
  }

  private line(to: Vec3, isRapid: boolean): void {
    const { position: from, frame } = this.coordinates;
    this.coordinates.checked(to);
    const length = Math.sqrt((to[0] - from[0]) ** 2 + (to[1] - from[1]) ** 2 + (to[2] - from[2]) ** 2);
    if (length === 0) return;
    const feed = isRapid ? Infinity : this.feedOver(length);
    this.advance({ kind: 'line', line: this.cursor.line, from, to, feed, power: this.power, frame });
  }

  private advance(move: Move): void {
    this.coordinates.position = move.to;
    this.add(move);
  }

  /** The feed of a cut of this length, whose time goes on the budget. */
  private feedOver(length: number): number {
    const { feed, isInverseTime } = this.modes;
    if (feed === 0) this.refuseNoFeed();
    if (this.cutWarning) this.cursor.warn(this.cutWarning);
    // An endless feed would be taken for a rapid.
    const speed = Math.min(isInverseTime ? feed * length : feed, Number.MAX_SAFE_INTEGER);
    this.budget.spendTime(length / speed);
    return speed;
  }

  private refuseNoFeed(): never {
    const advice = this.modes.isInverseTime ? 'Under G93, give each move an F word' : 'Give an F word above zero';
    this.cursor.refuse(`a cutting move has no feed. ${advice}, such as F600.`);
  }
}
