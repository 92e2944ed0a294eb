import { type Machine, ROTARY_AXIS } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import type { Motion, Setpoints } from '../../runtime/setpoints.js';
import { strideOf } from '../measure/chord-speed.js';
import { pacedFeedOf } from '../measure/setpoint-meter.js';
import { type EntryOf, FORMAT, type Header, type RecordingEntry, VERSION } from './format.js';

/** Seconds between the setpoints that are kept, and between the probes of the host's timing. */
export const RECORDING_PERIOD = 0.01;
const PROBES_PER_ENTRY = 10;

export interface RunDetails {
  /** The job's file name. */
  readonly job: string;
  readonly firmware: string;
  readonly machine: Machine;
}

/** A controller's status and its progress through the plan, in one. */
export interface ControllerReport {
  readonly state: string;
  readonly position: Vec3;
  readonly rotary?: { readonly position: number };
  readonly feed: number;
  readonly override: number;
  readonly line: number;
  /** The planned time of the place reached. */
  readonly time: number;
  readonly buffered: number;
}

/** Writes the recording of one run. From its creation to `close` it also probes the timing of this thread. */
export class Recorder {
  readonly #append: (text: string) => void;
  readonly #now: () => number;
  readonly #period: number;
  #late: number[] = [];
  #probe?: ReturnType<typeof setTimeout>;

  /** `append` gets one whole line at a time. `now` gives seconds. */
  constructor(append: (text: string) => void, details: RunDetails, now = (): number => performance.now() / 1000) {
    const { job, firmware, machine } = details;
    const { name, tolerance, period, kinematics, axes, rotary } = machine;
    const start = now();
    this.#append = append;
    this.#now = () => micro(now() - start);
    this.#period = period;
    const started = new Date().toISOString();
    const limits = { name, tolerance, period, kinematics, axes: [...axes], rotary } satisfies Header['machine'];
    const version = kinematics || rotary ? VERSION : 1;
    this.#write({ format: FORMAT, version, started, job, firmware, machine: limits });
    this.#armProbe();
  }

  /** Passes a stream of motion through, and records it. Wrap each stream that the controller is given. */
  async *follow(motions: AsyncIterable<Motion> | Iterable<Motion>): AsyncGenerator<Motion> {
    this.#write({ kind: 'run', t: this.#now() });
    let planned = 0;
    for await (const motion of motions) {
      if (motion.kind === 'setpoints') {
        planned = micro((motion.firstTick + motion.count - 1) * this.#period);
        this.#write({ kind: 'plan', t: this.#now(), ...this.#rowsOf(motion) });
      } else this.#write({ kind: 'rest', t: this.#now(), planned });
      yield motion;
    }
    this.#write({ kind: 'rest', t: this.#now(), planned });
  }

  report({ state, position: [x, y, z], rotary, feed, override, line, time, buffered }: ControllerReport): void {
    this.#write({
      kind: 'report',
      t: this.#now(),
      state,
      position: [micro(x), micro(y), micro(z)],
      angle: rotary && micro(rotary.position),
      feed: micro(feed),
      override,
      line,
      planned: micro(time),
      buffered: micro(buffered),
    });
  }

  note(text: string): void {
    this.#write({ kind: 'note', t: this.#now(), text });
  }

  /** `outcome` is `done`, or else says in words why the run ended. */
  close(outcome: string): void {
    clearTimeout(this.#probe);
    this.#writeProbes();
    this.#write({ kind: 'end', t: this.#now(), outcome });
  }

  #rowsOf(setpoints: Setpoints): Pick<EntryOf<'plan'>, 'rows' | 'paced' | 'angles'> {
    const { firstTick, count, x, y, z, axes, jobFeed, line } = setpoints;
    const stride = recordingStride(this.#period);
    const rows: EntryOf<'plan'>['rows'] = [];
    const paced: (number | null)[] = [];
    const angles: number[] | undefined = axes[ROTARY_AXIS] && [];
    for (let i = (stride - (firstTick % stride)) % stride; i < count; i += stride) {
      const feed = feedOrNull(jobFeed[i]);
      rows.push([micro((firstTick + i) * this.#period), micro(x[i]), micro(y[i]), micro(z[i]), feed, line[i]]);
      angles?.push(micro(axes[ROTARY_AXIS][i]));
      paced.push(feedOrNull(pacedFeedOf(setpoints, i)));
    }
    return { rows, paced: paced.some((feed) => feed !== null) ? paced : undefined, angles };
  }

  #armProbe(): void {
    const due = performance.now() + 1000 * RECORDING_PERIOD;
    this.#probe = setTimeout(() => {
      this.#late.push(micro(Math.max(0, performance.now() - due) / 1000));
      if (this.#late.length === PROBES_PER_ENTRY) this.#writeProbes();
      this.#armProbe();
    }, 1000 * RECORDING_PERIOD).unref();
  }

  #writeProbes(): void {
    if (this.#late.length > 0) this.#write({ kind: 'host', t: this.#now(), late: this.#late });
    this.#late = [];
  }

  #write(value: Header | RecordingEntry): void {
    this.#append(`${JSON.stringify(value)}\n`);
  }
}

/** A recording keeps one setpoint in this many. */
export const recordingStride = (period: number): number => strideOf(RECORDING_PERIOD, period);

const micro = (value: number): number => Math.round(value * 1e6) / 1e6;
const feedOrNull = (feed: number): number | null => (Number.isFinite(feed) ? micro(feed) : null);
