import { roughLengthOf } from '../../geometry/extent.js';
import { liftsByZ, type Machine } from '../../machine/machine.js';
import { ORIGIN } from '../../math/vector.js';
import type { Job, Setup } from '../job.js';
import { workZeroOf } from '../job.js';
import type { JobOptions } from '../job-options.js';
import type { CutSettings, Layer, LayerSettings } from '../layer.js';
import { LIMITS, spell } from '../limits.js';
import type { Findings } from './findings.js';
import { DRAWING_LIMITS } from './limits.js';
import { type Operation, ToolpathBuilder } from './toolpath.js';

/** In mm/min. It is there so that a drawing can be looked at before its material is chosen. */
const DEFAULT_FEED = 600;

/** The job that traces the outlines in their order. Their coordinates are those of the active work offset. */
export function drawingJob(
  operations: readonly Operation[],
  machine: Machine,
  findings: Findings,
  layers?: readonly Layer[],
): Job {
  const job = {
    name: findings.file,
    warnings: findings.warnings,
    layers,
    progress: 0,
    instructions(setup?: Setup) {
      job.progress = 0;
      const toolpath = new ToolpathBuilder(machine, setup ? workZeroOf(setup) : ORIGIN, setup?.position ?? ORIGIN);
      return toolpath.trace(operations, (share) => {
        job.progress = share;
      });
    },
  };
  return job;
}

/** Refuses outlines that would take longer than any job should. */
export function checkDuration(operations: readonly Operation[], machine: Machine, findings: Findings): void {
  let seconds = 0;
  for (const { outlines, cutting } of operations) {
    const speed = Math.min(cutting.feed, topSpeedOf(machine));
    for (const outline of outlines) {
      for (const segment of outline) seconds += (cutting.passes * roughLengthOf(segment)) / speed;
      if (seconds <= LIMITS.duration) continue;
      const reason = `the job would take more than ${LIMITS.duration / 86_400} days. Check --feed, --passes and the size.`;
      throw findings.refusal(outline[0].line, reason);
    }
  }
}

const topSpeedOf = ({ axes }: Machine): number => Math.hypot(...axes.map(({ maxVelocity }) => maxVelocity));

/** Takes a layer's settings, or else the job's, or else the defaults. Refuses what the machine cannot do. */
export function cuttingOf(job: JobOptions, machine: Machine, findings: Findings, layer?: LayerSettings): CutSettings {
  const { tool } = machine;
  const given = (key: keyof CutSettings): number | undefined => layer?.[key] ?? job[key];
  const nameOf = (key: keyof CutSettings): string =>
    layer?.[key] === undefined ? `--${key}` : `"${layer.name}": ${key}`;
  const [feed, power] = [given('feed') ?? DEFAULT_FEED / 60, given('power') ?? tool.maxPower];
  const [passes, depth, kerf] = [given('passes') ?? 1, given('depth') ?? 0, given('kerf') ?? 0];
  const refuseAbove = (key: keyof CutSettings, most: number, limit: string): void => {
    if ((given(key) ?? 0) > most) throw findings.refusal(undefined, `${nameOf(key)} is above ${limit}. Lower it.`);
  };
  const warn = (text: string): void => findings.warnOnce(text);

  refuseAbove('power', tool.maxPower, `the profile's max_power of ${tool.maxPower}`);
  refuseAbove('passes', DRAWING_LIMITS.passes, `the limit of ${spell(DRAWING_LIMITS.passes)}`);
  refuseAbove('depth', LIMITS.coordinate, `the limit of ${spell(LIMITS.coordinate)} mm`);
  if (power === 0 && tool.kind === 'spindle') {
    throw findings.refusal(undefined, `${nameOf('power')} 0 would cut with the spindle at rest. Raise it.`);
  }
  if (liftsByZ(tool) && tool.safeHeight <= 0) {
    const cause = "the profile's safe_height is not above the drawing at z = 0, so travel would mark the work.";
    throw findings.refusal(undefined, `${cause} Raise it.`);
  }
  if (given('power') !== undefined && tool.kind === 'pen') warn(`${nameOf('power')} is not used: a pen has no power.`);
  if (given('power') === undefined && tool.kind === 'laser' && layer) {
    warn(`"${layer.name}" is given no power, so it burns at full power.`);
  }
  if (given('feed') === undefined) {
    warn(`no feed is given, so ${DEFAULT_FEED} mm/min is used. Set --feed to suit the material.`);
  } else if (feed > topSpeedOf(machine)) {
    const cause = `the feed of ${Number(feed.toPrecision(6))} mm/s (${Math.round(60 * feed)} mm/min) is more than the machine can reach`;
    warn(`${cause}, so its limits set the speed. --feed is in mm/min, and the library's feed in mm/s.`);
  }
  return { feed, power, passes, depth, kerf };
}
