import { type Instruction, isMove, type Job, type Setup } from '../../job/job.js';
import { withInstructions } from '../../job/relay.js';
import { liftsByZ, ROTARY_AXIS } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { distance } from '../../math/vector.js';
import { compensate } from '../../path/compensation/compensate.js';
import { axisNames, LINEAR_AXES, type Place, placeOf, pointOf, shifted } from '../axes.js';
import { type ApproachStep, crossTo, instructionsOf, liftPen, startTool } from './approach.js';
import { CAUTIOUS_SHARE, Clearance, checkCrossing, doubtOfAngle, type JobHeights } from './clearance.js';
import { type JoinContext, offsetHeightsOf, setupAt, zeroOf } from './context.js';
import { unequalZeros } from './job-zero.js';
import { Landing } from './landing.js';
import { checkRelativeStart, isHeightManual, probesBefore, withStandIn, withStart, zeroWarnings } from './start.js';
import { type Entry, type JoinPoint, survey } from './survey.js';

/** What is left of a job, with the way into it. Only the part before its first pause is fit to run. */
export interface Remainder {
  /** It starts at `setup.position`. Where there is no safe way in, reading it is refused. */
  readonly job: Job;
  readonly setup: Setup;
  readonly approach: readonly ApproachStep[];
  readonly warnings: readonly string[];
  /** What may be meant in two ways, and how to settle it. Only an operator who names the line may go on in spite of it. */
  readonly doubts: readonly string[];
  /** As it will be at the next pause. */
  readonly context: JoinContext;
  /** Missing for a whole job that needs no approach. */
  readonly entry?: Entry;
  readonly heights?: JobHeights;
}

/** A job from its first line, where the machine stands. */
export const wholeJob = (job: Job, context: JoinContext): Remainder => ({
  job,
  setup: context.setup,
  approach: [],
  warnings: [],
  doubts: [],
  context,
});

