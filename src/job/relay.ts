import type { Job } from './job.js';

/** A job that tells of its readings as `job` does, and gives other instructions. */
export function withInstructions(job: Job, instructions: Job['instructions']): Job {
  return {
    name: job.name,
    instructions,
    get warnings() {
      return job.warnings;
    },
    get progress() {
      return job.progress;
    },
    get unrunnable() {
      return job.unrunnable;
    },
  };
}
