// A job may count from a zero of its own, by G92, G10 or a tool length. A zero that is set in a pause is meant for that.
import type { Coordinates } from '../../controllers/controller.js';
import type { Datum } from '../../job/anchor.js';
import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import type { HeightMap } from '../../job/height-map.js';
import type { CoordinateFrame, Setup } from '../../job/job.js';
import { Refusal } from '../../machine/refusal.js';
import { plus, type Vec3 } from '../../math/vector.js';
import {
  axesNamedIn,
  axisNames,
  coordinatesOn,
  NAMES,
  originOf,
  type Place,
  shifted,
  type Zero,
  zerosIn,
} from '../axes.js';
import type { JobHeights } from './clearance.js';
import { type JoinContext, offsetHeightsOf, withRotaryZero } from './context.js';
import type { Entry } from './survey.js';

/** A job in a pause. */
export interface PausedJob {
  readonly heightMap?: HeightMap;
  /** The work position from which it was started. */
  readonly start: Place;
  readonly entry?: Entry;
  readonly heights?: JobHeights;
  readonly doubts: readonly string[];
  /** The work offset that it began in, and the one that the operator has put in force: 0 for G54. */
  readonly firstOffset: number;
  readonly selected: number;
}

export const nameOf = (offset: number): Datum => `G${WORK_OFFSETS[offset]}`;

export const frameOfNextCut = ({ entry }: PausedJob): CoordinateFrame | undefined =>
  (entry?.state.interruption === 'tool-change' && entry.plungeFrame) || entry?.cutFrame || entry?.nextFrame;

/** Whether a frame's zero moves with a datum. The start is kept in the coordinates that the job began in. */
export function follows({ originAnchors }: CoordinateFrame, axis: number, datum: Datum, movesStart: boolean): boolean {
  const { [datum]: factor = 0, start = 0 } = originAnchors[axis] ?? {};
  return factor + (movesStart ? start : 0) === 1;
}

/** Whether a job that has moved counts X, Y or A from a start that is not at zero, and that a new zero would take along. */
const startsAside = ({ entry, start }: PausedJob, frame: CoordinateFrame, axis: number): boolean =>
  axis !== 2 &&
  Math.abs(start[axis]) >= 1e-3 &&
  entry?.state.moved.includes(true) === true &&
  'start' in (frame.anchors[axis] ?? {}) &&
  !('start' in frame.originAnchors[axis]);

/** The controller's work coordinates that give the present position these coordinates in the job. */
export function inControllerTerms(what: string, work: Coordinates, job: PausedJob, workZero: Place): Coordinates {
  const next = frameOfNextCut(job);
  if (!next) return work;
  const frame = (next.workOffset !== job.selected && job.entry?.cutOffsets.get(job.selected)) || next;
  const [wanted, selected] = [frame.workOffset, job.selected].map(nameOf);
  const axes = axesNamedIn(work);
  const fixed = axisNames(axes.filter((axis) => !follows(frame, axis, wanted, frame.workOffset === job.firstOffset)));
  const isNextTools = job.entry?.changesToolBeforeCut && job.entry.state.pausedIn?.origin[2] !== frame.origin[2];
  const refusal = (reason: string): Refusal => new Refusal(what, undefined, reason);
  if (fixed) throw refusal(`the job sets its own ${fixed} zero, and would ignore a new one. Stop, and change the job.`);
  if (work.z !== undefined && isNextTools) {
    throw refusal('the job changes the tool and its length before it cuts again. Go on, and set Z at that M6.');
  }
  if (wanted !== selected) throw refusal(`the job goes on in ${wanted}, but ${selected} is in force. Send ${wanted}.`);
  for (const axis of axes) {
    const [name, start] = [NAMES[axis], job.start[axis]];
    if (work[name] !== 0 || !startsAside(job, frame, axis)) continue;
    const cause = `the job counts ${axisNames([axis])} from its start, which is not at zero.`;
    throw refusal(`${cause} To put that start here, give \`zero ${name}${start.toFixed(3)}\`.`);
  }
  const shift = shifted(originOf(frame), workZero, -1);
  return coordinatesOn(axes, (axis) => (work[NAMES[axis]] ?? 0) + shift[axis]);
}

/**
 * A new tool is as much longer in every work offset, but a zero moves only one. Names each offset in which the tool is to
 * cut, and whose Z has neither been set anew nor moved as far as another's. `isNew` if that other was set only now.
 */
