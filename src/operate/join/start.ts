// To restart a job in the middle, it is read again from its first line. That needs the position at which it was started.
import type { Job, ProbeResult } from '../../job/job.js';
import { liftsByZ, ROTARY_AXIS } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { distance } from '../../math/vector.js';
import { startKeepingGap } from '../../path/levelling/level-job.js';
import { LINEAR_AXES, NAMES, pointOf } from '../axes.js';
import { type JoinContext, workPlaceOf } from './context.js';
import type { Entry, JoinPoint } from './survey.js';

/** Whether a tool change has taken the machine to the sensor, so that where it stands is not the operator's choice. */
const isMovedBySensor = ({ state }: Entry, { machine }: JoinContext): boolean =>
  machine.toolSensor !== undefined && (state.cutter !== undefined || state.interruption === 'tool-change');

/** The results of the probing moves before an entry. Those after it are made again. */
export function probesBefore(file: string, { line, state }: Entry, probes: readonly ProbeResult[]): ProbeResult[] {
  if ((state.probes ?? 0) <= probes.length) return probes.slice(0, state.probes ?? 0);
  throw new Refusal(file, line, 'the job probes before this line, and what it found is not on record. Start earlier.');
}

/** Whether the job cuts without naming Z, at whatever height the operator has chosen. */
export const isHeightManual = (entry: Entry, context: JoinContext): boolean =>
  entry.needsStart[2] &&
  !isMovedBySensor(entry, context) &&
  !entry.movesFromStartHeight &&
  (!liftsByZ(context.machine.tool) || !entry.namesDepth);

/** Adds a hint to a refusal if the start position was only assumed, since that may be the real cause. */
export function withStandIn<T>({ unknownStart }: JoinContext, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Refusal) || unknownStart.length === 0) throw error;
    const hint = 'If the job runs from its start, this line depends on where that was, which is not on record.';
    throw new Refusal(error.file, error.line, `${error.reason} ${hint}`);
  }
}

/** Chooses the start position to read the job from. Refuses a job that is relative to a start that was not saved. */
export function withStart(
  { name: file, heightMap }: Job,
  point: JoinPoint,
  entry: Entry,
  context: JoinContext,
): JoinContext {
  const { start, unknownStart } = context;
  const { state, needsStart } = entry;
  const here = workPlaceOf(context);
  const isKept = 'line' in point ? point.line > 1 && entry.nextFrame?.keepsStart : state.pausedIn?.keepsStart;
  // A run that stopped in its first move has a start. One that pauses before it starts from where it is jogged to.
  const mayBeNew =
    'pauses' in point ? !isMovedBySensor(entry, context) : LINEAR_AXES.every((axis) => unknownStart.includes(axis));
  if (mayBeNew && !isKept && !state.moved.includes(true)) return { ...context, start: here, unknownStart: [] };

  const missing = unknownStart.filter((axis) => needsStart[axis]);
  const lost = missing.filter((axis) => state.moved[axis] || (isKept && (axis !== 2 || entry.movesFromStartHeight)));
  if (lost.length > 0) {
    const names = lost.map((axis) => NAMES[axis]).join(' and ');
    const cause = `here the job's ${names} must be counted from where it was started (G91 or G92), and that place is not on record.`;
    throw new Refusal(file, entry.line, `${cause} Run the job from its start, or give it an absolute move before.`);
  }
  if (!context.isOnPath && isHeightManual(entry, context)) missing.push(2);
  const chosen = start.map((at, axis) => (missing.includes(axis) ? here[axis] : at));
  const levelled =
    heightMap &&
    missing.includes(2) &&
    startKeepingGap(heightMap, [chosen[0], chosen[1], start[2]], pointOf(here), context.machine.tolerance);
  return {
    ...context,
    start: levelled ? [...levelled, chosen[ROTARY_AXIS]] : chosen,
    unknownStart: unknownStart.filter((axis) => !missing.includes(axis)),
  };
}

/** Whether the job cuts at a Z that counts from its start, which a new Z zero has taken along. */
function isRelativeToOldZero({ cutFrame: cut, movesFromStartHeight }: Entry, context: JoinContext): boolean {
  const { setup, firstOffsets } = context;
  const isRezeroed = setup.workOffsets[setup.activeOffset][2] !== firstOffsets[setup.activeOffset];
  return Boolean(isRezeroed && movesFromStartHeight && cut && !cut.keepsStart && 'start' in cut.anchors[2]);
}

/** A start below the old zero shows that this was not on the work. Under a new one, the job would cut that much deeper. */
export function checkRelativeStart(file: string, entry: Entry, context: JoinContext): void {
  const z = context.start[2];
  if (z >= -context.machine.tolerance || !isRelativeToOldZero(entry, context) || isMovedBySensor(entry, context))
    return;
  const cause = `the job counts Z from where it was started, at Z ${z.toFixed(3)}, which is now that far below the new zero.`;
  throw new Refusal(
    file,
    entry.line,
    `${cause} Zero Z at the height that it is to count from, and run it from its start.`,
  );
}

/** Refuses to go on if Z was jogged in a pause, and the job now zeroes Z where it paused: either height may be meant. */
export function checkJoggedZero(
  file: string,
  { state, zeroesHeight, line }: Entry,
  left: JoinContext,
  now: JoinContext,
): void {
  const isAt = (z: number): boolean => Math.abs(now.setup.position[2] - z) <= now.machine.tolerance;
  const isRezeroed = now.workZero[2] !== left.workZero[2];
  if (zeroesHeight !== 'in-place') return;
  if (isRezeroed || isAt(left.setup.position[2]) || isAt(state.position[2])) return;
  const cause = 'Z was jogged, but the job now sets its Z zero (G92 or G10 L20) from the height at which it paused.';
  throw new Refusal(file, line, `${cause} If the zero is to move, resume, and zero or probe Z at the pause.`);
}

/** Warns where the job does not take a jog or a new zero as the operator may well mean it. */
export function* zeroWarnings(point: JoinPoint, entry: Entry, context: JoinContext): Generator<string> {
  const { state, nextFrame: next } = entry;
  const { start, isOnPath, machine } = context;
  const before = 'pauses' in point && !isOnPath && state.moved.includes(true) && state.pausedIn;
  const isSameOffset = before && next?.workOffset === before.workOffset && next.toolLength === before.toolLength;
  if ((isSameOffset && distance(before.origin, next.origin) > 0) || (before && entry.zeroesHeight)) {
    yield 'the job goes on to set its zero from its own place, not from where the machine was jogged to. To move it, use `zero`.';
  }
  if (isRelativeToOldZero(entry, context) && start[2] > machine.tolerance) {
    yield `the job counts Z from where it was started, at Z ${start[2].toFixed(3)}. Check that this holds for the new zero.`;
  }
}
