import type { Controller, Settings } from '../controllers/controller.js';
import { withTurnLimit } from '../controllers/grbl/turn-limit.js';
import { MachineFault } from '../controllers/transport.js';

import type { Job, Setup } from '../job/job.js';
import { withInstructions } from '../job/relay.js';
import { liftsByZ, type Machine, ROTARY_AXIS } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { distance, type Vec3 } from '../math/vector.js';
import { type CheckOptions, checkJob } from '../plan/summary.js';
import { ALL_AXES, LINEAR_AXES, type Place, type Zero } from './axes.js';
import { compareProfile, withSoftLimits } from './compare.js';
import { idleSetup } from './idle-setup.js';
import type { ApproachStep } from './join/approach.js';
import { type JobHeights, surveyWhole } from './join/clearance.js';
import { freshContext, type JoinContext, offsetHeightsOf, zeroOf } from './join/context.js';
import { joinJob, type Remainder, wholeJob } from './join/join.js';
import { isHeightManual } from './join/start.js';
import { usesMachineZero, zerosOf } from './join/survey.js';
import { remindOfMap } from './map-reminder.js';
import { checkMapZero } from './map-zero.js';
import { checkRunnable, refuseUntilHomed } from './needs.js';
import { checkSensor } from './probing/sensor-check.js';
import { RAW_WARNING, rawMachineOf, type SourceLines, withoutPauses } from './raw-run.js';
import type { ReferenceState } from './reference.js';
import { resumeDoubt, resumeWarnings } from './run/resume-check.js';
import { type Digests, fingerprintOf, heightsOfStop, ResumeFile, type ResumePoint } from './run/resume-point.js';

export interface PrepareOptions extends Pick<CheckOptions, 'signal' | 'onProgress'> {
  /** Starts at this source line. */
  readonly fromLine?: number;
  /** Starts at the line that the job's last run reached. */
  readonly resume?: boolean;
  /** @internal For `run --raw`: the lines of the job's file, to be sent as they are from the first on. */
  readonly rawLines?: SourceLines;
}

/** A job that has been checked from where the machine stands. It holds until the machine moves or is zeroed. */
export interface PreparedRun {
  /** The box around the feed moves, in machine coordinates. */
  readonly bounds: { readonly min: Vec3; readonly max: Vec3 };
  /** The box around those that mark the work, if any do: without a laser's overscan and dark moves. */
  readonly cutBounds?: { readonly min: Vec3; readonly max: Vec3 };
  /** The machine position of work zero. */
  readonly workOffset: Vec3;
  /** On a rotary axis, the same in degrees: the machine angles between which it cuts, and that of work zero. */
  readonly rotary?: { readonly min: number; readonly max: number; readonly workOffset: number };
  /** The planned seconds, without the time spent in pauses. */
  readonly duration: number;
  readonly warnings: readonly string[];
  /** The source line at which it starts. */
  readonly line: number;
  /** How the machine gets there. Empty for a whole job, unless an earlier run was stopped. */
  readonly approach: readonly ApproachStep[];
}

/** What a run needs beyond what its caller is shown. */
export interface Preparation {
  readonly prepared: PreparedRun;
  readonly job: Job;
  readonly first: Remainder;
  readonly file: ResumeFile;
  readonly rawLines?: SourceLines;
  readonly digests: Digests;
  /** Those that the job counts from. */
  readonly zeros: readonly Zero[];
  /** For a move by hand after a stop. Missing for a laser or a servo pen that stays at its height over flat work. */
  readonly heights?: JobHeights;
}

