import { Refusal } from '../machine/refusal.js';
import { BufferMeter } from './causes/buffer.js';
import { FeedSignal } from './causes/feed.js';
import { Quantisation } from './causes/quantisation.js';
import { Slowdowns } from './causes/slowdowns.js';
import { SHORTEST_UNDERRUN, type Underrun } from './causes/underruns.js';
import { Meter } from './measure/meter.js';
import { PULSE_WINDOW } from './measure/pulse-meter.js';
import type { MeteredMachine } from './measure/sample.js';
import type { ProfileFindings, ProfileOptions } from './profile.js';
import { viewOf } from './profile-job.js';
import type { EntryOf, RecordingEntry } from './recording/format.js';
import { LagAnalyser, REPORT_PERIOD } from './recording/lag.js';
import type { Recording } from './recording/read.js';
import { RECORDING_PERIOD, recordingStride } from './recording/recorder.js';
import { type PlanRow, Retrace } from './recording/retrace.js';
import { Signal } from './statistics/signal.js';
import { TimelineRecorder } from './trace/timeline.js';
import { TraceRecorder } from './trace/trace.js';

/** Profiles what `run --record` kept of a run, as far as it goes. */
export function profileRecording(recording: Recording, options: ProfileOptions = {}): ProfileFindings {
  const replay = new Replay(recording, options);
  for (const entry of recording.entries) replay.add(entry);
  return replay.finish();
}

/** For how many seconds a suspect is kept: longer than it takes to be sure of an underrun. */
const MEMORY = 10;

