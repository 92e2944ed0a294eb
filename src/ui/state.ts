// What the server tells its pages. It is private to the two, which always ship together.
import type { Status } from '../controllers/controller.js';
import type { JobKind, JobOptions } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import type { Summary } from '../plan/summary.js';

/** The largest job that the page takes, in bytes. */
export const LARGEST_JOB = 64 * 2 ** 20;
export const TOO_LARGE = 'the page takes files of up to 64 MiB. Use `phstep inspect` and `phstep run` for this one.';
/** A page says this often, in ms, that a jog is still held. */
export const JOG_BEAT = 100;
/** The port that stands for a modelled controller. */
export const SIMULATOR = 'simulator';

export interface PageState {
  readonly desk: JobSessionState;
  readonly station: MachineSessionState;
}

/** The whole state, or why a command of this page failed. */
export type Message = { readonly state: PageState } | { readonly failure: string };

export interface Problem {
  /** The cause and what to do, without the place. */
  readonly reason: string;
  readonly line?: number;
}

export interface JobSessionState {
  readonly profile: Machine;
  /** The profile with the tolerance and the limits that are being tried. */
  readonly machine: Machine;
  readonly job?: OpenJobState;
}

export interface OpenJobState extends Preview {
  /** Changes with each file. */
  readonly id: number;
  readonly name: string;
  readonly kind: JobKind;
  readonly options: JobOptions;
  /** The time that the job takes with the profile as it is, once that is known. */
  readonly baseline?: number;
}

/** What is known of a job so far. */
export interface Preview {
  /** Missing once the work is over. */
  readonly work?: { readonly stage: string; readonly share: number };
  readonly summary?: Summary;
  readonly deviation?: number;
  readonly problem?: Problem;
  /** Changes with each picture, and is missing while there is none. */
  readonly picture?: number;
}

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
