import { once } from 'node:events';
import type { Controller } from '../../controllers/controller.js';
import type { ApproachStep } from '../join/approach.js';

/** An M0, M1 or M6. The machine rests with tool and coolant off. */
export interface Pause {
  readonly reason: 'stop' | 'optional' | 'tool-change';
  readonly line: number;
  /** The number of the tool to put in. */
  readonly tool?: number;
  /** How the job describes that tool, and what it says here with `(MSG, …)`. */
  readonly toolComment?: string;
  readonly message?: string;
  /** Whether the tool is measured at the sensor when the pause ends. */
  readonly measuresTool?: boolean;
  /** Aborts when the run can no longer go on. */
  readonly signal: AbortSignal;
}

/** The way back to the job after a pause in which the machine was moved or zeroed. */
export interface PauseApproach extends Pause {
  readonly approach: readonly ApproachStep[];
  readonly warnings: readonly string[];
}

export type Question<T> = (signal: AbortSignal) => Promise<T> | T;

/** Waits for the operator's answer, unless the run is stopped or the link is lost first. */
export async function awaitOperator<T>(controller: Controller, run: AbortSignal, ask: Question<T>): Promise<T> {
  run.throwIfAborted();
  const over = new AbortController();
  const end = (cause: unknown): void => over.abort(run.aborted ? run.reason : cause);
  const ended = once(over.signal, 'abort').then(() => Promise.reject(over.signal.reason));
  run.addEventListener('abort', end);
  controller.on('lost', end);
  return Promise.race([(async () => ask(over.signal))(), ended]).finally(() => {
    run.removeEventListener('abort', end);
    controller.off('lost', end);
  });
}
