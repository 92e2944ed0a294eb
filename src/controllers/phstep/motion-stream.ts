import { positionAt, stepsAt } from '../../machine/kinematics.js';
import type { Vec3 } from '../../math/vector.js';
import type { Motion } from '../../runtime/setpoints.js';
import type { Progress } from '../controller.js';
import { MachineFault } from '../transport.js';
import { faultOf } from './causes.js';
import { Feeder, type Watch } from './feeder.js';
import { ALL_OFF, type Outputs, type PlannedSample, SampleWriter } from './samples.js';
import { isMoving, type Session } from './session.js';
import { TickEncoder } from './tick-encoder.js';
import { type BoardStatus, CAUSE, STATE, STEP } from './wire/messages.js';

export type MotionInput = AsyncIterable<Motion> | Iterable<Motion>;

export interface StreamOptions extends Partial<Watch> {
  /** What is on at the start. If this is given, what the motion leaves on stays on. */
  readonly outputs?: Outputs;
  /** The feed override, asked at each status. */
  readonly rate?: () => number;
  /** Brakes along the path, and then has `run` reject. */
  readonly signal?: AbortSignal;
}

export interface Outcome {
  readonly outputs: Outputs;
  /** Where the machine was when a watched input ended the motion. */
  readonly touch?: Vec3;
}

/** In steps. Motion that goes on after a pause starts a tick away from where it rested. */
const START_SLACK = 0.75;

/** One stream of motion on the board, from rest to rest. */
export class MotionStream {
  readonly #session: Session;
  readonly #options: StreamOptions;
  readonly #samples: SampleWriter;
  #active?: { readonly encoder: TickEncoder; readonly feeder: Feeder };
  #holding = false;
  #failure?: { readonly reason: unknown };
  #over = false;
  #wake = (): void => {};

  constructor(session: Session, options: StreamOptions = {}) {
    this.#session = session;
    this.#options = options;
    this.#samples = new SampleWriter(session.machine, session.position, options.outputs ?? ALL_OFF);
  }

  get progress(): Progress {
    if (!this.#active) return { line: 0, time: 0, buffered: 0 };
    const { present, newest } = this.#active.feeder;
    const { line, time } = present.source.planned;
    return { line, time, buffered: newest.source.planned.time - time };
  }

  /** The present speed in mm/s. */
  get feed(): number {
    const source = this.#active?.feeder.present.source;
    return source && isMoving(this.#session.status) ? source.planned.feed * source.rate : 0;
  }

  get holdState(): 'holding' | 'held' | undefined {
    if (!this.#holding && !this.#failure) return undefined;
    const { status, link } = this.#session;
    const isIdle = status.state === STATE.idle && link.isCaughtUp;
    return isIdle || this.#active?.feeder.isHeld ? 'held' : 'holding';
  }

  hold(holding: boolean): void {
    this.#holding = holding;
  }

  async run(source: MotionInput): Promise<Outcome> {
    this.#options.signal?.throwIfAborted();
    this.#read(source).catch((reason) => {
      this.#failure ??= { reason };
    });
    try {
      const status = await this.#session.until((latest) => this.#follow(latest));
      return await this.#finish(status);
    } catch (error) {
      this.#over = true;
      if (this.#session.isOpen) await this.#session.stop();
      throw error;
    } finally {
      this.#over = true;
      this.#wake();
    }
  }

  async #read(source: MotionInput): Promise<void> {
    for await (const motion of source) {
      for (const sample of this.#samples.samplesOf(motion)) {
        while (!this.#over && this.#active?.encoder.stages.needsMore === false) {
          await new Promise<void>((resolve) => {
            this.#wake = resolve;
          });
        }
        if (this.#over) return;
        this.#take(sample);
      }
      if (this.#over) return;
    }
    if (this.#over) return;
    this.#take(this.#samples.rest(this.#options.outputs ? undefined : ALL_OFF));
    this.#active?.encoder.stages.end();
  }

  #take(sample: PlannedSample): void {
    if (!sample.position.every(Number.isFinite))
      throw new MachineFault(`Line ${sample.line}: a setpoint is not a number.`);
    if (this.#active) this.#active.encoder.stages.push(sample);
    else this.#start(sample);
  }

  #start(sample: PlannedSample): void {
    const { machine, position, status } = this.#session;
    if (stepsAt(machine, sample.position).some((steps, i) => Math.abs(steps - status.position[i]) > START_SLACK)) {
      const [from, at] = [sample.position, position].map((point) => point.map((value) => value.toFixed(3)).join(', '));
      throw new MachineFault(
        `The motion starts at (${from}), but the machine is at (${at}). Plan it again from there.`,
      );
    }
    const encoder = new TickEncoder(this.#session, sample);
    const { watched = 0, watchedInactive = 0 } = this.#options;
    this.#active = { encoder, feeder: new Feeder(this.#session, encoder, { watched, watchedInactive }) };
  }

  /** Takes each status in turn. True once the machine is at rest for good. */
  #follow(status: BoardStatus): boolean {
    const { signal, rate } = this.#options;
    if (signal?.aborted) this.#failure ??= { reason: signal.reason };
    if (!this.#active) return this.#failure !== undefined;
    const { feeder } = this.#active;
    feeder.update(status);
    if (!feeder.hasBegun) return false;
    if (status.cause !== CAUSE.none) return !isMoving(status);
    if (this.#failure && this.holdState === 'held') return true;
    feeder.wanted = this.#holding || this.#failure ? 0 : (rate?.() ?? 1);
    feeder.feed(status);
    this.#wake();
    return feeder.present.isLast && !isMoving(status);
  }

  async #finish(status: BoardStatus): Promise<Outcome> {
    const { cause, position } = status;
    this.#over = true;
    const fault = this.#active && faultOf(cause);
    // A source that fails may leave the board to run dry, and is then the better explanation.
    if (fault && !(this.#failure && cause === CAUSE.ranDry)) throw fault;
    if (this.#failure || !this.#active) throw this.#failure?.reason;

    const { feeder } = this.#active;
    if (cause === CAUSE.touched) {
      const [x, y, z] = positionAt(this.#session.machine, feeder.stepsAtTouch(status));
      return { outputs: ALL_OFF, touch: [x, y, z] };
    }
    if (feeder.present.position.some((count, axis) => Math.floor(count / STEP) !== position[axis])) {
      throw new MachineFault('The board did not end where it was sent. Check the cable, and run phstep home.', {
        positionLost: true,
      });
    }
    return { outputs: this.#samples.outputs };
  }
}
