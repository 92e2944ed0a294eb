import type { Controller, Settings } from '../controllers/controller.js';
import { notReady } from '../controllers/not-ready.js';
import type { Job, Setup } from '../job/job.js';
import { withInstructions } from '../job/relay.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { minus, norm, type Vec3 } from '../math/vector.js';
import { type CheckOptions, checkJob } from '../plan/summary.js';
import type { ApproachStep } from './approach.js';
import { ALL_AXES, afterRestart, checkBearings } from './bearings.js';
import { compareProfile, withSoftLimits } from './compare.js';
import { type Remainder, remainderOf } from './remainder.js';
import { fingerprintOf, ResumeFile, type ResumePoint } from './resume-point.js';

export interface PrepareOptions extends Pick<CheckOptions, 'signal' | 'onProgress'> {
  /** Starts at this source line. */
  readonly fromLine?: number;
  /** Starts at the line that the job's last run reached. */
  readonly resume?: boolean;
}

/** A job that has been checked from where the machine stands. It holds until the machine moves or is zeroed. */
export interface PreparedRun {
  /** The box around the cuts, in machine coordinates. */
  readonly bounds: { readonly min: Vec3; readonly max: Vec3 };
  /** The machine position of work zero. */
  readonly workOffset: Vec3;
  /** The planned seconds, without the time spent in pauses. */
  readonly duration: number;
  readonly warnings: readonly string[];
  /** The source line at which it starts. */
  readonly line: number;
  /** How the machine gets there. Empty for a whole job. */
  readonly approach: readonly ApproachStep[];
}

/** What a run needs beyond what its caller is shown. */
export interface Preparation {
  readonly prepared: PreparedRun;
  readonly machine: Machine;
  readonly job: Job;
  readonly setup: Setup;
  readonly first: Remainder;
  readonly file: ResumeFile;
  readonly origin: Pick<ResumePoint, 'start' | 'fingerprint'>;
  /** Whether it goes on from an earlier run, since which the machine may have been moved or zeroed. */
  readonly wasHandled: boolean;
}

/** The controller's setup, once it is idle. */
export async function idleSetup(controller: Controller): Promise<Setup> {
  const setup = await controller.setup();
  if (controller.status.state !== 'idle') throw notReady(controller.status.state);
  return setup;
}

/** Makes every check that comes before a move. */
export async function prepare(
  controller: Controller,
  profile: Machine,
  source: Job,
  { fromLine, resume, stateFolder, ...checking }: PrepareOptions & { readonly stateFolder?: string },
): Promise<Preparation> {
  const settings = await controller.settings();
  const warnings = compareProfile(profile, settings);
  const machine = withSoftLimits(profile, settings);
  const job = withinReach(source, settings);
  const setup = await idleSetup(controller);
  const { workOffset, override } = controller.status;
  const file = new ResumeFile(job.name, stateFolder);

  const point = resume ? await pointToResume(file, job) : fromLine ? await usablePoint(file, job) : undefined;
  if (!point && controller.restarted && isUnreferenced(controller, settings) && norm(workOffset) > 0) {
    warnings.push('the controller has just restarted, so its stored work zero may be wrong. Set it again.');
  }
  if (override !== 1) warnings.push(`the feed override stands at ${Math.round(100 * override)}%.`);

  const line = fromLine ?? point?.line;
  const wasHandled = point !== undefined;
  const first: Remainder | undefined = line
    ? remainderOf(job, { line }, { machine, setup, origin: workOffset, firstStart: point?.start, wasHandled })
    : { job, setup, line: 1, pauses: 0, approach: [] };
  if (!first) throw new Refusal(job.name, line, 'the job has nothing left to do from here. Give an earlier line.');
  if (point) {
    const { origin = workOffset, workOffset: jobOffset } = first.frame ?? {};
    const selfZeroed = ALL_AXES.filter(
      (axis) =>
        (first.relative?.[axis] || jobOffset === setup.activeOffset) &&
        Math.abs(origin[axis] - workOffset[axis]) > 1e-3,
    );
    // A restart may have been met first on a link of another name.
    const known = afterRestart(point, setup.position) ?? point;
    warnings.push(...checkBearings(known, { offsets: setup, workOffset, selfZeroed }, !fromLine));
  }
  if (first.warning) warnings.push(first.warning);
  if (first.cutter !== undefined) warnings.push(`this line is cut with tool ${first.cutter}. Check that it is in.`);
  const { bounds, duration, warnings: found } = await checkJob(first.job, machine, { ...checking, setup: first.setup });
  if (job.unrunnable) throw new Refusal(job.name, job.unrunnable.line, job.unrunnable.reason);

  const start = point?.start ?? minus(setup.position, workOffset);
  const origin = { start, fingerprint: point?.fingerprint ?? fingerprintOf(job, start) };
  const { approach } = first;
  const prepared = { bounds, workOffset, duration, warnings: [...found, ...warnings], line: first.line, approach };
  return { prepared, machine, job, setup, first, file, origin, wasHandled };
}

/** The job, refused where it asks for what this controller would reject in the middle of the work. */
function withinReach(job: Job, { mist }: Settings): Job {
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

async function pointToResume(file: ResumeFile, job: Job): Promise<ResumePoint> {
  const point = await file.read();
  if (!point) throw new Refusal(job.name, undefined, 'no unfinished run is on record. Give a line with --from-line.');
  if (point.fingerprint === fingerprintOf(job, point.start)) return point;
  throw new Refusal(
    job.name,
    point.line,
    "the job's moves have changed since it stopped here. Give the same options, or a line with --from-line.",
  );
}

function usablePoint(file: ResumeFile, job: Job): Promise<ResumePoint | undefined> {
  return pointToResume(file, job).catch(() => undefined);
}

/** A machine that cannot home counts from wherever it stood when its controller started. */
function isUnreferenced({ status }: Controller, { axes }: Settings): boolean {
  return norm(status.position) === 0 && !axes?.some((axis) => axis.travel);
}
