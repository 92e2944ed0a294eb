import { openJobFrom } from '../../files/open-job.js';
import type { Job } from '../../job/job.js';
import type { JobOptions } from '../../job/job-options.js';
import type { Machine } from '../../machine/machine.js';
import { withoutTravel } from '../../path/travel.js';

/** A job's file, held in memory. */
export interface JobFile {
  /** The path from the command line, or the name of an upload. */
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** All that makes a job and its plan, as plain data. */
export interface JobInputs {
  readonly file: JobFile;
  readonly options: JobOptions;
  readonly machine: Machine;
}

/** Where a job lies in the travel depends on the work zero, so that is checked only on a connected machine. */
export const anywhere = (order: JobInputs): JobInputs => ({ ...order, machine: withoutTravel(order.machine) });

export const jobOf = ({ file, options, machine }: JobInputs): Promise<Job> =>
  openJobFrom(file.name, file.bytes, machine, options);
