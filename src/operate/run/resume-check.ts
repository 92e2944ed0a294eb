// Checks that the machine's position reference and offsets are still as they were when an unfinished job stopped.
import { liftsByZ, ROTARY_AXIS } from '../../machine/machine.js';
import { ALL_AXES, axisNames, LINEAR_AXES, originOf, type Place, shifted } from '../axes.js';
import { withRotaryZero, zeroOf } from '../join/context.js';
import { nameOf } from '../join/job-zero.js';
import type { Remainder } from '../join/join.js';
import { usesMachineZero } from '../join/survey.js';
import { isMachineZero, type ReferenceState } from '../reference.js';
import type { ResumePoint, StoredOffsets } from './resume-point.js';

/** The axes whose zero a reset has moved by clearing G92 or the tool length, and that have not been zeroed since. */
export function clearedAxes(before: StoredOffsets, now: StoredOffsets): number[] {
  const added = ({ g92: [x, y, z], toolLength, rotary }: StoredOffsets): Place => [
    x,
    y,
    z + toolLength,
    rotary?.g92 ?? 0,
  ];
  const stored = ({ workOffsets, rotary }: StoredOffsets, axis: number): number | undefined =>
    axis === ROTARY_AXIS ? rotary?.workOffsets[before.activeOffset] : workOffsets[before.activeOffset]?.[axis];
  return ALL_AXES.filter(
    (axis) => added(before)[axis] !== 0 && added(now)[axis] === 0 && stored(before, axis) === stored(now, axis),
  );
}

/** How far the work zero has moved on each axis since the job stopped. An older point knows nothing of A. */
function driftOf({ workOffset, offsets }: ResumePoint, { context }: Remainder): Place {
  const drift = shifted(zeroOf(context), withRotaryZero(workOffset, offsets), -1);
  return offsets.rotary ? drift : drift.slice(0, ROTARY_AXIS);
}

export function* resumeWarnings(point: ResumePoint, rest: Remainder): Generator<string> {
  const drift = driftOf(point, rest);
  const shift = drift.map((by, axis) => `${axisNames([axis])} ${by.toFixed(3)}`).join('  ');
  if (drift.some((by) => by !== 0)) yield `the work zero has moved by ${shift} since the job stopped.`;
  if (point.positionLost) yield 'the position may have been lost. Check the work zero before you go on.';
}

/** Says so, and what to do, if the work may not be where the job left it. `lostZero` says that of a zero. */
export function resumeDoubt(
  point: ResumePoint,
  rest: Remainder,
  { link, isUnhomed }: ReferenceState,
  lostZero?: string,
): string | undefined {
  const { setup, start, machine } = rest.context;
  const frame = rest.entry?.cutFrame ?? rest.entry?.nextFrame;
  // A restart may have been met first on a link of another name.
  const hasRestarted = link !== point.link && isMachineZero(setup.position) && !isMachineZero(point.position);
  // A laser or a servo pen that stays at the height at which it stands needs no Z zero.
  const ignoresZ =
    !liftsByZ(machine.tool) &&
    !rest.entry?.state.moved[2] &&
    !rest.entry?.hasMovedZ &&
    rest.approach.every((step) => !('to' in step) || Math.abs(step.to[2] - setup.position[2]) <= machine.tolerance);
  const remedy = isUnhomed ? 'Home it if it has switches, or zero' : 'You must zero';
  const lost = axisNames((hasRestarted ? LINEAR_AXES : point.lostAxes).filter((axis) => axis !== 2 || !ignoresZ));
  if (lost) return lostZero ?? `the controller no longer knows where the work is. ${remedy} ${lost} again`;
  const [was, is] = [point.offsets, setup].map(({ activeOffset }) => nameOf(activeOffset));
  if (was !== is) return `${is} has come into force in place of ${was}, as a reset can do. Send ${was}`;
  if (lostZero) return lostZero;
  if (usesMachineZero(rest.entry) && point.hasNewOrigin && (point.wasUnhomed || isUnhomed))
    return 'machine zero has moved, and the job counts from it (G53, G28, G30 or G10 L2). Check where those lines go';
  const cleared = axisNames(clearedAxes(point.offsets, setup));
  if (cleared) return `a reset has cleared G92 or the tool length. Zero ${cleared} again`;
  if (machine.tool.kind === 'spindle' && point.power && !setup.power && rest.entry?.cutsUnpowered)
    return `a reset has cleared the spindle's speed, and the job gives none. Send S${point.power}`;
  const addsShift = (axis: number): boolean =>
    frame !== undefined &&
    (frame.workOffset === setup.activeOffset || 'start' in frame.originAnchors[axis]) &&
    Math.abs(originOf(frame)[axis] - zeroOf(rest.context)[axis]) > 1e-3;
  const drift = driftOf(point, rest);
  const moved = axisNames(ALL_AXES.filter((axis) => drift[axis] && frame?.originAnchors[axis] && addsShift(axis)));
  if (moved)
    return `the work zero has moved in ${moved}, and the job adds its own G92 or tool length to it. Put it back`;
  // A new zero may well be meant for the job's start, if that lay elsewhere.
  const startsAside = (axis: number): boolean =>
    axis !== 2 && 'start' in (frame?.anchors[axis] ?? {}) && Math.abs(start[axis]) > machine.tolerance;
  const aside = ALL_AXES.filter((axis) => drift[axis] && startsAside(axis));
  const place = aside.map((axis) => `${axisNames([axis])} ${start[axis].toFixed(3)}`).join('  ');
  return place ? `the work zero has moved, and the job counts from its start at ${place}. Put it back` : undefined;
}