/** Reads a job twice: to choose its start, and from that to find the way in. Undefined if nothing is left of it. */
export function joinJob(job: Job, point: JoinPoint, given: JoinContext): Required<Remainder> | undefined {
  const { machine, setup, isOnPath } = given;
  // The moves of the tool's centre: in the middle of G41 or G42, those are the ones to join.
  let { probes } = given;
  const read = (place: Place) =>
    compensate(job.instructions({ ...setupAt(setup, place), probes }), job.name, machine.tolerance);
  const ahead = withStandIn(given, () => survey(read, shifted(given.start, zeroOf(given)), point));
  if (!ahead) return undefined;
  probes = probesBefore(job.name, ahead, probes);
  const context = withStart(job, point, ahead, { ...given, probes });
  const [x, y, z, a] = shifted(context.start, zeroOf(given));
  // A new zero may have lifted a start height that no longer matters out of the travel.
  const start = [x, y, ahead.needsStart[2] ? z : Math.min(z, machine.axes[2].travel?.[1] ?? z), a];
  const isNew = (axis: number): boolean => given.unknownStart.includes(axis) || !ahead.state.moved.includes(true);

  const heights = new Clearance(context);
  let found: Landing | undefined;
  survey(read, start, point, (instruction, before, entry) => {
    if (isMove(instruction)) heights.add(instruction, before);
    if (entry && entry !== found?.entry) found = new Landing(entry, ahead, context, LINEAR_AXES.some(isNew));
    found?.add(instruction);
  });
  if (!found) return undefined;
  probesBefore(job.name, found.entry, probes);
  const { entry, state, index, fault, liftedCut, dwell, hasPassedMoves } = found;
  // With no record, only the work zero says how far the way in moves Z.
  if ('line' in point && given.unknownStart.includes(2))
    entry.hasMovedZ ||= Math.abs(state.position[2] - setup.position[2]) > machine.tolerance;
  // The operator's choice of height would be lost if the tool stayed up.
  const isManual = isHeightManual(entry, context);
  const descent = found.descent ?? (hasPassedMoves && isManual ? 'feed' : undefined);
  const clearance = Math.max(heights.height(), descent ? state.position[2] : -Infinity);
  const { maxVelocity } = machine.axes[2];
  const cutFeed = state.plungeFeed ?? Math.min(found.feed, CAUTIOUS_SHARE * maxVelocity);

  const here = isOnPath ? [...entry.state.position, entry.state.angle] : placeOf(setup);
  // A rotary axis that the profile lacks is left alone.
  const from = machine.rotary ? here : [...pointOf(here), state.angle];
  const crosses = !isOnPath && (descent || hasPassedMoves);
  const approach = crosses ? [...liftPen(machine), ...crossTo(from, found.route(), clearance)] : [];
  const starting = descent ? [...startTool(state, machine, dwell)] : [];
  if (!machine.tool.servo) approach.push(...starting);
  if (crosses && descent && clearance > state.position[2]) {
    approach.push({ kind: 'plunge', to: state.position, feed: descent === 'rapid' ? maxVelocity : cutFeed });
  }
  if (machine.tool.servo) approach.push(...starting);
  const end = approach.findLast((step) => 'to' in step)?.to ?? pointOf(from);
  const turn = !crosses && from[ROTARY_AXIS] !== state.angle && { turn: { from: from[ROTARY_AXIS], to: state.angle } };

  const jobHeights = {
    ...heights.result(job, (!entry.changesToolBeforeCut && entry.cutFrame) || state.frame),
    clearance,
  };

  function* instructions(): Generator<Instruction> {
    if (approach.some(({ kind }) => kind === 'travel' || kind === 'turn'))
      checkCrossing(job.name, entry.line, jobHeights, machine);
    checkRelativeStart(job.name, entry, context);
    if (fault) throw new Refusal(job.name, fault.line, fault.reason);
    yield* instructionsOf(approach, pointOf(from), entry.line);
    yield state.blending ?? { kind: 'blending', line: entry.line, exactStop: false };
    let count = 0;
    for (const instruction of read(start)) {
      if (count++ >= index) yield instruction;
      if (count !== index + 1 || (distance(end, state.position) === 0 && !turn)) continue;
      // A run joins the job afresh after this pause. The move only lets the rest be checked now.
      yield { kind: 'line', line: instruction.line, from: end, to: state.position, feed: Infinity, power: 0, ...turn };
    }
  }

  const warnings = [...zeroWarnings(point, ahead, context)];
  for (const axis of [0, 1]) {
    if (!entry.needsStart[axis] || !given.unknownStart.includes(axis) || !entry.state.moved.includes(true)) continue;
    const at = `${axisNames([axis])} ${context.start[axis].toFixed(3)}`;
    warnings.push(`where the job was started is not on record, so it goes on at the present ${at}.`);
  }
  const doubts: string[] = [];
  for (const { text, isNew } of isOnPath ? [] : unequalZeros(ahead, context)) {
    if (isNew) doubts.push(text);
    else warnings.push(`${text}.`);
  }
  const travelsFirst = approach.find(({ kind }) => kind === 'travel' || kind === 'turn')?.kind === 'travel';
  const strange = travelsFirst && doubtOfAngle(jobHeights, from[ROTARY_AXIS] - zeroOf(context)[ROTARY_AXIS], context);
  if (strange) doubts.push(strange);
  const rise = context.start[2] - given.start[2];
  if (isManual && !isNew(2) && Math.abs(rise) > machine.tolerance) {
    const side = `${Math.abs(rise).toFixed(3)} mm ${rise > 0 ? 'above' : 'below'} where it began`;
    const [text, old] = [`the job has named no Z, so it cuts on at this height, ${side}.`, given.start[2].toFixed(3)];
    const advice = `Jog to the height at which it is to cut, and give \`zero z${old}\` there`;
    if (liftsByZ(machine.tool)) doubts.push(`${text} ${advice}`);
    else warnings.push(text);
  }
  if (liftedCut) warnings.push(`line ${liftedCut} has no height for this tool, so it runs at the clearance height.`);
  const lastOffsets = entry.cutOffsets.size > 0 ? offsetHeightsOf(setup) : context.lastOffsets;
  const next = { ...context, lastOffsets, isOnPath: isOnPath || descent !== undefined };
  const rest = withInstructions(job, instructions);
  return {
    job: rest,
    setup: isOnPath ? setupAt(setup, here) : setup,
    approach,
    warnings,
    doubts,
    context: next,
    entry,
    heights: jobHeights,
  };
}
