import type { Job } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { type PlanStep, planJob } from '../plan/plan.js';
import { lastTickOf } from '../plan/trajectory.js';
import { interpolate } from '../runtime/interpolate.js';
import { BufferMeter } from './causes/buffer.js';
import { asPlanned } from './causes/expectation.js';
import { FeedSignal } from './causes/feed.js';
import { InterpolatorError } from './causes/interpolator.js';
import { LinkError } from './causes/link.js';
import { Quantisation } from './causes/quantisation.js';
import { Slowdowns } from './causes/slowdowns.js';
import type { Measures } from './measure/meter.js';
import { PULSE_WINDOW } from './measure/pulse-meter.js';
import type { Observer } from './measure/sample.js';
import { SetpointMeter } from './measure/setpoint-meter.js';
import { MethodComparison } from './methods.js';
import type { MethodFigures, ProfileFindings, ProfileOptions, View } from './profile.js';
import { burnOf } from './trace/burn.js';
import { cylinderOf } from './trace/cylinder.js';
import { TraceRecorder } from './trace/trace.js';
import { trialsOf } from './trials.js';
import { bindingOf } from './verdict.js';

/** Runs the job on a model of the controller, and shows the observers its step pulses. */
export type SimulateRun = (run: {
  /** Whether to send the job's own lines, as an ordinary sender does. */
  readonly raw: boolean;
  readonly window: number;
  readonly observers: readonly Observer[];
  readonly onProgress: (share: number) => void;
  /** The controller has reached `time` in the plan, and holds `buffered` seconds more. */
  readonly onReport: (report: { readonly time: number; readonly buffered: number }) => void;
}) => Promise<Measures>;

/** Profiles a job in virtual time. Without a simulator it is the plan's setpoints that are judged. */
export async function profileJob(
  job: Job,
  machine: Machine,
  simulator?: SimulateRun,
  options: ProfileOptions = {},
): Promise<ProfileFindings> {
  const plan = measurePlan(job, machine, options);
  const warnings = [...job.warnings];
  const run = (raw: boolean): Promise<SimulatedRun> | undefined =>
    simulator && measureRun(job, machine, simulator, raw, plan.rests, options);
  const [ours, raw] = [await run(false), await run(true)];
  // Each trial plans the job again, and none of their settings helps where the controller sets the pace.
  const isPaced = plan.slowdowns && bindingOf(plan.slowdowns) === 'pixels';
  const trials = isPaced
    ? []
    : trialsOf(job, machine, plan.measures.duration, (share) => options.onProgress?.('trying settings', share));

  const { measures, feed } = ours ?? plan;
  const { duration, deviation, tipDeviation, ringing, feedError, peakAcceleration, window } = measures;
  const { interpolator, slowdowns, quantisation } = plan;
  const cylinder = plan.view && cylinderOf(job, machine, plan.view.trace.toolpath);
  return {
    machine,
    views: [ours?.view, raw?.view, plan.view].filter((view) => view !== undefined),
    cylinder,
    burn: plan.view && burnOf(job, machine, cylinder),
    profile: {
      input: 'job',
      file: job.name,
      job: job.name,
      machine: machine.name,
      simulated: simulator !== undefined,
      duration,
      deviation,
      tipDeviation,
      ringing,
      feedError,
      peakAcceleration,
      window,
      feed,
      causes: { interpolator, plan: slowdowns, link: ours?.link, quantisation },
      methods: [raw?.method, ours?.method, ...plan.methods].filter((method) => method !== undefined),
      trials,
      warnings,
    },
  };
}

/** All that the plan and its setpoints show by themselves. */
export function measurePlan(job: Job, machine: Machine, { window = PULSE_WINDOW, traced, onProgress }: ProfileOptions) {
  const feed = new FeedSignal(machine.period, machine.period);
  const slowdowns = new Slowdowns(machine);
  const quantisation = new Quantisation(machine, window);
  const trace = traced ? [new TraceRecorder(machine)] : [];
  const meter = new SetpointMeter(job, machine, { observers: [feed, slowdowns, quantisation, ...trace] });
  const interpolator = new InterpolatorError(machine);
  const methods = new MethodComparison();
  /** The times at which the controller is meant to run dry: each event, and the end. */
  const rests: number[] = [];

  function* compared(plan: Iterable<PlanStep>): Generator<PlanStep> {
    let time = 0;
    for (const step of plan) {
      if (step.kind === 'trajectory') {
        methods.add(step);
        time = lastTickOf(step) * machine.period;
      } else if (time !== rests.at(-1)) rests.push(time);
      yield step;
    }
    rests.push(time);
  }
  for (const motion of interpolate(compared(planJob(job, machine)))) {
    meter.add(motion);
    interpolator.add(motion);
    onProgress?.('planning', job.progress);
  }

  const measures = meter.finish();
  return {
    measures,
    rests,
    feed: feed.finish(),
    slowdowns: slowdowns.finish(),
    quantisation: quantisation.finish(),
    interpolator: interpolator.finish(),
    methods: methods.finish(measures.duration),
    view: viewOf('plan', trace, measures),
  };
}

type SimulatedRun = Awaited<ReturnType<typeof measureRun>>;

async function measureRun(
  job: Job,
  machine: Machine,
  simulator: SimulateRun,
  raw: boolean,
  rests: readonly number[],
  { window = PULSE_WINDOW, traced, onProgress }: ProfileOptions,
) {
  const feed = new FeedSignal(machine.period, window);
  const link = raw
    ? []
    : [new LinkError(machine, window, asPlanned(interpolate(planJob(job, machine)), machine, window))];
  const buffer = new BufferMeter();
  for (const time of rests) buffer.restAt(time);
  const trace = traced ? [new TraceRecorder(machine)] : [];
  const measures = await simulator({
    raw,
    window,
    observers: [feed, ...link, ...trace],
    onProgress: (share) => onProgress?.(raw ? 'simulating raw' : 'simulating', share),
    onReport: (report) => buffer.add(report.time, report.buffered),
  });

  const name = raw ? 'raw' : 'phstep';
  const [figures, linkFigures] = [feed.finish(), link[0]?.finish()];
  let method: MethodFigures | undefined;
  if (figures) {
    const { places, histogram, spectrum, ...statistics } = figures;
    const { duration, deviation, tipDeviation, peakAcceleration } = measures;
    method = {
      method: name,
      against: 'programmed',
      duration,
      deviation,
      tipDeviation,
      peakAcceleration,
      ...statistics,
    };
  }
  return {
    measures,
    feed: figures,
    link: linkFigures && { ...linkFigures, buffer: buffer.finish() },
    method,
    view: viewOf(name, trace, measures),
  };
}

export const viewOf = (
  name: View['name'],
  [trace]: readonly TraceRecorder[],
  measures: View['measures'],
): View | undefined => trace && { name, trace: trace.finish(), measures };
