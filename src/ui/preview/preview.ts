import { isMove, type Job, OFFLINE_SETUP } from '../../job/job.js';
import { Refusal } from '../../machine/refusal.js';
import type { Vec3 } from '../../math/vector.js';
import { planJob } from '../../plan/plan.js';
import { checkJob } from '../../plan/summary.js';
import { verticesOf } from '../../profile/measure/programmed-path.js';
import { SetpointMeter } from '../../profile/measure/setpoint-meter.js';
import type { Toolpath } from '../../profile/trace/toolpath.js';
import { TraceRecorder } from '../../profile/trace/trace.js';
import { interpolate } from '../../runtime/interpolate.js';
import type { Picture } from '../picture.js';
import type { Preview } from '../state.js';
import { type JobInputs, jobOf } from './job-inputs.js';
import { VisitRecorder } from './visits.js';

interface Listener {
  onProgress(stage: string, share: number): void;
  onFinding(finding: Preview): void;
  onPicture(picture: Picture): void;
}

const TRACE_SIZE = { spans: 32_000, places: 250_000 };
const SKETCH_SIZE = 500_000;

/** Previews a job offline, and tells what it finds as early as it can: the programmed path, the time, the motion. */
export async function preview(order: JobInputs, { onProgress, onFinding, onPicture }: Listener): Promise<void> {
  const { machine } = order;
  const job = await jobOf(order);
  onPicture({ toolpath: sketchOf(job, machine.tolerance) });

  const summary = await checkJob(job, machine, { onProgress: (share) => onProgress('planning', share) });
  onFinding({ summary });

  const [trace, visits] = [new TraceRecorder(machine, TRACE_SIZE), new VisitRecorder()];
  const meter = new SetpointMeter(job, machine, { observers: [trace, visits] });
  for (const motion of interpolate(planJob(job, machine))) {
    meter.add(motion);
    if (motion.kind === 'setpoints') onProgress('measuring', (motion.firstTick * machine.period) / summary.duration);
  }
  const { deviation, tipDeviation } = meter.finish();
  onFinding({ deviation: tipDeviation ?? deviation });
  const { series, toolpath } = trace.finish();
  onPicture({ series, toolpath, visits: visits.finish() });
}

/** The path as programmed, as far as it can be read. */
function sketchOf(job: Job, tolerance: number): Toolpath {
  const path: Toolpath = { time: [], x: [], y: [], z: [], feed: [], rapid: [], line: [] };
  const add = ([x, y, z]: Vec3, feed: number, line: number): number => {
    path.x.push(x);
    path.y.push(y);
    path.z.push(z);
    path.rapid.push(Number(feed === Infinity));
    return path.line.push(line);
  };
  add(OFFLINE_SETUP.position, 0, 0);
  try {
    for (const move of job.instructions()) {
      if (!isMove(move)) continue;
      for (const point of verticesOf(move, tolerance))
        if (add(point, move.feed, move.line) === SKETCH_SIZE) return path;
    }
  } catch (error) {
    // The check that follows meets the same fault.
    if (!(error instanceof Refusal)) throw error;
  }
  return path;
}
