import { type Nurbs, nurbsLength } from '../../math/nurbs.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { hypot } from '../geometry.js';
import type { Blending, Instruction, JobProbe, Move, Turn } from '../job.js';
import { lengthOf } from '../measure.js';
import type { WorkLimiter } from './budget.js';
import type { CoordinateState } from './coordinates.js';
import type { Cursor } from './cursor.js';
import type { Modes } from './modes.js';
import type { Remarks } from './remarks.js';

type Corners = Pick<Blending, 'exactStop' | 'tolerance'>;

/** What a curve costs beyond a line, and what it costs to measure a span of a spline, over its degree squared. */
const STEPS_PER_CURVE = 2;
const STEPS_PER_SPAN = 12;

/** A dwell of this many seconds was more likely meant in milliseconds. */
const LONG_DWELL = 100;

/** A move that goes less far than this in X, Y and Z, in mm, only turns. */
const NO_TRAVEL = 1e-7;

/** Under G94, a turn that would lengthen its line by this factor, with a degree for a mm, earns a warning. */
const NOTABLE_TURN = 1.25;

/** Turns what a line asks for into instructions, and holds them until they are taken. */
export class Output {
  /** The `S` value in force. */
  power = 0;
  corners: Corners = { exactStop: false };
  /** Called at each cut, while the tool is in a state that earns a warning. */
  onCut: (() => void) | undefined;
  hasMoved = false;
  private isShaped = true;

  private readonly queue: Instruction[] = [];
  /** How far from the programmed point compensation has left the cutter. */
  private sidestep = 0;
  private offset = 0;
  private added = 0;
  private taken = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly modes: Modes,
    private readonly coordinates: CoordinateState,
    private readonly budget: WorkLimiter,
    private readonly remarks: Remarks,
    private readonly mmPerDegree: number,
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

  arc(to: Vec3, centre: Vec3, sweep: number): void {
    const { cursor, modes, coordinates, power } = this;
    const { position: from, frame } = coordinates;
    const { normal } = modes;
    const arc = { kind: 'arc' as const, line: cursor.line, from, to, feed: 0, power, frame, normal, centre, sweep };
    coordinates.checked(to);
    coordinates.checked(centre);
    this.budget.spendIfRepeated(STEPS_PER_CURVE);
    const turn = this.takeTurn();
    arc.feed = this.feedOver(lengthOf(arc), turn);
    this.advance(turn ? { ...arc, turn } : arc);
  }

  spline(curve: Nurbs): void {
    const { cursor, modes, coordinates, power } = this;
    const { position: from, frame } = coordinates;
    const { degree, points, weights, knots } = curve;
    let polygon = 0;
    for (let k = 1; k < points.length; k++) polygon += distance(points[k - 1], coordinates.checked(points[k]));
    if (polygon === 0) return;

    // The true length is dear, and only G93 needs it.
    const spans = points.length - degree;
    this.budget.spendIfRepeated(modes.isInverseTime ? STEPS_PER_SPAN * degree ** 2 * spans : STEPS_PER_CURVE);
    const feed = this.feedOver(modes.isInverseTime ? nurbsLength(curve) : polygon);
    const to = points[points.length - 1];
    this.advance({ kind: 'spline', line: cursor.line, from, to, feed, power, frame, degree, points, weights, knots });
  }

  dwell(seconds: number): void {
    this.budget.spendTime(seconds);
    this.add({ kind: 'dwell', line: this.cursor.line, seconds });
  }

  /** The dwell of a P word, which Fanuc and its kin give in milliseconds. */
  dwellByWord(seconds: number): void {
    if (seconds >= LONG_DWELL) this.cursor.warn('P is in seconds, and this dwell is long. Check that it is not in ms.');
    this.dwell(seconds);
  }

  pause(reason: 'stop' | 'optional' | 'tool-change', tool?: number): void {
    const { frame } = this.coordinates;
    const said = this.remarks.take(tool);
    this.add({ kind: 'pause', line: this.cursor.line, reason, frame, ...(tool !== undefined && { tool }), ...said });
  }

