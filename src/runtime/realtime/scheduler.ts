import { createRequire } from 'node:module';
import { setTimeout } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { PlanStep, TrajectorySegment } from '../../plan/trajectory.js';
import { InputShaper } from '../input-shaper.js';
import { runOf } from '../interpolate.js';
import { columnsOf, emptySetpoints, type Motion, type Setpoints } from '../setpoints.js';
import { COUNT, type Ring, ringOf } from './ring.js';

export interface ScheduleOptions {
  /** The seconds of setpoints that are kept ready, however fast they are taken. With 0 the clock alone sets the pace. */
  readonly lead?: number;
  readonly signal?: AbortSignal;
  /** Hears each deadline, counted from the clock's start, and how late the clock woke for it. Both are seconds. */
  readonly onWake?: (time: number, lateness: number) => void;
}

/** How well the clock has kept time. */
export interface Timing {
  readonly ticks: number;
  /** The ticks that came more than a period late. */
  readonly lateTicks: number;
  readonly worstLateness: number;
}

/** Seconds: the default lead, the longest run of setpoints, and how far planning stays ahead of the clock. */
const [LEAD, LONGEST_RUN, PLANNED_AHEAD] = [0.5, 0.05, 1];
const POLL_MS = 4;

/**
 * Steps along a plan on the wall's clock, in a worker thread. The clock makes a setpoint each period, keeps ahead of
 * whoever takes them, and waits when they pile up. Planning goes on between two takes, on the caller's thread.
 */
export function schedule(
  plan: Iterable<PlanStep>,
  options: ScheduleOptions = {},
): AsyncIterable<Motion> & { readonly timing: Timing } {
  return new Schedule(plan, options);
}

class Schedule implements AsyncIterable<Motion> {
  readonly #plan: Iterator<PlanStep>;
  readonly #options: ScheduleOptions;
  /** What has been planned and not yet handed out. */
  readonly #queue: PlanStep[] = [];
  readonly #shaper = new InputShaper();
  #clock: { readonly ring: Ring; readonly worker: Worker } | undefined;
  #failure: Error | undefined;
  #planned = 0;
  #taken = 0;
  #wakesHeard = 0;

  constructor(plan: Iterable<PlanStep>, options: ScheduleOptions) {
    this.#plan = plan[Symbol.iterator]();
    this.#options = options;
  }

  get timing(): Timing {
    const count = (place: number): number => this.#clock?.ring.counts[place] ?? 0;
    return { ticks: count(COUNT.wakes), lateTicks: count(COUNT.late), worstLateness: count(COUNT.worst) };
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Motion> {
    try {
      while (this.#queue.length > 0 || this.#planMore()) {
        const step = this.#queue.shift() as PlanStep;
        if (step.kind === 'trajectory') yield* this.#setpointsOf(step);
        else yield step;
      }
    } finally {
      this.#plan.return?.();
      this.#clock?.worker.ref();
      await this.#clock?.worker.terminate();
    }
  }

  async *#setpointsOf(segment: TrajectorySegment): AsyncGenerator<Setpoints> {
    const { ring } = this.#clockFor(segment);
    const { rows, counts, fence, period } = ring;
    const shared = columnsOf(rows);
    for (let done = 0; done < segment.ticks; ) {
      if (this.#failure) throw this.#failure;
      this.#options.signal?.throwIfAborted();
      while (this.#planned - this.#taken < ring.lead + PLANNED_AHEAD / period && this.#planMore());
      this.#hearWakes(ring);

      const row = this.#taken % rows.count;
      const ready = counts[COUNT.made] - this.#taken;
      const count = Math.min(ready, segment.ticks - done, rows.count - row, Math.ceil(LONGEST_RUN / period));
      if (count === 0) {
        await setTimeout(POLL_MS);
        continue;
      }
      const run = emptySetpoints(rows.axes.length, count);
      Atomics.load(fence, 0);
      for (const [i, column] of columnsOf(run).entries()) column.set(shared[i].subarray(row, row + count));
      Atomics.store(fence, 0, 0);
      counts[COUNT.taken] = this.#taken += count;
      yield this.#shaper.shape(runOf(segment, done, run), segment.machine);
      done += count;
    }
  }

  /** Plans one more step, and returns whether there was one. */
  #planMore(): boolean {
    const { done, value: step } = this.#plan.next();
    if (done) return false;
    this.#queue.push(step);
    if (step.kind === 'trajectory' && step.ticks > 0) {
      this.#clockFor(step).worker.postMessage(step);
      this.#planned += step.ticks;
    }
    return true;
  }

  #clockFor({ machine }: TrajectorySegment): { readonly ring: Ring; readonly worker: Worker } {
    if (this.#clock) return this.#clock;
    const ring = ringOf(machine, this.#options.lead ?? LEAD);
    const worker = new Worker(createRequire(import.meta.url).resolve('#package/dist/clock.js'), {
      workerData: ring,
      execArgv: [],
    });
    // A caller who drops the stream halfway must still be able to exit.
    worker.unref();
    worker.on('error', (error) => {
      this.#failure = error;
    });
    this.#clock = { ring, worker };
    return this.#clock;
  }

  #hearWakes({ counts, lateness, period }: Ring): void {
    const wakes = counts[COUNT.wakes];
    for (let wake = Math.max(this.#wakesHeard, wakes - lateness.length); wake < wakes; wake++) {
      this.#options.onWake?.((wake + 1) * period, lateness[wake % lateness.length]);
    }
    this.#wakesHeard = wakes;
  }
}
