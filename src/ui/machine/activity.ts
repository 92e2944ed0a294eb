import { Declined } from '../problem.js';
import type { Task } from './state.js';

export const busy = (): Declined => new Declined('The machine is busy. Wait, or stop it first.');

interface Work {
  /** Missing for a run. */
  readonly task?: Task;
  readonly brake: AbortController;
  ended?: Promise<void>;
}

/** What is under way on the machine: a run, a task, or a task in a run's pause. */
export class Activity {
  readonly #works = new Set<Work>();

  constructor(private readonly onChange: () => void) {}

  get task(): Task | undefined {
    return [...this.#works].find(({ task }) => task)?.task;
  }

  /** Whether something has been told to stop, and has not yet. */
  get isStopping(): boolean {
    return [...this.#works].some(({ brake }) => brake.signal.aborted);
  }

  get isIdle(): boolean {
    return this.#works.size === 0;
  }

  /** Resolves when all that is now under way has ended. */
  get ended(): Promise<unknown> {
    return Promise.all([...this.#works].map(({ ended }) => ended));
  }

  /** `perform` starts at once, and does not reject. */
  begin(task: Task | undefined, perform: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const work: Work = { task, brake: new AbortController() };
    this.#works.add(work);
    this.onChange();
    work.ended = perform(work.brake.signal).finally(() => {
      this.#works.delete(work);
      this.onChange();
    });
    return work.ended;
  }

  stop(what: 'all' | 'task'): void {
    for (const { task, brake } of this.#works) if (task || what === 'all') brake.abort();
    this.onChange();
  }
}
