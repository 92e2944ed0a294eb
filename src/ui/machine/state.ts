// What the server tells its pages of the machine.
import type { Status } from '../../controllers/controller.js';
import type { Vec3 } from '../../math/vector.js';

/** A page says this often, in ms, that a jog is still held. */
export const JOG_BEAT = 100;
/** The port that stands for a modelled controller. */
export const SIMULATOR = 'simulator';

export type Task = 'connect' | 'jog' | 'home' | 'zero' | 'probe' | 'unlock' | 'check' | 'frame';

export interface MachineSessionState {
  readonly ports: readonly { readonly path: string; readonly manufacturer?: string }[];
  readonly link?: LinkState;
  readonly task?: Task;
  /** Of a check, from 0 to 1. */
  readonly share?: number;
  readonly ready?: ReadyState;
  readonly run?: RunState;
  /** Whether something has been told to stop, and has not yet. */
  readonly isStopping: boolean;
  /** The line that the open job's last run reached, if it did not finish. */
  readonly resumeLine?: number;
  /** How the latest task or run ended, or what the controller last said. */
  readonly notice?: { readonly tone: 'good' | 'plain' | 'bad'; readonly text: string };
}

export interface LinkState {
  readonly port: string;
  readonly firmware: string;
  readonly status: Status;
  /** Whether the tolerance and the limits of the job session are still those that it was connected with. */
  readonly isCurrent: boolean;
}

/** A checked job that waits for its start. Places are work coordinates. */
export interface ReadyState {
  /** A start names it, so that it starts what its page showed. */
  readonly id: number;
  readonly line: number;
  readonly duration: number;
  readonly bounds: { readonly min: Vec3; readonly max: Vec3 };
  readonly warnings: readonly string[];
  /** The kinds of the steps that lead into the middle of a job. */
  readonly approach: readonly string[];
}

export interface RunState {
  readonly line: number;
  readonly time: number;
  readonly duration: number;
  readonly pause?: {
    readonly id: number;
    readonly reason: 'stop' | 'optional' | 'tool-change';
    readonly tool?: number;
    /** The kinds of step on the way back to the job, once that waits to be confirmed. */
    readonly approach?: readonly string[];
    readonly warnings?: readonly string[];
  };
}
