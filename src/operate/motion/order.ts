// The messages and counters shared by the thread that feeds a machine and the thread that plans for it.
import type { MessagePort } from 'node:worker_threads';
import type { Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import type { Motion } from '../../runtime/setpoints.js';

export interface Order {
  readonly file: string;
  readonly start: Vec3;
  readonly startAngle?: number;
  readonly machine: Machine;
  /** Each message on it asks for a batch of instructions, and is answered with one. An empty batch ends the job. */
  readonly batches: MessagePort;
  /** Shared, at the places of `COUNT`. */
  readonly counts: Int32Array;
}

/** The batches that have been sent, and the ticks of motion that wait to be taken. */
export const COUNT = { batches: 0, waiting: 1 } as const;

/** An event counts as a tick, so that a job of nothing else is held back too. */
export const ticksOf = (motion: Motion): number => (motion.kind === 'setpoints' ? motion.count : 1);
