// What the server tells its pages of the machine.
import type { Status } from '../../controllers/controller.js';
import type { statisticsOf } from '../../job/height-map.js';
import type { Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';

/** A page says this often, in ms, that a jog is still held. */
export const JOG_BEAT = 100;
/** The port that stands for a modelled controller. */
export const SIMULATOR = 'simulator';

export type Task =
  | 'connect'
  | 'jog'
  | 'move'
  | 'home'
  | 'zero'
  | 'probe'
  | 'map'
  | 'unlock'
  | 'switch'
  | 'focus'
  | 'macro'
  | 'send'
  | 'check'
  | 'frame';

export interface MachineSessionState {
  readonly ports: readonly { readonly path: string; readonly manufacturer?: string }[];
  readonly link?: LinkState;
  /** The port of the latest connection, also when that has ended. */
  readonly lastPort?: string;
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
  readonly notice?: Notice;
  /** The taps that were not made, of the latest run of them. */
  readonly droppedSteps?: number;
  /** A height map that is being probed, or whose probing was stopped. */
  readonly map?: MapState;
  readonly log: readonly ConsoleLine[];
}

export type MapState = ReturnType<typeof statisticsOf>;

export interface Notice {
  readonly tone: 'good' | 'plain' | 'bad';
  readonly text: string;
}

export interface ConsoleLine {
  readonly id: number;
  readonly kind: 'sent' | 'answer' | 'fault';
  readonly text: string;
}

export interface LinkState {
  readonly port: string;
  readonly firmware: string;
  readonly status: Status;
  /** Whether statuses have stopped coming, so that `status` is old. */
  readonly isSilent: boolean;
  /** Whether the tool turns or burns, or the pen is down. */
  readonly isToolOn: boolean;
  /** The profile that it was connected with. */
  readonly machine: Machine;
  /** Whether the tolerance and the limits of the job session are still those that it was connected with. */
  readonly isCurrent: boolean;
}

/** The way into the middle of a job. */
export interface ApproachState {
  /** The kind of each step, and its words. */
  readonly approach: readonly string[];
  readonly steps: readonly string[];
}

/** A checked job that waits for its start. Places are work coordinates. */
export interface ReadyState extends ApproachState {
  /** A start names it, so that it starts what its page showed. */
  readonly id: number;
  readonly line: number;
  readonly duration: number;
  readonly bounds: { readonly min: Vec3; readonly max: Vec3 };
  /** Between which A cuts, in degrees. */
  readonly angles?: { readonly min: number; readonly max: number };
  readonly warnings: readonly string[];
}

export interface RunState {
  readonly line: number;
  readonly time: number;
  readonly duration: number;
  readonly pause?: PauseState;
}

/** It has an approach once the way back to the job waits to be confirmed. */
export interface PauseState extends Partial<ApproachState> {
  readonly id: number;
  readonly reason: 'stop' | 'optional' | 'tool-change';
  readonly tool?: number;
  readonly toolComment?: string;
  readonly message?: string;
  readonly measuresTool?: boolean;
  readonly warnings?: readonly string[];
}