class Replay {
  readonly #recording: Recording;
  /** Its period is that of the recorded rows. */
  readonly #machine: MeteredMachine;
  readonly #meter: Meter;
  readonly #slowdowns: Slowdowns;
  readonly #quantisation: Quantisation;
  readonly #trace: TraceRecorder[];
  readonly #retrace: Retrace;
  readonly #runTrace: TraceRecorder[];
  readonly #feed: FeedSignal;
  readonly #buffered = new TimelineRecorder(RECORDING_PERIOD, Math.min);
  readonly #late = new TimelineRecorder(RECORDING_PERIOD, Math.max);
  readonly #host = new Signal(RECORDING_PERIOD);
  readonly #buffer = new BufferMeter();
  readonly #lag = new LagAnalyser(
    (from, to) => this.#blame(from, to),
    ({ time, lag }) => this.#retrace.addFix({ time, planned: time - lag, state: 'following' }),
  );
  /** Added to each planned time, so that it runs on from one stream of motion to the next. */
  #offset = 0;
  #lastRow?: PlanRow;
  /** The rows and the rests that the machine has not passed. */
  #rows: PlanRow[] = [];
  #rests: number[] = [];
  #lastReport?: EntryOf<'report'>;
  /** The latest times at which the host stalled, or had sent all that was planned. */
  #suspects: { time: number; cause: Underrun['cause'] }[] = [];
  /** When the machine set off. All other times count from there. */
  #start?: number;
  #end = 0;
  #outcome?: string;

  constructor(recording: Recording, { window = PULSE_WINDOW, traced }: ProfileOptions) {
    const { machine } = recording.header;
    this.#recording = recording;
    this.#machine = { ...machine, period: recordingStride(machine.period) * machine.period };
    this.#slowdowns = new Slowdowns(this.#machine);
    this.#quantisation = new Quantisation(this.#machine, window);
    this.#trace = traced ? [new TraceRecorder(this.#machine)] : [];
    this.#meter = new Meter(undefined, this.#machine, {
      observers: [this.#slowdowns, this.#quantisation, ...this.#trace],
    });
    const { period } = this.#machine;
    this.#feed = new FeedSignal(period, period);
    this.#runTrace = traced ? [new TraceRecorder(this.#machine)] : [];
    const runMeter = new Meter(undefined, this.#machine, { observers: [this.#feed, ...this.#runTrace] });
    this.#retrace = new Retrace(runMeter, period);
  }

  add(entry: RecordingEntry): void {
    switch (entry.kind) {
      case 'run':
        this.#offset = this.#lastRow ? this.#lastRow.time + this.#machine.period : 0;
        this.#lag.interrupt();
        this.#lastReport = undefined;
        break;
      case 'plan':
        for (const [i, [planned, x, y, z, feed, line]] of entry.rows.entries()) {
          const point = [x, y, z, entry.angles?.[i] ?? 0];
          const row = { time: this.#offset + planned, point, feed: feed ?? Infinity, line };
          this.#addPlanned(row, entry.paced?.[i] ?? undefined);
        }
        break;
      case 'rest':
        this.#rests.push(this.#offset + entry.planned);
        this.#buffer.restAt(this.#offset + entry.planned);
        break;
      case 'host':
        if (this.#start !== undefined) this.#addProbes(entry.t - this.#start, entry.late);
        break;
      case 'report':
        if (entry.planned > 0) this.#start ??= entry.t - entry.planned;
        if (this.#start !== undefined)
          this.#addReport({ ...entry, t: entry.t - this.#start, planned: this.#offset + entry.planned });
        break;
      case 'end':
        this.#outcome = entry.outcome;
    }
  }

  finish(): ProfileFindings {
    const { file, header } = this.#recording;
    if (!this.#lastRow || this.#start === undefined)
      throw new Refusal(file, undefined, 'the run ended before any motion. Record one that moves.');
    const { duration, feedError } = this.#meter.finish();
    const link = this.#lag.finish();
    const feed = this.#feed.finish();
    const run = viewOf('run', this.#runTrace, { duration: this.#end, feedError: feed?.rms });
    const timing = { buffered: this.#buffered.finish(), late: this.#late.finish() };
    const plan = viewOf('plan', this.#trace, { duration, feedError });
    const line = this.#lastReport?.line;
    const ending =
      this.#outcome === undefined
        ? 'the recording breaks off as after a crash'
        : `the run ended early (${this.#outcome.split(/\.(?: |$)|\n/)[0]})`;
    return {
      machine: this.#machine,
      views: [run && { ...run, timing }, plan].filter((view) => view !== undefined),
      profile: {
        input: 'recording',
        file,
        job: header.job,
        machine: header.machine.name,
        outcome: this.#outcome,
        duration: this.#end,
        feedError: feed?.rms,
        feed,
        causes: {
          plan: this.#slowdowns.finish(),
          host: this.#host.finish(),
          link: link && { ...link, buffer: this.#buffer.finish() },
          quantisation: this.#quantisation.finish(),
        },
        warnings:
          this.#outcome === 'done'
            ? []
            : [`${file}: ${ending}${line ? `, at line ${line}` : ''}. The figures cover what it holds.`],
      },
    };
  }

  #addPlanned(row: PlanRow, pacedFeed?: number): void {
    const last = this.#lastRow;
    if (last) this.#addDwell(last, row.time);
    const rests = !last || row.point.every((value, axis) => value === last.point[axis]);
    this.#addRow(rests ? { ...row, feed: 0 } : row, pacedFeed);
  }

  /** A dwell has no rows. Its start is filled in until the rates have died away, and so is its end. */
  #addDwell(last: PlanRow, end: number): void {
    const { period } = this.#machine;
    const missing = Math.round((end - last.time) / period) - 1;
    for (let i = 1; i <= Math.min(missing, this.#meter.settling); i++)
      this.#addRow({ ...last, time: last.time + i * period, feed: 0 });
    if (missing > this.#meter.settling) this.#addRow({ ...last, time: end - period, feed: 0 });
  }

  #addRow(row: PlanRow, pacedFeed?: number): void {
    const { time, point, feed, line } = row;
    this.#meter.sample(Math.round(time / this.#machine.period), point, feed, line, pacedFeed);
    this.#rows.push(row);
    this.#retrace.addRow(row);
    this.#lastRow = row;
  }

  /** The entry's time is that of its last probe, and each probe was set when the one before it woke. */
  #addProbes(end: number, lates: readonly number[]): void {
    let time = end - lates.reduce((sum, late) => sum + RECORDING_PERIOD + late, 0);
    for (const late of lates) {
      time += RECORDING_PERIOD;
      if (time >= 0) {
        this.#host.add(time, this.#lastReport?.line ?? 0, late);
        this.#late.add(time, late);
      }
      // A delay that the buffer covers twice over has starved nothing.
      if (late >= Math.max(SHORTEST_UNDERRUN, (this.#lastReport?.buffered ?? 0) / 2))
        this.#suspect(time + late, 'host');
      time += late;
    }
  }

  #addReport(report: EntryOf<'report'>): void {
    const { t, state, planned, buffered, override, line } = report;
    const before = this.#lastReport;
    if (before && t <= before.t) return;
    this.#lastReport = report;
    if (planned !== before?.planned) this.#end = t;
    const { period } = this.#machine;
    const passed = this.#rows.findLastIndex(({ time }) => time <= planned);
    this.#rows.splice(0, Math.max(0, passed));
    this.#buffered.add(t, buffered);
    this.#rests = this.#rests.filter((time) => time + 2 * period >= (before?.planned ?? 0));

    // A starved controller may call itself idle. Its timing is its own in a hold, near a rest and under an override.
    const follows = (state === 'run' || state === 'idle') && override === 1;
    if (!follows || planned <= this.#offset || this.#rests[0] <= planned + 2 * period) {
      this.#lag.interrupt();
      this.#retrace.addFix({ time: t, planned, state: follows ? 'resting' : 'overruled' });
      return;
    }
    this.#lag.add({ time: t, line, lag: t - planned, isFed: report.feed > 0 && buffered >= period });
    this.#buffer.add(planned, buffered);
    if (buffered < period && this.#rows.length <= 1) this.#suspect(t, 'planner');
  }

  #suspect(time: number, cause: Underrun['cause']): void {
    this.#suspects = [...this.#suspects.filter((suspect) => suspect.time > time - MEMORY), { time, cause }];
  }

  #blame(from: number, to: number): Underrun['cause'] {
    const causes = this.#suspects
      .filter(({ time }) => time >= from - REPORT_PERIOD && time <= to + REPORT_PERIOD)
      .map(({ cause }) => cause);
    return causes.includes('host') ? 'host' : (causes[0] ?? 'link');
  }
}
