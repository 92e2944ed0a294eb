import { type CoordinateFrame, isMove, type Job, type Move, type NamedHeight } from '../../job/job.js';
import { extremesOf, isPlumb, riseOf } from '../../job/measure.js';
import { liftsByZ, type Machine, ROTARY_AXIS } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { placeOf, shifted } from '../axes.js';
import { type JoinContext, type MachineContext, zeroOf } from './context.js';
import { isPlunge, type JobState, turnsInCut } from './job-state.js';
import { type Entry, survey } from './survey.js';

/** In mm. Grbl's travel ends where the homing switch trips, so a lift stops this far below. */
const SWITCH_MARGIN = 2;

/** Of the Z axis's speed, for coming down where no plunge of a job's shows how fast. */
export const CAUTIOUS_SHARE = 0.1;

type ClearanceContext = MachineContext & Pick<JoinContext, 'firstOffsets'>;

/** As machine Zs: the height at which to cross a job's work, and the least at which its tool clears that. */
export interface JobHeights {
  readonly clearance: number;
  readonly least: number;
  /** What the work alone asks for, without the heights that are tied to the machine. It moves with the Z zero. */
  readonly overWork?: number;
  /** Whether the job turns A, but never in a cut. */
  readonly indexes?: boolean;
  /** If so, and it is not wrapped: the work angles at which it moves without turning. */
  readonly angles?: readonly number[];
}

/** The one check of every crossing that phstep makes up: the travel must let the tool rise to the least height. */
export function checkCrossing(what: string, line: number | undefined, heights: JobHeights, machine: Machine): void {
  const lack = heights.least - heights.clearance;
  if (!liftsByZ(machine.tool) || lack <= machine.tolerance) return;
  const cause = `this tool cannot rise clear of the work: it lacks ${lack.toFixed(3)} mm of travel.`;
  throw new Refusal(what, line, `${cause} Check the Z zero, use a shorter tool, or jog across yourself.`);
}

/** Says so, and what to do, if indexed work stands at a work angle at which it may be higher than the job ever goes. */
export function doubtOfAngle(
  heights: JobHeights | undefined,
  angle: number,
  { machine, top }: Pick<MachineContext, 'machine' | 'top'>,
): string | undefined {
  if (!heights?.angles || !machine.rotary || (top !== undefined && liftsByZ(machine.tool))) return undefined;
  const step = 1 / machine.rotary.stepsPerDegree;
  if (heights.angles.some((known) => (Math.abs(known - angle) + step) % 360 <= 2 * step)) return undefined;
  const cause = 'A stands at an angle at which the job never crosses the work, and the tool may not clear it.';
  return `${cause} Jog A to ${(heights.angles.at(-1) ?? 0).toFixed(3)} where the work is clear`;
}

/** Finds the height at which phstep's own moves cross the work. It is shown every move of the job. */
export class Clearance {
  /** For each work offset, the greatest height that the job names in it, less the tool length. */
  readonly #tipHeights = new Map<number, number>();
  /** The same, of only those moves that go sideways. */
  readonly #crossingHeights = new Map<number, number>();
  /** The greatest height that no tool length shifts, such as one of G53. */
  #fixedHeight = -Infinity;
  #longestTool?: number;
  /** The greatest machine Z that the job reaches within the travel. */
  #highestMove = -Infinity;
  /** The height of the first cut, unless the job plunges into it from one of its own, and whether it ends retracted. */
  #firstCut?: number;
  #hasRetracted = false;
  /** How far the job has moved its Z zero for its tools, under each frame, and the frame last used before a pause. */
  readonly #shifts = new WeakMap<CoordinateFrame, number>();
  #settled?: CoordinateFrame;
  /** How far it had moved that zero by its first plunge in each work offset, which is for the work and not for a tool. */
  readonly #bases = new Map<number, number>();
  /** The shift under which it has named its latest height. */
  #heightShift = 0;
  #height?: NamedHeight;
  #indexes?: boolean;
  /** The machine angles at which the job moves without turning. */
  readonly #angles = new Set<number>();

  constructor(private readonly context: ClearanceContext) {}

