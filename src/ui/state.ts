// What the server tells its pages. It is private to the two, which always ship together.
import type { JobKind, JobOptions } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import type { Summary } from '../plan/summary.js';
import type { MachineSessionState } from './machine/state.js';

/** The largest job that the page takes, in bytes. */
export const LARGEST_JOB = 64 * 2 ** 20;
export const TOO_LARGE = 'the page takes files of up to 64 MiB. Use `phstep inspect` and `phstep run` for this one.';

export interface PageState {
  readonly desk: JobSessionState;
  readonly station: MachineSessionState;
}

/** The whole state, or why a command of this page failed. One that came with a `ticket` is answered in any case. */
export type Message = { readonly state: PageState } | { readonly failure?: string; readonly ticket?: number };

export interface Problem {
  /** The cause and what to do, without the place. */
  readonly reason: string;
  readonly line?: number;
}

export interface JobSessionState {
  readonly profile: Machine;
  /** The profile with the changes that have not been saved. */
  readonly machine: Machine;
  readonly profiles: ProfileState;
  readonly job?: OpenJobState;
}

export interface ProfileState {
  /** A built-in name or a file's path. A profile from a board or an upload has none until it is saved. */
  readonly source?: string;
  /** As TOML, with the changes. */
  readonly text: string;
  readonly hasFile: boolean;
  /** Whether `source` holds this very text. */
  readonly isSaved: boolean;
  readonly choices: readonly string[];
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