export function* unequalZeros(
  { cutOffsets }: Entry,
  context: JoinContext,
): Generator<{ text: string; isNew: boolean }> {
  const { firstOffsets, lastOffsets, rezeroed, machine } = context;
  const heights = offsetHeightsOf(context.setup);
  const since = (old: readonly number[], offset: number): number => (heights[offset] ?? 0) - (old[offset] ?? 0);
  const rise = (offset: number): number => since(firstOffsets, offset);
  const hasMoved = (by: number): boolean => Math.abs(by) > machine.tolerance;
  const offsets = [...cutOffsets.keys(), ...heights.keys()];
  const latest = offsets.find((offset) => rezeroed?.has(offset) || hasMoved(since(lastOffsets, offset)));
  const moved = latest ?? offsets.find((offset) => hasMoved(rise(offset)));
  if (moved === undefined) return;
  const describe = (offset: number): string => `by ${rise(offset).toFixed(3)} mm in ${nameOf(offset)}`;
  for (const [offset, { originAnchors }] of cutOffsets) {
    if ('probe' in originAnchors[2]) continue;
    if (rezeroed?.has(offset) || since(lastOffsets, offset) !== 0 || !hasMoved(rise(offset) - rise(moved))) continue;
    const cause = `the Z zero has moved ${describe(moved)}, but ${describe(offset)}, where this tool is to cut.`;
    yield { text: `${cause} If the tool has changed, zero Z in ${nameOf(offset)} too`, isNew: latest !== undefined };
  }
}

/** Refuses moves to work heights in a pause, if the job counts Z from another zero than the controller does. */
export function checkSharedZero(what: string, job: PausedJob | undefined, workZero: Vec3, advice: string): void {
  const differs = (frame?: CoordinateFrame): boolean =>
    frame !== undefined && frame.workOffset === job?.selected && Math.abs(frame.origin[2] - workZero[2]) > 1e-3;
  if (!job || ![job.entry?.state.pausedIn, frameOfNextCut(job)].some(differs)) return;
  const cause = 'the paused job has its own Z zero (G92, G10 or a tool length), which the controller does not know.';
  throw new Refusal(what, undefined, `${cause} ${advice}`);
}

/** Says so if a move to a work height would count from the offset in force, which the paused job is not in. */
export function doubtOfOffset(job: PausedJob | undefined, zeros: readonly Zero[]): string | undefined {
  if (!job?.entry?.state.pausedIn || !zeros.includes(zerosIn(job.selected, [2])[0])) return undefined;
  const [wanted, selected] = [job.entry.state.pausedIn.workOffset, job.selected].map(nameOf);
  if (job.selected !== job.firstOffset || wanted === selected) return undefined;
  return `the job is paused in ${wanted}, but this height would count from ${selected}. Send ${wanted}.`;
}

/** Refuses to let a sent line or a macro zero some axes in a pause, where `zero` would have to allow for the job. */
export function checkPlainZero(what: string, job: PausedJob | undefined, axes: readonly number[], setup: Setup): void {
  const refusal = (cause: string): Refusal =>
    new Refusal(
      what,
      undefined,
      `the paused job has ${cause}, which this would not allow for. Use \`zero\` or \`probe\`.`,
    );
  if (job?.heightMap && axes.includes(2)) throw refusal('a height map');
  const frame = job?.entry?.state.pausedIn;
  if (!frame) return;
  const activeOffset = frame.workOffset;
  const [x, y, z] = plus(setup.workOffsets[activeOffset] ?? [0, 0, 0], setup.g92);
  const shift = shifted(originOf(frame), withRotaryZero([x, y, z + setup.toolLength], { ...setup, activeOffset }), -1);
  const next = frameOfNextCut(job) ?? frame;
  const addsLength = (axis: number): boolean => axis === 2 && Math.abs(next.toolLength - frame.toolLength) > 1e-3;
  const own = axisNames(
    axes.filter((axis) => Math.abs(shift[axis]) > 1e-3 || addsLength(axis) || startsAside(job, next, axis)),
  );
  if (own) throw refusal(`its own ${own} zero (G91, G92, G10 or a tool length)`);
}

/** Refuses a line that sets a tool length which the job would pass over. */
export async function checkLengthLine(line: string, pausedJob: () => Promise<PausedJob>): Promise<void> {
  const frame = /G0*43\.1/i.test(line.replace(/\s/g, '')) && frameOfNextCut(await pausedJob());
  if (!frame || follows(frame, 2, 'toolLength', true)) return;
  const reason = 'the job sets its own tool length (G43, G49), and would ignore this one. Use `zero z` or `probe`.';
  throw new Refusal(JSON.stringify(line), undefined, reason);
}