  /** The pause in which a run probes, and then the way to where that ended. */
  probe(probe: JobProbe, end: Vec3): void {
    const { from, feed } = probe;
    const [{ line }, { frame }] = [this.cursor, this.coordinates];
    if (feed === 0) this.refuseNoFeed();
    this.budget.spendTravel(distance(from, end), feed);
    this.add({ kind: 'pause', line, reason: 'probe', frame, probe });
    if (distance(from, end) > 0)
      this.advance({ kind: 'line', line, from, to: end, feed, power: 0, frame, isProbe: true });
  }

  setCorners(corners: Corners): void {
    if (corners.exactStop === this.corners.exactStop && corners.tolerance === this.corners.tolerance) return;
    this.corners = corners;
    this.addBlending();
  }

  setShaping(isOn: boolean): void {
    this.isShaped = isOn;
    this.addBlending();
  }

  private addBlending(): void {
    this.add({ kind: 'blending', line: this.cursor.line, ...this.corners, ...(!this.isShaped && { unshaped: true }) });
  }

  setCompensation(offset: number): void {
    this.sidestep ||= Math.abs(this.offset);
    this.offset = offset;
    this.add({ kind: 'compensation', line: this.cursor.line, offset });
  }

  /** A line of no length is dropped, unless it takes the cutter back from the side after G40. */
  private line(to: Vec3, isRapid: boolean): void {
    const { position: from, frame } = this.coordinates;
    this.coordinates.checked(to);
    const length = hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]) || this.sidestep;
    const turn = this.takeTurn();
    if (length === 0 && !turn) return;
    if (isRapid) this.budget.spendTravel(this.withTurn(length, turn), Infinity);
    const feed = isRapid ? Infinity : this.feedOver(length, turn);
    const { power } = this;
    const { line } = this.cursor;
    const move: Move = turn
      ? { kind: 'line', line, from, to, feed, power, frame, turn }
      : { kind: 'line', line, from, to, feed, power, frame };
    this.advance(this.modes.isInverseTime && !isRapid ? { ...move, isTimed: true } : move);
  }

  /** Brings the rotary axis to the angle of the latest target. */
  private takeTurn(): Turn | undefined {
    const { angle: from, targetAngle: to } = this.coordinates;
    if (from === to) return undefined;
    if (this.offset !== 0) this.cursor.refuse('A cannot turn while G41 or G42 is in force. Put G40 before it.');
    this.coordinates.angle = to;
    return { from, to };
  }

  private withTurn(length: number, turn: Turn | undefined): number {
    return turn ? hypot(length, (turn.to - turn.from) * this.mmPerDegree) : length;
  }

  private advance(move: Move): void {
    this.coordinates.position = move.to;
    this.sidestep = 0;
    this.hasMoved = true;
    this.add(move);
  }

  /**
   * The feed of a cut that goes `travel` mm in X, Y and Z. Its time goes on the budget. Under G94, as in LinuxCNC, F is
   * the speed in X, Y and Z, and A keeps pace; where A moves alone, F is in degrees a minute.
   */
  private feedOver(travel: number, turn?: Turn): number {
    const { feed, turnFeed, isInverseTime } = this.modes;
    if (feed === 0) this.refuseNoFeed();
    this.onCut?.();
    this.remarks.messages = undefined;
    const length = this.withTurn(travel, turn);
    let speed = feed;
    if (isInverseTime) speed = feed * length;
    else if (turn && travel < NO_TRAVEL) speed = turnFeed * this.mmPerDegree;
    else if (turn) {
      speed = (feed * length) / travel;
      if (hypot(travel, turn.to - turn.from) > NOTABLE_TURN * travel) {
        const fact = 'under G94, F is the speed along X, Y and Z, and A keeps pace';
        this.cursor.warn(`${fact}. Most of Grbl's relatives run such a line slower. Check the time, or post with G93.`);
      }
    }
    // An endless feed would be taken for a rapid.
    speed = Math.min(speed, Number.MAX_SAFE_INTEGER);
    this.budget.spendTravel(length, speed);
    return speed;
  }

  private refuseNoFeed(): never {
    const advice = this.modes.isInverseTime ? 'Under G93, give each move an F word' : 'Give an F word above zero';
    this.cursor.refuse(`a cutting move has no feed. ${advice}, such as F600.`);
  }
}
