import type { Job } from '../job/job.js';
import { faultOfOptions, type JobOptions, kindOf } from '../job/job-options.js';
import { withInstructions } from '../job/relay.js';
import { withServoPen } from '../job/servo-pen.js';
import { type Source, sourceOf } from '../job/text.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { openSource } from './file-source.js';

export type { JobOptions };

/** Opens a G-code, SVG, DXF or curve file, told apart by its extension. Once the file changes, a reading is refused. */
export async function openJob(path: string, machine: Machine, options: JobOptions = {}): Promise<Job> {
  const source = await openSource(path);
  const job = await jobOf(source, machine, options);
  return withInstructions(job, (setup) => {
    source.checkUnchanged();
    return job.instructions(setup);
  });
}

/** Opens a job that is held in memory. The extension of `name` tells its kind. */
export function openJobFrom(
  name: string,
  content: string | Uint8Array,
  machine: Machine,
  options: JobOptions = {},
): Promise<Job> {
  return jobOf(sourceOf(name, content), machine, options);
}

/** Makes a job of consecutive Bézier curves, such as the PH pieces that `phstep/ph` gives. */
export async function openSpline(
  pieces: readonly { readonly points: readonly (readonly number[])[] }[],
  machine: Machine,
  options: JobOptions = {},
): Promise<Job> {
  return openJobFrom('spline.json', JSON.stringify({ pieces: [pieces].flat() }), machine, options);
}

/** Each reader is loaded only when a file needs it, which keeps the start short. */
async function jobOf(source: Source, machine: Machine, given: JobOptions): Promise<Job> {
  const options: JobOptions = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  const fault = faultOfOptions(source.name, options);
  if (fault) throw new Refusal(source.name, undefined, fault);
  if (options.wrap) {
    const { flatMachineOf, withWrap } = await import('../path/wrapping/wrap.js');
    return withWrap(await flatJobOf(source, flatMachineOf(machine), options), options, machine);
  }
  let job = await flatJobOf(source, machine, options);
  if (machine.rotaryOnY) job = (await import('../path/wrapping/wrap.js')).withUnwrappedWarning(job);
  if (!options.heightMap) return job;
  const { withHeightMap } = await import('../path/levelling/level-job.js');
  return withHeightMap(job, options.heightMap, machine);
}

async function flatJobOf(source: Source, machine: Machine, options: JobOptions): Promise<Job> {
  const { constantRemoval: depth, fastestFeed: maxFeed } = options;
  const { servo } = machine.tool;
  if (!depth && servo) return withServoPen(await plainJobOf(source, machine, options), servo);
  if (!depth) return plainJobOf(source, machine, options);
  if (machine.tool.kind !== 'spindle') {
    throw new Refusal(
      source.name,
      undefined,
      `--constant-removal is for a spindle, not a ${machine.tool.kind}. Leave it out.`,
    );
  }
  const { withConstantRemoval } = await import('../path/compensation/constant-removal.js');
  return withConstantRemoval(await plainJobOf(source, machine, options), { depth, maxFeed }, machine);
}

async function plainJobOf(source: Source, machine: Machine, options: JobOptions): Promise<Job> {
  if (kindOf(source.name) === 'curve') return (await import('./open-curve.js')).openCurve(source, machine, options);
  if (kindOf(source.name) !== 'G-code') {
    const { openDrawing } = await import('./open-drawing.js');
    return openDrawing(source, machine, options);
  }
  const { gcodeJob } = await import('../job/gcode/gcode-job.js');
  const job = gcodeJob(source, machine, { blockDelete: options.blockDelete });
  if (!options.kerf) return job;
  const { withProgramKerf } = await import('../path/compensation/kerf-program.js');
  return withProgramKerf(job, options.kerf, machine);
}
