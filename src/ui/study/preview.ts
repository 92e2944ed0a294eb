import type { Job } from '../../job/job.js';
import type { Axis, Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { planJob } from '../../plan/plan.js';
import { checkJob } from '../../plan/summary.js';
import { programmedPath } from '../../profile/measure/programmed-path.js';
import { SetpointMeter } from '../../profile/measure/setpoint-meter.js';
import type { Toolpath } from '../../profile/trace/toolpath.js';
import { TraceRecorder } from '../../profile/trace/trace.js';
import { interpolate } from '../../runtime/interpolate.js';
import type { Picture } from '../picture.js';
import type { Study } from '../state.js';
import { jobOf, type Order } from './order.js';
import { VisitRecorder } from './visits.js';

export interface PreviewListener {
  onFinding(finding: Study): void;
  onPicture(picture: Picture): void;
}

const TRACE_SIZE = { spans: 32_000, places: 250_000 };
/** A sketch may be this many times as coarse as the polyline that deviation is measured against. */
const SKETCH_COARSENESS = 200;
/** Progress is told this often, in ms. */
const PACE = 150;

/** Studies a job offline, and tells what it finds as early as it can: the programmed path, the time, the motion. */
export async function preview(order: Order, { onFinding, onPicture }: PreviewListener): Promise<void> {
  const machine = withoutTravel(order.machine);
  const job = await jobOf(order);
  onPicture({ toolpath: sketchOf(job, machine) });

  const summary = await checkJob(job, machine, {
    onProgress: (share) => onFinding({ work: { stage: 'planning', share } }),
  });
  onFinding({ summary, work: { stage: 'measuring', share: 0 } });

  const [trace, visits] = [new TraceRecorder(machine, TRACE_SIZE), new VisitRecorder()];
  const meter = new SetpointMeter(job, machine, { observers: [trace, visits] });
  let due = performance.now() + PACE;
  for (const motion of interpolate(planJob(job, machine))) {
    meter.add(motion);
    if (motion.kind !== 'setpoints' || performance.now() < due) continue;
    onFinding({ work: { stage: 'measuring', share: (motion.firstTick * machine.period) / summary.duration } });
    due = performance.now() + PACE;
  }
  onFinding({ deviation: meter.finish().deviation });
  onPicture({ ...trace.finish(), visits: visits.finish() });
}

/** Where a job lies in the travel depends on the work zero, so that is checked only on a connected machine. */
export function withoutTravel(machine: Machine): Machine {
  const free = ({ travel, ...axis }: Axis): Axis => axis;
  const [x, y, z] = machine.axes;
  return { ...machine, axes: [free(x), free(y), free(z)] };
}

/** The path as programmed, as far as it can be read. */
function sketchOf(job: Job, machine: Machine): Toolpath {
  const path: Toolpath = { time: [], x: [], y: [], z: [], feed: [], rapid: [], line: [] };
  try {
    const coarse = { ...machine, tolerance: SKETCH_COARSENESS * machine.tolerance };
    for (const { point, feed, line } of programmedPath(job, coarse)) {
      path.x.push(point[0]);
      path.y.push(point[1]);
      path.z.push(point[2]);
      path.rapid.push(Number(feed === Infinity));
      if (path.line.push(line) === 2 * TRACE_SIZE.places) break;
    }
  } catch (error) {
    // The check that follows meets the same fault.
    if (!(error instanceof Refusal)) throw error;
  }
  return path;
}
