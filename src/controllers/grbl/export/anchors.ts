// Exported lines cannot know where work zero lies on the machine, nor the positions of G28 and G30. So a move is planned
// only between places that count from work zero, and the rest are left to the controller.
import { hullOf } from '../../../geometry/segment.js';
import { type Anchor, datumsOf } from '../../../job/anchor.js';
import { WORK_OFFSETS } from '../../../job/gcode/codes.js';
import { type Instruction, isMove, type Job, type Move, OFFLINE_SETUP, type Setup } from '../../../job/job.js';
import { ROTARY_AXIS } from '../../../machine/machine.js';
import { Refusal } from '../../../machine/refusal.js';
import { times, type Vec4, withoutW, withW } from '../../../math/vector4.js';
import { compensate } from '../../../path/compensation/compensate.js';

/** A straight move whose length only the controller knows. */
export interface PassthroughMove {
  readonly kind: 'passthrough';
  readonly move: Move;
  /** With A's angle. */
  readonly end: Vec4;
  /** The axes that it moves, and how G-code names their ends: from work zero, or by the code that goes there. */
  readonly axes: readonly number[];
  readonly code: 'work' | 'G53' | 'G28' | 'G30';
  /** The axes that stand at no known distance from work zero after it. */
  readonly unknownAxes: readonly number[];
}

export const AXES = [0, 1, 2, ROTARY_AXIS];
/** In mm or degrees. Points that are closer differ only by rounding. */
const SAME_PLACE = 1e-8;
const isSame = (one: number, other: number): boolean => Math.abs(one - other) < SAME_PLACE;

/** Stand-ins for unknown positions: under a micron from zero, but all distinct, so that no move to one is dropped. */
const place = (k: number): Vec4 =>
  times([Math.sqrt(k + 0.1), Math.sqrt(k + 0.3), Math.sqrt(k + 0.7), Math.sqrt(k + 0.9)], 1e-5);
const workOffsets = WORK_OFFSETS.map((_, k) => place(k + 2));
export const WORK_ZERO = workOffsets[0];

/** A job starts at work zero, unless it homes first. */
export const exportStart = ({ needs }: Job): Vec4 => (needs?.homingLine ? place(13) : WORK_ZERO);

/** `put` says where each stand-in lies. */
function exportSetup(job: Job, put = (point: Vec4): Vec4 => point): Setup {
  const [position, g28, g30] = [exportStart(job), place(11), place(12)].map(put);
  const offsets = workOffsets.map(put);
  const angleOf = (point: Vec4): number => point[ROTARY_AXIS];
  return {
    ...OFFLINE_SETUP,
    position: withoutW(position),
    workOffsets: offsets.map(withoutW),
    g28: withoutW(g28),
    g30: withoutW(g30),
    rotary: {
      position: angleOf(position),
      workOffsets: offsets.map(angleOf),
      g92: 0,
      g28: angleOf(g28),
      g30: angleOf(g30),
    },
  };
}

/** Where a move ends that starts at `from`. */
const endOf = ({ to, turn }: Move, from: Vec4): Vec4 => withW(to, turn?.to ?? from[ROTARY_AXIS]);

/** The same stand-in on a second, imaginary machine, where all lie metres apart and the work offsets are lowest. */
const distant = (point: Vec4): Vec4 => times(point, workOffsets.includes(point) ? -1e8 : 1e8);

/** Anchors are lost in a job's arithmetic. The end of the move's twin on the second machine shows what it is relative to. */
function measuredCodeOf(end: Vec4, twinEnd: Vec4, axis: number): PassthroughMove['code'] | undefined {
  const [near, far] = [end[axis], twinEnd[axis]];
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
  const end = endOf(move, WORK_ZERO)[axis];
  if (anchor.G28 === 1 && isSame(end, place(11)[axis])) return 'G28';
  return anchor.G30 === 1 && isSame(end, place(12)[axis]) ? 'G30' : undefined;
}

/** Whether every move counts from the zero of G54 alone. */
export function keepsToWorkZero(job: Job): boolean {
  for (const move of job.instructions(exportSetup(job))) {
    if (job.needs?.homingLine || (isMove(move) && AXES.some((axis) => codeOf(job, move, axis) !== 'work')))
      return false;
  }
  return true;
}

/**
 * The axes that a job for a rotary machine leaves alone: A if it is a flat job, and Y if it goes round the work. Its lines
 * must not name them, since their work zero may never have been set.
 */
export function idleAxesOf(job: Job): number[] {
  if (job.wrapped) return [1];
  const used = new Set<number>();
  for (const move of job.instructions(exportSetup(job))) {
    if (!isMove(move)) continue;
    for (const axis of [1, ROTARY_AXIS]) {
      const datums = datumsOf(move.frame?.anchors[axis] ?? {});
      if (runsAlong(move, axis) || datums.some((datum) => datum !== 'start')) used.add(axis);
    }
  }
  if (!used.has(ROTARY_AXIS)) return [ROTARY_AXIS];
  return used.has(1) ? [] : [1];
}

/** The job, compensated, with each move that cannot be planned without the machine marked as such. */
export function* withPassthroughMoves(job: Job, tolerance: number): Generator<Instruction | PassthroughMove> {
  let unknownAxes = job.needs?.homingLine ? AXES : [];
  let [end, twinEnd] = [exportStart(job), distant(exportStart(job))];
  const twins = readsMachine(job) ? readingOf(job, exportSetup(job, distant), tolerance) : undefined;
  for (const move of readingOf(job, exportSetup(job), tolerance)) {
    const twin = twins ? twins.next().value : move;
    if (twin?.kind !== move.kind || twin.line !== move.line) throw unknowable(job, move);
    if (!isMove(move)) yield move;
    if (!isMove(move) || !isMove(twin)) continue;
    [end, twinEnd] = [endOf(move, end), endOf(twin, twinEnd)];
    const axes = AXES.filter((axis) => runsAlong(move, axis) || runsAlong(twin, axis));
    const codes = axes.map((axis) => (twins ? measuredCodeOf(end, twinEnd, axis) : codeOf(job, move, axis)));
    const [code, ...others] = new Set(codes);
    if (!code || others.length > 0) throw unknowable(job, move);
    if (code === 'work' && !axes.some((axis) => unknownAxes.includes(axis))) yield move;
    else {
      // A feed may bring the tool back to the work, but a cut in machine coordinates would get no plan.
      const isTravel = move.feed === Infinity || (code === 'work' && !move.isTimed && !move.turn);
      if (move.kind !== 'line' || !isTravel) throw unknowable(job, move);
      unknownAxes = AXES.filter((axis) => (axes.includes(axis) ? code !== 'work' : unknownAxes.includes(axis)));
      yield { kind: 'passthrough', move, end, axes, code, unknownAxes };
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
  if (axis === ROTARY_AXIS) return move.turn !== undefined && !isSame(move.turn.from, move.turn.to);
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
