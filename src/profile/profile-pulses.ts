import type { Job } from '../job/job.js';
import { axesOf, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { planJob } from '../plan/plan.js';
import { interpolate } from '../runtime/interpolate.js';
import { asPlanned, withinLimits } from './causes/expectation.js';
import { FeedSignal } from './causes/feed.js';
import { LinkError } from './causes/link.js';
import { Quantisation } from './causes/quantisation.js';
import { Slowdowns } from './causes/slowdowns.js';
import { formatLength } from './format.js';
import { captureOf, type Measures, type MeterOptions, stepOf } from './measure/meter.js';
import { PULSE_WINDOW, PulseMeter } from './measure/pulse-meter.js';
import type { Observer } from './measure/sample.js';
import type { ProfileFindings, ProfileOptions } from './profile.js';
import { measurePlan, viewOf } from './profile-job.js';
import type { Pulse } from './pulses/pulse.js';
import { Distribution } from './statistics/distribution.js';
import { TraceRecorder } from './trace/trace.js';

export interface Capture {
  readonly file: string;
  /** Reads the pulses from their start. */
  pulses(): Iterable<Pulse>;
}

export interface PulseOptions extends ProfileOptions {
  /** The job that the pulses ran, from the origin. */
  readonly job?: Job;
  /** Without a job: the feed that they were meant to have, in mm/s. By default it is their own median. */
  readonly feed?: number;
}

const NO_JOB = 'without --job, a dwell passes for an underrun and a slower feed for a slow link.';

/** Profiles step pulses. With their job they are set against its plan, and without it against the machine's limits. */
export function profilePulses(capture: Capture, machine: Machine, options: PulseOptions = {}): ProfileFindings {
  const { job, window = PULSE_WINDOW, traced } = options;
  const plan = job && measurePlan(job, machine, options);
  const assumedFeed = job ? undefined : (options.feed ?? medianFeed(capture, machine, window));
  const expectation = job ? asPlanned(interpolate(planJob(job, machine)), machine, window) : withinLimits(machine);

  const feed = new FeedSignal(machine.period, window);
  const quantisation = new Quantisation(machine, window);
  const slowdowns = new Slowdowns(machine);
  const link = new LinkError(machine, window, (sample) => {
    const expected = expectation(sample);
    if (!plan) slowdowns.add({ ...sample, feed: expected });
    return expected;
  });
  const trace = traced ? [new TraceRecorder(machine)] : [];
  const measures = measure(capture, job, machine, {
    window,
    assumedFeed,
    observers: [feed, quantisation, link, ...trace],
  });

  const { duration, tipDeviation, ringing, feedError, peakAcceleration } = measures;
  const deviation = job && measures.deviation;
  return {
    machine,
    views: [viewOf('pulses', trace, { ...measures, deviation }), plan?.view].filter((view) => view !== undefined),
    profile: {
      input: 'pulses',
      file: capture.file,
      job: job?.name,
      machine: machine.name,
      duration,
      deviation,
      tipDeviation,
      ringing,
      feedError,
      peakAcceleration,
      window: measures.window,
      assumedFeed,
      feed: feed.finish(),
      causes: {
        plan: plan ? plan.slowdowns : slowdowns.finish(),
        link: link.finish(),
        quantisation: quantisation.finish(),
      },
      warnings: job
        ? [...job.warnings, ...mismatches(capture.file, job, machine, measures)]
        : [`${capture.file}: ${NO_JOB}`],
    },
  };
}

function measure(capture: Capture, job: Job | undefined, machine: Machine, options: MeterOptions): Measures {
  const meter = new PulseMeter(job, machine, options);
  // Where the profile has no A, a board's fourth driver copies another.
  const { length } = axesOf(machine);
  for (const [time, motor, position] of capture.pulses()) if (motor < length) meter.step(time, motor, position);
  const measures = meter.finish();
  if (measures.duration > measures.window) return measures;
  const reason = 'it holds too few step pulses to take a speed from. Check the channels, and capture a whole move.';
  throw new Refusal(capture.file, undefined, reason);
}

/** The median speed while the machine moves. */
function medianFeed(capture: Capture, machine: Machine, window: number): number {
  const [moving, all] = [new Distribution(), new Distribution()];
  const crawl = stepOf(machine) / window;
  const observer: Observer = {
    add({ feed }) {
      if (feed > crawl) moving.add(feed);
      if (feed > 0) all.add(feed);
    },
  };
  measure(capture, undefined, machine, { window, observers: [observer] });
  return moving.quantile(0.5) || all.quantile(0.5);
}

function mismatches(file: string, job: Job, machine: Machine, { deviation }: Measures): string[] {
  if (deviation <= captureOf(machine)) return [];
  return [
    `${file}: the pulses stray ${formatLength(deviation)} from ${job.name}, so the figures may mislead. Check that ` +
      "they cover the whole job, that --machine has the right steps per mm, and that each axis's direction is right.",
  ];
}