  add(move: Move, before: JobState): void {
    const { frame } = move;
    if (move.turn) this.#indexes = (this.#indexes ?? true) && !turnsInCut(move, before, this.context.machine);
    else this.#angles.add(before.angle);
    // This tells a height of the job's from the one at which it happened to be started.
    const hasMovedZ = before.moved[2];
    const shift = frame ? this.#shiftIn(move, frame, before) : 0;
    const top = move.kind === 'line' ? move.to[2] : Math.max(...extremesOf(move).map((point) => point[2]));
    const isCut = move.feed < Infinity;
    if (top <= (this.context.top ?? Infinity)) this.#highestMove = Math.max(this.#highestMove, top);
    if (frame?.height) {
      if (frame.height !== this.#height || riseOf(move) !== 0) this.#heightShift = shift;
      this.#height = frame.height;
      const { workOffset } = frame.height;
      const toolLength = frame.height.toolLength + this.#heightShift;
      raise(this.#tipHeights, workOffset, top - toolLength);
      if (!isPlumb(move)) raise(this.#crossingHeights, workOffset, top - toolLength);
    } else if (hasMovedZ || riseOf(move) !== 0) this.#fixedHeight = Math.max(this.#fixedHeight, top);
    const rise = riseOf(move);
    if (this.#firstCut !== undefined && rise > 0 && (!isCut || isPlumb(move))) this.#hasRetracted = true;
    if (!frame || !isCut) return;
    this.#hasRetracted &&= rise >= 0;
    this.#firstCut ??= hasMovedZ && rise < 0 ? -Infinity : Math.max(move.from[2], top);
    raise(this.#tipHeights, frame.workOffset, this.#safeAbove(frame.origin[2] - frame.toolLength - shift));
    this.#longestTool = Math.max(this.#longestTool ?? -Infinity, frame.toolLength + shift);
  }

  /** For the tool of this frame. */
  result({ wrapped }: Job, frame?: CoordinateFrame): JobHeights {
    const [indexes, zero] = [this.#indexes, zeroOf(this.context)[ROTARY_AXIS]];
    const angles = indexes && !wrapped ? [...this.#angles].map((angle) => angle - zero) : undefined;
    return { clearance: this.height(), overWork: this.#overWork(), least: this.#leastIn(frame), indexes, angles };
  }

  /** The machine Z that clears the work, whatever the travel allows. */
  #overWork(): number {
    const { setup, workZero, overStopped = -Infinity } = this.context;
    return Math.max(
      overStopped,
      this.#highestOf(this.#tipHeights) + (this.#longestTool ?? setup.toolLength),
      // Such a job shows no height to be clear, and its work zero may lie under the work.
      this.#hasRetracted ? -Infinity : this.#safeAbove(this.#firstCut ?? -Infinity),
      this.#longestTool === undefined ? this.#safeAbove(workZero[2]) : -Infinity,
    );
  }

  /** As a machine Z. */
  height(): number {
    const { machine, top = -Infinity, isUnhomed, setup } = this.context;
    const wanted = Math.max(
      this.#overWork(),
      this.#fixedHeight,
      liftsByZ(machine.tool) ? top - SWITCH_MARGIN : -Infinity,
    );
    // Until a machine is homed, the end of its travel is not the highest that it can go.
    const end = (isUnhomed ? undefined : machine.axes[2].travel?.[1]) ?? Infinity;
    // A homed machine stops short of its switch, unless the job itself goes nearer to it.
    const belowSwitch = Math.max((this.context.top ?? Infinity) - SWITCH_MARGIN, this.#highestMove);
    return Math.max(setup.position[2], Math.min(wanted, end, belowSwitch));
  }

  /** The machine Z at which the tool of this frame is as high as the job ever crosses. The travel may end below it. */
  #leastIn(frame?: CoordinateFrame): number {
    const { setup } = this.context;
    const toolLength = frame ? frame.toolLength + (this.#shifts.get(frame) ?? 0) : setup.toolLength;
    const length = Math.min(toolLength, this.#longestTool ?? setup.toolLength);
    return this.#highestOf(this.#crossingHeights) + length;
  }

  /** Whatever a job does to its Z zero between a pause and the next plunge may be a new tool's length, and counts as one. */
  #shiftIn(move: Move, frame: CoordinateFrame, { interruption }: JobState): number {
    const old = this.#settled ?? frame;
    const own = ({ origin, toolLength, workOffset }: CoordinateFrame): number =>
      origin[2] - toolLength - (this.context.setup.workOffsets[workOffset]?.[2] ?? 0);
    const isShifted = old.heightShifts !== frame.heightShifts || old.heightZeroings !== frame.heightZeroings;
    const kept = this.#shifts.get(old) ?? 0;
    const shift =
      interruption && isShifted ? own(frame) - (this.#bases.get(frame.workOffset) ?? own(old) - kept) : kept;
    if (isPlunge(move) && !this.#bases.has(frame.workOffset)) this.#bases.set(frame.workOffset, own(frame) - shift);
    if (shift !== 0) this.#shifts.set(frame, shift);
    if (!interruption || isPlunge(move)) this.#settled = frame;
    return shift;
  }

  #highestOf(tips: ReadonlyMap<number, number>): number {
    const { setup, firstOffsets } = this.context;
    const raised = firstOffsets.map((z, offset) => (setup.workOffsets[offset]?.[2] ?? z) - z);
    // A tool that was zeroed in one work offset is as much longer in all of them.
    const rise = Math.max(...[...this.#tipHeights.keys()].map((offset) => raised[offset] ?? 0));
    return Math.max(...[...tips].map(([offset, tip]) => tip + rise - (raised[offset] ?? 0)));
  }

  #safeAbove(zero: number): number {
    const { machine, top = Infinity } = this.context;
    const { tool } = machine;
    return liftsByZ(tool) ? Math.min(zero + tool.safeHeight, top - SWITCH_MARGIN) : -Infinity;
  }
}

function raise(heights: Map<number, number>, offset: number, tip: number): void {
  heights.set(offset, Math.max(heights.get(offset) ?? -Infinity, tip));
}

/** Reads a whole job that starts where the machine stands. */
export function surveyWhole(job: Job, context: ClearanceContext): { entry?: Entry; heights: JobHeights } {
  const { setup } = context;
  const heights = new Clearance(context);
  const entry = survey(
    () => job.instructions(setup),
    shifted(placeOf(setup), []),
    { line: 1 },
    (step, before) => {
      if (isMove(step)) heights.add(step, before);
    },
  );
  return { entry, heights: heights.result(job, entry?.cutFrame) };
}
