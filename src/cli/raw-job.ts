import { statSync } from 'node:fs';
import { openSource } from '../files/file-source.js';
import type { Job } from '../job/job.js';
import { kindOf } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { acceptedLines, type RawJob, type RawLine, rawJob } from '../simulation/raw-lines.js';
import { type JobFlags, jobOptionsOf } from './job-options.js';

/** A pipe cannot be read a second time. */
const hasOwnLines = (path: string): boolean => kindOf(path) === 'G-code' && statSync(path).isFile();

export async function rawJobOf(
  path: string,
  job: Job,
  machine: Machine,
  { blockDelete, wrap }: JobFlags,
): Promise<RawJob> {
  const file = hasOwnLines(path)
    ? { source: await openSource(path), blockDelete, isWrapped: Boolean(wrap) }
    : undefined;
  return rawJob(job, machine, file);
}

/** The lines for `run --raw`. */
export async function ownLinesOf(path: string, machine: Machine, flags: JobFlags): Promise<Iterable<RawLine>> {
  const { blockDelete, ...changes } = await jobOptionsOf(flags);
  if (!hasOwnLines(path)) throw new Refusal(path, undefined, 'only a file of G-code can be sent raw. Drop --raw.');
  if (Object.values(changes).some((value) => value !== undefined)) {
    throw new Refusal(
      path,
      undefined,
      '--raw sends the lines as they are. Drop it, or the options that change the job.',
    );
  }
  return acceptedLines({ source: await openSource(path), blockDelete }, machine);
}
