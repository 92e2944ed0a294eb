import type { Controller, ProgramLine } from '../controllers/controller.js';
import { OperationLock } from '../controllers/lock.js';
import { MachineFault } from '../controllers/transport.js';
import type { Machine } from '../machine/machine.js';
import { toolOffLine } from '../machine/servo.js';
import type { Motion } from '../runtime/setpoints.js';
import type { PausedJob } from './join/job-zero.js';
import type { ReferenceState } from './reference.js';

type Activity = { readonly name: 'manual' | 'moving' } | Planning | Paused;
/** A run is about to move. A hold waits for the motion, since a controller would lose it. */
type Planning = { readonly name: 'planning'; isHeld?: boolean };
/** A run lends the machine out for manual operations. A line that is sent may start the tool. */
type Paused = { name: 'paused'; lock: OperationLock<Activity>; job: () => Promise<PausedJob>; hasSent?: boolean };

/** What an operator is doing, unless it is idle, and every change from one activity to another. */
export class OperatorState {
  readonly #lock = new OperationLock<Activity>();
  #stopRun = new AbortController();

  constructor(
    private readonly controller: Controller,
    private readonly reference: ReferenceState,
    private readonly tool?: Machine['tool'],
  ) {}

  get pause(): Paused | undefined {
    const activity = this.#lock.current;
    return activity?.name === 'paused' ? activity : undefined;
  }

  /** Does a manual operation, which a pause allows too. */
  byHand<T>(work: () => Promise<T>): Promise<T> {
    return (this.pause?.lock ?? this.#lock).run({ name: 'manual' }, () => this.reference.track(work));
  }

  /** Does something that plans motion, and may `follow` it. */
  asRun<T>(signal: AbortSignal | undefined, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return this.#lock.run({ name: 'planning' }, () => {
      this.#stopRun = new AbortController();
      const either = AbortSignal.any([this.#stopRun.signal, ...(signal ? [signal] : [])]);
      return this.reference.track(() => work(either));
    });
  }

  async follow(
    motion: AsyncIterable<Motion> | Iterable<Motion>,
    signal: AbortSignal,
    program?: Iterable<ProgramLine>,
  ): Promise<void> {
    const [lock, controller] = [this.#lock, this.controller];
    async function* begun(): AsyncGenerator<Motion> {
      if (lock.current?.name === 'planning' && lock.current.isHeld) controller.hold();
      lock.current = { name: 'moving' };
      yield* motion;
    }
    await this.reference.trackMotion(() =>
      controller.run(begun(), signal, program).finally(() => {
        lock.current = { name: 'planning' };
      }),
    );
  }

  /** Lets the machine be set up by hand while `wait` lasts. */
  async handOver<T>(wait: () => Promise<T>, job: Paused['job']): Promise<T> {
    await this.reference.noteRest();
    const pause: Paused = { name: 'paused', lock: new OperationLock(), job };
    this.#lock.current = pause;
    const [answer] = await Promise.allSettled([wait()]);
    this.#lock.current = { name: 'planning' };
    await pause.lock.released;
    const toolOff = pause.hasSent ? this.controller.send(`${toolOffLine(this.tool)} M9`) : undefined;
    if (answer.status === 'fulfilled') return Promise.resolve(toolOff).then(() => answer.value);
    await toolOff?.catch(() => {});
    throw answer.reason;
  }

  hold(): void {
    const activity = this.#lock.current;
    if (activity?.name === 'planning') activity.isHeld = true;
    else this.controller.hold();
  }

  resume(): void {
    const activity = this.#lock.current;
    if (activity?.name === 'planning') activity.isHeld = false;
    this.controller.resume();
  }

  async close(): Promise<void> {
    this.#stopRun.abort(new MachineFault('The link was closed.'));
    // A manual operation is ended by closing the controller.
    if ((this.pause?.lock ?? this.#lock).current?.name !== 'manual') await this.#lock.released;
    await this.controller.close();
    await this.#lock.released;
  }

  /** A listener that throws must not end the process while the tool is on: the run stops, and rejects with its error. */
  guard(emit: () => void): void {
    try {
      emit();
    } catch (error) {
      if ((this.#lock.current?.name ?? 'manual') === 'manual') throw error;
      this.#stopRun.abort(error);
    }
  }
}
