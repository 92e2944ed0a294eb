import type { Job } from './job.js';

/** A job that tells of its readings as `job` does, gives other instructions, and may have warnings of its own. */
export function withInstructions(
  job: Job,
  instructions: Job['instructions'],
  warnings = (): readonly string[] => [],
): Job {
  return {
    name: job.name,
    layers: job.layers,
    heightMap: job.heightMap,
    isLevelled: job.isLevelled,
    wrapped: job.wrapped,
    instructions,
    get warnings() {
      return [...job.warnings, ...warnings()];
    },
    get progress() {
      return job.progress;
    },
    get hasCalls() {
      return job.hasCalls;
    },
    get needs() {
      return job.needs;
    },
    get offsets() {
      return job.offsets;
    },
    get unrunnable() {
      return job.unrunnable;
    },
  };
}
