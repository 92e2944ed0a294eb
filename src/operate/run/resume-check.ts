// Checks that the machine's position reference and offsets are still as they were when an unfinished job stopped.
import { MachineFault } from '../../controllers/transport.js';
import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import { distance, minus } from '../../math/vector.js';
import type { Remainder } from '../join/join.js';
import { ALL_AXES, afterRestart, axisNames, lostIn } from '../reference.js';
import type { ResumePoint, StoredOffsets } from './resume-point.js';

/** The axes whose zero a reset has moved by clearing G92 or the tool length, and that have not been zeroed since. */
export function clearedAxes(before: StoredOffsets, now: StoredOffsets): number[] {
  const added = ({ g92, toolLength }: StoredOffsets, axis: number): number => g92[axis] + (axis === 2 ? toolLength : 0);
  const stored = ({ workOffsets }: StoredOffsets, axis: number) => workOffsets[before.activeOffset]?.[axis];
  return ALL_AXES.filter(
    (axis) => added(before, axis) !== 0 && added(now, axis) === 0 && stored(before, axis) === stored(now, axis),
  );
}

/** Returns the warnings for resuming. If `isStrict`, it throws when the work's position is in doubt. */
export function checkResume(point: ResumePoint, rest: Remainder, isStrict: boolean): string[] {
  const { context: now } = rest;
  const doubt = doubtOf(point, rest);
  const advice = `or, if all is right, give --from-line ${point.line}`;
  if (doubt && isStrict) throw new MachineFault(`Since the job stopped, ${doubt}, ${advice}.`);
  const warnings = doubt ? [`since the job stopped, ${doubt}.`] : [];
  if (distance(point.workOffset, now.workZero) > 0) {
    const shift = minus(now.workZero, point.workOffset).map((by, axis) => `${axisNames([axis])} ${by.toFixed(3)}`);
    warnings.push(`the work zero has moved by ${shift.join('  ')} since the job stopped.`);
  }
  if (point.positionLost) warnings.push('the position may have been lost. Check the work zero before you go on.');
  return warnings;
}

/** Says so if the rest of a job counts from a zero that has been lost, and not set again. */
export function lostZeroOf(point: ResumePoint, { context: { setup }, entry }: Remainder): string | undefined {
  const doubt = (selection: string, axes: readonly number[]): string =>
    `the controller no longer knows where the work is. Home it, or ${selection}zero ${axisNames(axes)} again`;
  for (const [offset, code] of WORK_OFFSETS.entries()) {
    const isFirst = offset === point.offsets.activeOffset;
    const isUsed = (axis: number) =>
      entry?.datums[axis].has(`G${code}`) || (isFirst && (!entry?.nextFrame || entry.needsStart[axis]));
    const lost = lostIn(point, offset);
    if (lost.some(isUsed)) return doubt(offset === setup.activeOffset ? '' : `send G${code} and `, lost);
  }
  return point.lostAxes.length > 0 ? doubt('', point.lostAxes) : undefined;
}

function doubtOf(point: ResumePoint, rest: Remainder): string | undefined {
  const { setup, workZero } = rest.context;
  const frame = rest.entry?.cutFrame ?? rest.entry?.nextFrame;
  // A restart may have been met first on a link of another name.
  const lost = lostZeroOf(afterRestart(point, setup.position), rest);
  if (lost) return lost;
  const [was, is] = [point.offsets, setup].map(({ activeOffset }) => `G${WORK_OFFSETS[activeOffset]}`);
  if (was !== is) return `${is} has come into force in place of ${was}, as a reset can do. Send ${was}`;
  const cleared = axisNames(clearedAxes(point.offsets, setup));
  if (cleared) return `a reset has cleared G92 or the tool length. Zero ${cleared} again`;
  const addsShift = (axis: number): boolean =>
    frame !== undefined &&
    (frame.workOffset === setup.activeOffset || 'start' in frame.originAnchors[axis]) &&
    Math.abs(frame.origin[axis] - workZero[axis]) > 1e-3;
  const shifted = axisNames(ALL_AXES.filter((axis) => addsShift(axis) && workZero[axis] !== point.workOffset[axis]));
  const cause = 'and the job adds its own G92 or tool length to it';
  return shifted && `the work zero has moved in ${shifted}, ${cause}. Put it back`;
}
