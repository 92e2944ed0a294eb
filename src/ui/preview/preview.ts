import { layersOfDrawing } from '../../files/open-drawing.js';
import type { Job } from '../../job/job.js';
import { sourceOf } from '../../job/text.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { planJob } from '../../plan/plan.js';
import { checkJob, type Summary } from '../../plan/summary.js';
import { Slowdowns } from '../../profile/causes/slowdowns.js';
import { SetpointMeter } from '../../profile/measure/setpoint-meter.js';
import { burnOf } from '../../profile/trace/burn.js';
import { cylinderOf } from '../../profile/trace/cylinder.js';
import type { Toolpath } from '../../profile/trace/toolpath.js';
import { TraceRecorder } from '../../profile/trace/trace.js';
import { interpolate } from '../../runtime/interpolate.js';
import type { Picture } from '../picture.js';
import type { Preview } from '../state.js';
import { anywhere, type JobInputs, jobOf } from './job-inputs.js';
import { sketchOf } from './sketch.js';
import { VisitRecorder } from './visits.js';

interface Listener {
  onProgress(stage: string, share: number): void;
  onFinding(finding: Preview): void;
  /** A sketch may wait for a better picture. That of a refused job is the last. */
  onPicture(picture: Picture, isSketch?: boolean): void;
}

const TRACE_SIZE = { spans: 32_000, places: 250_000 };

/** Previews a job offline, and tells what it finds as early as it can: the layers, the path, the time, the motion. */
export async function preview(order: JobInputs, listsLayers: boolean, listener: Listener): Promise<void> {
  const { onProgress, onFinding, onPicture } = listener;
  const { file, options, machine } = anywhere(order);
  // Opening the job meets the same fault, unless it lies on a layer that is left out.
  if (listsLayers)
    onFinding({ drawing: await layersOfDrawing(sourceOf(file.name, file.bytes), options).catch(() => undefined) });
  let job: Job;
  let summary: Summary;
  try {
    job = await jobOf(order);
    onPicture(sketchOf(job, machine), true);
    summary = await checkJob(job, machine, { onProgress: (share) => onProgress('planning', share) });
  } catch (error) {
    const drawn = error instanceof Refusal && (await jobOf(withoutKerfs(order)).catch(() => undefined));
    if (drawn) onPicture(sketchOf(drawn, machine));
    throw error;
  }
  onFinding({ summary });
  const motion = measure(job, machine, summary.duration, listener);
  const cylinder = cylinderOf(job, machine, motion.toolpath);
  onPicture({ ...motion, cylinder, burn: burnOf(job, machine, cylinder) });
}

/** A kerf that is refused leaves no path, so the place is shown on the outlines as they were drawn. */
function withoutKerfs({ options: { kerf, constantRemoval, fastestFeed, ...rest }, ...order }: JobInputs): JobInputs {
  return { ...order, options: { ...rest, layerSettings: rest.layerSettings?.map(({ kerf, ...layer }) => layer) } };
}

function measure(job: Job, machine: Machine, duration: number, { onProgress, onFinding }: Listener): Picture {
  const [trace, visits] = [new TraceRecorder(machine, TRACE_SIZE), new VisitRecorder()];
  const slowdowns = new Slowdowns(machine);
  const meter = new SetpointMeter(job, machine, { observers: [trace, visits, slowdowns] });
  let time = 0;
  for (const motion of interpolate(planJob(job, machine))) {
    meter.add(motion);
    if (motion.kind === 'dwell') {
      visits.dwell(time, motion.seconds, motion.line);
      time += motion.seconds;
    } else if (motion.kind === 'setpoints') {
      time = (motion.firstTick + motion.count - 1) * machine.period;
      onProgress('measuring', time / duration);
    }
  }
  const { deviation, tipDeviation } = meter.finish();
  const { slowdowns: slowest = [], limits = [] } = slowdowns.finish() ?? {};
  const lost = limits.reduce((sum, limit) => sum + limit.lost, 0);
  onFinding({ deviation: tipDeviation ?? deviation, slowdowns: slowest, lost });
  const { series, toolpath } = trace.finish();
  restUntil(toolpath, duration);
  return { series, toolpath, visits: visits.finish() };
}

/** A last dwell has no setpoints after it, so the path would end before the job does. */
function restUntil(toolpath: Toolpath, end: number): void {
  if (!((toolpath.time.at(-1) ?? end) < end - 1e-9)) return;
  for (const column of Object.values(toolpath)) column.push(column === toolpath.time ? end : column.at(-1));
}
