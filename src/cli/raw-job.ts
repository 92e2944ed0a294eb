import { statSync } from 'node:fs';
import { openSource } from '../files/file-source.js';
import type { Job } from '../job/job.js';
import { kindOf } from '../job/job-options.js';
import type { Machine } from '../machine/machine.js';
import { type RawJob, rawJob } from '../simulation/raw-lines.js';
import type { JobFlags } from './job-options.js';

/** A pipe cannot be read a second time. */
export async function rawJobOf(path: string, job: Job, machine: Machine, { blockDelete }: JobFlags): Promise<RawJob> {
  const hasOwnLines = kindOf(path) === 'G-code' && statSync(path).isFile();
  return rawJob(job, machine, hasOwnLines ? { source: await openSource(path), blockDelete } : undefined);
}
