// Exported lines cannot know where work zero lies on the machine, nor the positions of G28 and G30. So a move is planned
// only between places that count from work zero, and the rest are left to the controller.
import { hullOf } from '../../../geometry/segment.js';
import { type Anchor, datumsOf } from '../../../job/anchor.js';
import { WORK_OFFSETS } from '../../../job/gcode/codes.js';
import { type Instruction, isMove, type Job, type Move, OFFLINE_SETUP, type Setup } from '../../../job/job.js';
import { Refusal } from '../../../machine/refusal.js';
import { times, type Vec3 } from '../../../math/vector.js';
import { compensate } from '../../../path/compensation/compensate.js';

/** A straight move whose length only the controller knows. */
export interface PassthroughMove {
  readonly kind: 'passthrough';
  readonly move: Move;
  /** The axes that it moves, and how G-code names their ends: from work zero, or by the code that goes there. */
  readonly axes: readonly number[];
  readonly code: 'work' | 'G53' | 'G28' | 'G30';
  /** The axes that stand at no known distance from work zero after it. */
  readonly unknownAxes: readonly number[];
}

export const AXES = [0, 1, 2];
/** In mm. Points that are closer differ only by rounding. */
const SAME_PLACE = 1e-8;

/** Stand-ins for unknown positions: under a micron from zero, but all distinct, so that no move to one is dropped. */
const place = (k: number): Vec3 => [1e-5 * Math.sqrt(k + 0.1), 1e-5 * Math.sqrt(k + 0.3), 1e-5 * Math.sqrt(k + 0.7)];
const workOffsets = WORK_OFFSETS.map((_, k) => place(k + 2));
export const WORK_ZERO = workOffsets[0];

/** A job starts at work zero, unless it homes first. */
export function exportSetup({ needs }: Job): Setup {
  const position = needs?.homingLine ? place(13) : WORK_ZERO;
  return { ...OFFLINE_SETUP, position, workOffsets, g28: place(11), g30: place(12) };
}

/** The same stand-in on a second, imaginary machine, where all lie metres apart and the work offsets are lowest. */
const distant = (point: Vec3): Vec3 => times(point, workOffsets.includes(point) ? -1e8 : 1e8);

/** Anchors are lost in a job's arithmetic. The move's `twin` on the second machine shows what it is relative to. */
function measuredCodeOf({ to }: Move, twin: Move, axis: number): PassthroughMove['code'] | undefined {
  const isSame = (near: number, far: number): boolean => Math.abs(near - far) < SAME_PLACE;
  const [near, far] = [to[axis], twin.to[axis]];
  if (isSame(near - WORK_ZERO[axis], far - distant(WORK_ZERO)[axis])) return 'work';
  if (isSame(near, far)) return 'G53';
  if (isSame(far, distant(place(11))[axis])) return 'G28';
  return isSame(far, distant(place(12))[axis]) ? 'G30' : undefined;
}

function readsMachine(job: Job): boolean {
  for (const move of job.instructions(exportSetup(job)))
    if (isMove(move) && Number.isNaN(move.frame?.anchors[0].machine)) return true;
  return false;
}

function codeOf(job: Job, move: Move, axis: number): PassthroughMove['code'] | undefined {
  // Exported lines take the controller to have no G92 and no tool length.
  const { G92, toolLength, ...anchor }: Anchor = move.frame?.anchors[axis] ?? {};
  const datums = datumsOf(anchor);
  if (datums.every((datum) => datum === 'G54' || (datum === 'start' && !job.needs?.homingLine))) return 'work';
  if (datums.length > 1) return undefined;
  if (anchor.machine === 1) return 'G53';
  if (anchor.G28 === 1 && move.to[axis] === place(11)[axis]) return 'G28';
  return anchor.G30 === 1 && move.to[axis] === place(12)[axis] ? 'G30' : undefined;
}

/** Whether every move counts from the zero of G54 alone. */
export function keepsToWorkZero(job: Job): boolean {
  for (const move of job.instructions(exportSetup(job))) {
    if (job.needs?.homingLine || (isMove(move) && AXES.some((axis) => codeOf(job, move, axis) !== 'work')))
      return false;
  }
  return true;
}

/** The job, compensated, with each move that cannot be planned without the machine marked as such. */
export function* withPassthroughMoves(job: Job, tolerance: number): Generator<Instruction | PassthroughMove> {
  let unknownAxes = job.needs?.homingLine ? AXES : [];
  const setup = exportSetup(job);
  const [position, g28, g30] = [setup.position, setup.g28, setup.g30].map(distant);
  const distantSetup = { ...setup, position, g28, g30, workOffsets: workOffsets.map(distant) };
  const twins = readsMachine(job) ? readingOf(job, distantSetup, tolerance) : undefined;
  for (const move of readingOf(job, setup, tolerance)) {
    const twin = twins ? twins.next().value : move;
    if (twin?.kind !== move.kind || twin.line !== move.line) throw unknowable(job, move);
    if (!isMove(move)) yield move;
    if (!isMove(move) || !isMove(twin)) continue;
    const axes = AXES.filter((axis) => runsAlong(move, axis) || runsAlong(twin, axis));
    const codes = axes.map((axis) => (twins ? measuredCodeOf(move, twin, axis) : codeOf(job, move, axis)));
    const [code, ...others] = new Set(codes);
    if (!code || others.length > 0) throw unknowable(job, move);
    if (code === 'work' && !axes.some((axis) => unknownAxes.includes(axis))) yield move;
    else {
      // A feed may bring the tool back to the work, but a cut in machine coordinates would get no plan.
      const isTravel = move.feed === Infinity || (code === 'work' && !move.isTimed);
      if (move.kind !== 'line' || !isTravel) throw unknowable(job, move);
      unknownAxes = AXES.filter((axis) => (axes.includes(axis) ? code !== 'work' : unknownAxes.includes(axis)));
      yield { kind: 'passthrough', move, axes, code, unknownAxes };
    }
  }
  const extra = twins?.next().value;
  if (extra) throw unknowable(job, extra);
}

/** Without the moves that only rounding has left. */
function* readingOf(job: Job, setup: Setup, tolerance: number): Generator<Instruction, undefined> {
  for (const step of compensate(job.instructions(setup), job.name, tolerance))
    if (!isMove(step) || AXES.some((axis) => runsAlong(step, axis))) yield step;
}

function runsAlong(move: Move, axis: number): boolean {
  if (move.kind === 'arc' && axis !== move.normal) return true;
  return (move.kind === 'arc' ? [move.to] : hullOf(move)).some(
    (at) => Math.abs(at[axis] - move.from[axis]) > SAME_PLACE,
  );
}

function unknowable(job: Job, step: Instruction): Refusal {
  const frame = isMove(step) ? step.frame : undefined;
  const cause = frame?.workOffset
    ? `is in G${WORK_OFFSETS[frame.workOffset]}`
    : 'depends on where work zero lies on the machine';
  const advice = 'Use `phstep run`, or post the job in G54, with straight rapids to and from machine coordinates.';
  return new Refusal(job.name, step.line, `this line ${cause}, which exported G-code cannot know. ${advice}`);
}
