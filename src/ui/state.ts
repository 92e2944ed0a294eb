// What the server tells its pages. It is private to the two, which always ship together.

import type { statisticsOf } from '../job/height-map.js';
import type { JobKind, JobOptions } from '../job/job-options.js';
import type { DrawingLayers } from '../job/layer.js';
import type { Limits } from '../machine/kinematics.js';
import type { Machine } from '../machine/machine.js';
import type { Summary } from '../plan/summary.js';
import type { Slowdown } from '../profile/causes/slowdowns.js';
import type { Toolpath } from '../profile/trace/toolpath.js';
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
  readonly heightMap?: HeightMapState;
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
  readonly limits: StatedLimits;
  readonly savedLimits: StatedLimits;
  readonly choices: readonly string[];
}

/** As a profile's text has them. Those of a `Machine` differ where a rotary is plugged in as Y. */
export interface StatedLimits {
  readonly tolerance: number;
  readonly axes: readonly (Limits & { readonly name: string })[];
}

/** The map itself is a download, since the state is sent many times a second. */
export interface HeightMapState extends ReturnType<typeof statisticsOf> {
  /** Changes with each map. */
  readonly id: number;
  readonly name?: string;
}

export interface OpenJobState extends Preview {
  /** Changes with each file. */
  readonly id: number;
  readonly name: string;
  readonly kind: JobKind;
  readonly options: Omit<JobOptions, 'heightMap'>;
  /** The time that the job takes with the profile as it is, once that is known. */
  readonly baseline?: number;
  /** The file of another name from which it has its options, until one of them is changed. */
  readonly keptFrom?: string;
  readonly products: Partial<Record<Product, ProductState>>;
}

export const PRODUCTS = ['report', 'export', 'comparison'] as const;
export type Product = (typeof PRODUCTS)[number];

export interface ProductState extends Pick<Preview, 'work' | 'problem'> {
  readonly isReady?: boolean;
}

/** The comparison is two of these: phstep's simulated run, and that of the raw G-code. */
export interface ComparedRun {
  readonly duration: number;
  readonly deviation: number;
  /** On a flexible frame it is the tool's, with its error magnified. */
  readonly path: Toolpath;
  readonly magnification?: number;
}

export type UploadPath = '/job' | '/profile' | '/profile-text' | '/layers' | '/height-map';

/** What is known of a job so far. */
export interface Preview {
  /** Missing once the work is over. */
  readonly work?: { readonly stage: string; readonly share: number };
  readonly summary?: Summary;
  readonly deviation?: number;
  /** The costliest, and the seconds that all of them cost. */
  readonly slowdowns?: readonly Slowdown[];
  readonly lost?: number;
  readonly drawing?: DrawingLayers;
  readonly problem?: Problem;
  /** Changes with each picture, and is missing while there is none. */
  readonly picture?: number;
}