/** Makes every check that comes before a move. */
export async function prepare(
  controller: Controller,
  reference: ReferenceState,
  profile: Machine,
  source: Job,
  { fromLine, resume, rawLines, ...checking }: PrepareOptions,
): Promise<Preparation> {
  if (fromLine !== undefined && !(Number.isInteger(fromLine) && fromLine > 0)) {
    throw new Refusal(source.name, undefined, `the line to start at cannot be ${fromLine}. Give a whole number.`);
  }
  const settings = await controller.settings();
  const warnings = compareProfile(profile, settings);
  const machine = withSoftLimits(rawLines ? rawMachineOf(profile, source) : profile, settings);
  const job = withinReach(withTurnLimit(source, machine), settings);
  if (rawLines) warnings.push(RAW_WARNING);
  if (!resume && (fromLine ?? 1) <= (job.needs?.homingLine ?? 0) && !reference.isAtHome)
    refuseUntilHomed(job, machine, settings);
  const setup = await idleSetup(controller);
  const { workOffset, override } = controller.status;
  const file = new ResumeFile(job.name, reference.folder);

  if (override !== 1) warnings.push(`the feed override stands at ${Math.round(100 * override)}%.`);

  const digestsFrom = digestsOnce(job);
  const record = resume || fromLine ? pointToResume(file, job, digestsFrom) : undefined;
  const point = await (resume ? record : record?.catch(() => undefined));
  warnings.push(...checkMapZero(job, workOffset, reference.lostIn(setup.activeOffset, LINEAR_AXES), point?.workOffset));
  warnings.push(...(await remindOfMap(reference, job, workOffset)));
  const line = fromLine ?? point?.line ?? 1;
  const travel = await reference.travelTop();
  const overStopped = heightsOfStop(await reference.points(), { setup, ...travel })?.overWork;
  const fresh = freshContext({ machine, setup, workZero: workOffset, ...travel, overStopped });
  const context: JoinContext = record
    ? {
        ...fresh,
        ...historyOf(point, fresh, reference, line),
        rezeroed: reference.rezeroed,
        isOnPath: false,
      }
    : {
        ...fresh,
        isOnPath: !liftsByZ(machine.tool) || !(await wasStopped(reference, setup, rawLines ? undefined : file)),
      };
  if (rawLines && !context.isOnPath) {
    const reason =
      'a run was stopped here, and the tool may be in the cut. A raw run cannot lift it: jog it clear first.';
    throw new Refusal(job.name, undefined, reason);
  }
  const first: Remainder | undefined = context.isOnPath
    ? wholeJob(rawLines ? withoutPauses(job) : job, context)
    : joinJob(job, { line, afterPauses: resume ? point?.afterPauses : 0 }, context);
  if (!first) throw new Refusal(job.name, line, 'the job has nothing left to do from here. Give an earlier line.');
  const { entry, approach } = first;
  if (line > 1 && entry?.line !== line && job.hasCalls) {
    const advice = 'Give a line that moves or switches something itself, such as the last one before the call.';
    throw new Refusal(
      job.name,
      line,
      `in a job with subroutines, phstep cannot tell what follows this line. ${advice}`,
    );
  }
  const whole = entry ? undefined : surveyWhole(job, context);
  const rest = entry ?? whole?.entry;
  const zeros = rest ? zerosOf(rest, setup.activeOffset) : [];
  const lostZero = reference.doubtAbout(zeros);
  const doubt = point ? resumeDoubt(point, first, reference, lostZero) : lostZero;
  if (point && !fromLine) {
    const advice = `or, if all is right, give --from-line ${point.line}.`;
    if (doubt) throw new MachineFault(`Since the job stopped, ${doubt}, ${advice}`);
    if (first.doubts.length > 0) throw new Refusal(job.name, line, `${first.doubts[0]}, ${advice}`);
  }
  if (doubt) warnings.push(`${point ? 'since the job stopped, ' : ''}${doubt}.`);
  if (!point && reference.isUnhomed && usesMachineZero(rest)) {
    const cause = 'the machine is not homed, so machine zero is wherever the controller last started.';
    warnings.push(`${cause} Check where the job's G53, G28, G30 or G10 L2 goes.`);
  }
  warnings.push(...first.doubts.map((text) => `${text}.`), ...(point ? resumeWarnings(point, first) : []));
  const cutter = entry?.changesToolBeforeCut ? undefined : entry?.state.cutter;
  if (cutter !== undefined) warnings.push(`this line is cut with tool ${cutter}. Check that it is in.`);
  if (record && approach.length > 0 && job.layers?.some(({ cut }) => cut?.pause)) {
    const place = entry?.state.message
      ? `after the pause that says: ${entry.state.message}`
      : 'before the first pause.';
    warnings.push(
      `this line comes ${place} Check that the right ${machine.tool.kind === 'pen' ? 'pen' : 'tool'} is in.`,
    );
  }
  if (!record && approach[0]?.kind === 'lift') {
    if (await cutsFromStop(first, reference)) {
      const cause =
        'a run was stopped here, and this job names no Z, so it would go back down and cut from this place.';
      throw new Refusal(job.name, entry?.line, `${cause} Jog to its start and its depth, or resume the stopped job.`);
    }
    warnings.push('a run was stopped, and the tool may be in the cut. This one lifts it first, and starts afresh.');
    if (entry?.nextFrame?.keepsStart || entry?.movesFromStartHeight) {
      warnings.push('this job counts from where it is started, which is now here. Jog to its start first.');
    } else if (approach.some((step) => step.kind === 'plunge' && step.to[2] <= setup.position[2])) {
      warnings.push('this job feeds before it names a Z, so the tool comes down to this height again. Jog it first.');
    }
  }
  warnings.push(...(await checkSensor(first, reference, line > 1)));
  const {
    bounds,
    cutBounds,
    cutAngles,
    duration,
    warnings: found,
  } = await checkJob(first.job, machine, { ...checking, setup: first.setup });
  checkRunnable(job, machine, settings);

  const all = [...found, ...warnings, ...first.warnings];
  const prepared = {
    bounds,
    cutBounds,
    workOffset,
    ...(cutAngles && { rotary: { ...cutAngles, workOffset: zeroOf(context)[ROTARY_AXIS] } }),
    duration,
    warnings: all,
    line: (record && entry?.line) || 1,
    approach,
  };
  const { heights } = whole ?? first;
  const hasRelief = liftsByZ(machine.tool) || rest?.hasMovedZ || rest?.state.moved[2] || heights?.indexes;
  return {
    prepared,
    job,
    first,
    file,
    rawLines,
    heights: hasRelief ? heights : undefined,
    zeros,
    digests: digestsFrom(first.context.start, setup),
  };
}

