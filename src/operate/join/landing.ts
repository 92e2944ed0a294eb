// Finds where the tool re-enters a job: the first place where the job descends or cuts at a Z that is valid for this
// tool.
import { type Instruction, isMove, type Move, type NamedHeight } from '../../job/job.js';
import { isPlumb, riseOf } from '../../job/measure.js';
import { liftsByZ } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import type { Place } from '../axes.js';
import type { JoinContext } from './context.js';
import { isPlunge, isToolOn, type JobState, stateAfter } from './job-state.js';
import type { Entry } from './survey.js';

/** Reads the instructions from the restart on, and consumes those that the approach replaces. */
export class Landing {
  /** The job's state after those, and the index of the first that is left to the job. */
  state: JobState;
  index: number;
  /** How the tool comes down: as fast as the job does there, or for a cut. It stays up at a pause and at the end. */
  descent?: 'rapid' | 'feed';
  /** The feed of the cut. */
  feed = Infinity;
  /** The ends of the moves that are made at the clearance height, and the seconds of the dwells among them. */
  readonly #waypoints: Vec3[] = [];
  dwell = 0;
  hasPassedMoves = false;
  /** The first line whose feed move is made at the clearance height, and so cuts nothing. */
  liftedCut?: number;
  /** Why there is no safe way down. */
  fault?: { readonly line: number; readonly reason: string };
  #isFound = false;

  constructor(
    readonly entry: Entry,
    /** The same entry from an earlier reading, which has seen the rest of the job. */
    private readonly ahead: Entry,
    private readonly context: JoinContext,
    /** Whether the start position may be only where the machine happens to stand. */
    private readonly isStartNew: boolean,
  ) {
    this.state = entry.state;
    this.index = entry.index;
  }

  add(instruction: Instruction): void {
    if (this.#isFound) return;
    if (instruction.kind === 'pause') {
      this.#isFound = true;
      // A probe starts above its place, and comes down by itself.
      this.hasPassedMoves ||= instruction.probe !== undefined && !this.context.isOnPath;
    } else if (this.context.isOnPath && (isMove(instruction) || instruction.kind === 'dwell')) this.#land('feed');
    else if (isMove(instruction)) this.#addMove(instruction);
    else if (instruction.kind === 'dwell' && this.#isPenDown()) this.#land('feed');
    else this.#take(instruction);
  }

  /**
   * The places to pass over, up to where the tool comes down. A turns only once, and at a place where the job turns it
   * too, since the work may swing higher than the job ever goes. If the job never turns it, the operator has, and it
   * turns back where the machine stands.
   */
  route(): Place[] {
    const { position, angle, turnedAt = this.entry.turnsAt ?? this.context.setup.position } = this.state;
    const places: Place[] = [...this.#waypoints, position];
    if ((this.context.setup.rotary?.position ?? angle) === angle) return places;
    const index = places.indexOf(turnedAt);
    return index < 0 ? [[...turnedAt, angle], ...places] : places.with(index, [...turnedAt, angle]);
  }

  #addMove(move: Move): void {
    const { frame, line } = move;
    const endsSound = this.#isSound(move, frame?.height);
    const [rises, falls] = [riseOf(move) > 0, riseOf(move) < 0];
    // A job that stays down with its tool running works on, even in a rapid.
    const staysInCut = this.state.isInCut && isToolOn(this.state) && !rises;
    if (move.feed === Infinity && !staysInCut && !this.#isPenDown()) {
      const isPlaced = !this.isStartNew || !frame?.anchors.slice(0, 2).some((anchor) => 'start' in anchor);
      this.#take(move);
      if (falls && endsSound && isPlaced) this.#land('rapid');
      return;
    }
    const fromHeight = frame?.height?.line === line ? this.state.frame?.height : frame?.height;
    const startsSound = this.#isSound(move, fromHeight) || (!frame?.height && falls);
    if (rises && isPlumb(move) && startsSound) this.#take(move);
    else if (startsSound) this.#cut(move);
    else {
      if (!isPlumb(move)) this.liftedCut ??= line;
      const reason = 'this plunge counts from a height that was meant for another tool. Put an absolute Z before it.';
      if (!endsSound && isPlunge(move)) this.fault ??= { line, reason };
      this.#take(move);
      if (endsSound) this.#land('feed', move.feed);
    }
  }

  /**
   * Whether a Z is valid for the present tool. It is not if the job has not given it, unless the job leaves its depth to
   * the operator. Nor is a Z from before a pause, if the job continues with another tool length, work offset or
   * shift of Z.
   */
  #isSound({ frame }: Move, height: NamedHeight | undefined): boolean {
    const { ahead } = this;
    const { hasPlunged, interruption } = this.state;
    if (!frame || !liftsByZ(this.context.machine.tool)) return true;
    if (!height) return !ahead.namesDepth || (hasPlunged === true && interruption !== 'tool-change');
    if (!interruption) return true;
    const { workOffset, toolLength, heightShifts } = (interruption === 'tool-change' && ahead.plungeFrame) || frame;
    return height.workOffset === workOffset && height.toolLength === toolLength && height.heightShifts === heightShifts;
  }

  #isPenDown(): boolean {
    return this.context.machine.tool.kind === 'pen' && isToolOn(this.state);
  }

  #cut({ line, feed }: Move): void {
    if (this.context.machine.tool.kind === 'spindle' && this.state.isInCut && !isToolOn(this.state)) {
      const reason = 'the job goes on in the cut with the spindle off. Add M3, or start at another line.';
      this.fault ??= { line, reason };
    }
    this.#land('feed', feed);
  }

  #land(descent: 'rapid' | 'feed', feed = Infinity): void {
    this.#isFound = true;
    this.descent = descent;
    this.feed = feed;
  }

  #take(instruction: Instruction): void {
    if (instruction.kind === 'dwell') this.dwell += instruction.seconds;
    if (isMove(instruction) && !isPlumb(instruction)) this.#waypoints.push(instruction.to);
    this.hasPassedMoves ||= isMove(instruction);
    this.state = stateAfter(this.state, instruction);
    this.index++;
  }
}