/** What a record tells of a job's earlier run. Without one, the lines before a join are read from work zero, as offline. */
function historyOf(
  point: ResumePoint | undefined,
  now: JoinContext,
  reference: ReferenceState,
  line: number,
): Partial<JoinContext> {
  const { rotary } = now.machine;
  if (!point) return { start: line > 1 ? [0, 0, 0, 0] : now.start, unknownStart: rotary ? ALL_AXES : LINEAR_AXES };
  const { unknownStart = [], probes = [] } = point;
  const { firstOffsets = offsetHeightsOf(point.offsets), lastOffsets = offsetHeightsOf(point.offsets) } = point;
  // A job that never turns A needs no zero for it, and must not be turned back by one that is lost.
  const startAngle =
    reference.lostIn(point.offsets.activeOffset, [ROTARY_AXIS]).length > 0 ? undefined : point.startAngle;
  return {
    start: [...point.start, startAngle ?? 0],
    unknownStart: rotary && startAngle === undefined ? [...unknownStart, ROTARY_AXIS] : unknownStart,
    firstOffsets,
    lastOffsets,
    probes,
  };
}

/** Whether this job's last run did not finish, or the machine still stands where that of another ended. */
async function wasStopped(reference: ReferenceState, { position }: Setup, own?: ResumeFile): Promise<boolean> {
  const points = await reference.points();
  return points.some(({ file, point }) => file.path === own?.path || distance(point.position, position) === 0);
}

/**
 * Whether a job that leaves its depth to the operator would begin to cut at the X and Y to which the last run had moved.
 * One that only moves by distances with its tool off, as a tuning sweep does, is not taken to cut.
 */
async function cutsFromStop({ entry, approach, setup, context }: Remainder, reference: ReferenceState) {
  if (!entry || !isHeightManual(entry, context) || !(entry.needsStart[0] || entry.needsStart[1])) return false;
  const namesPlace = zerosOf(entry, setup.activeOffset).length > 0;
  if (!namesPlace && !approach.some(({ kind }) => kind === 'tool')) return false;
  const isOver = (a: Place, b: Place): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < 1e-3;
  return (await reference.points()).some(
    ({ point }) => point.heights && isOver(point.position, setup.position) && !isOver(point.start, context.start),
  );
}

/** The job, refused where it asks for what this controller would reject in the middle of the work. */
export function withinReach(job: Job, { mist }: Settings): Job {
  if (mist !== false) return job;
  return withInstructions(job, function* (setup) {
    for (const instruction of job.instructions(setup)) {
      if (instruction.kind === 'coolant' && instruction.mist) {
        throw new Refusal(job.name, instruction.line, 'this controller has no mist output. Change M7 to M8.');
      }
      yield instruction;
    }
  });
}

type DigestsFrom = (start: Place, offsets: Parameters<typeof fingerprintOf>[2]) => Digests;

/** A job's digests take a reading of their own, which a restart from the same place need not repeat. */
function digestsOnce(job: Job): DigestsFrom {
  const known = new Map<string, Digests>();
  return (start, offsets) => {
    const { rotary, activeOffset, workOffsets } = offsets;
    const key = JSON.stringify([start, !rotary, activeOffset, workOffsets.map(([x, y]) => [x, y])]);
    const digests = known.get(key) ?? fingerprintOf(job, start, offsets);
    known.set(key, digests);
    return digests;
  };
}

async function pointToResume(file: ResumeFile, job: Job, digestsFrom: DigestsFrom): Promise<ResumePoint> {
  const point = await file.read();
  if (!point) throw new Refusal(job.name, undefined, 'no unfinished run is on record. Give a line with --from-line.');
  const { fingerprint, shape } = digestsFrom([...point.start, point.startAngle ?? 0], point.offsets);
  if (point.fingerprint === fingerprint && (point.shape ?? shape) === shape) return point;
  const advice = 'Give the same options, or a line with --from-line.';
  throw new Refusal(job.name, point.line, `the job's moves have changed since it stopped here. ${advice}`);
}
