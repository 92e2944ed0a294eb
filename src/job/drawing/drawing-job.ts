import { roughLengthOf } from '../../geometry/extent.js';
import type { Outline } from '../../geometry/segment.js';
import type { Machine } from '../../machine/machine.js';
import { ORIGIN, plus, type Vec3 } from '../../math/vector.js';
import type { Job, Setup } from '../job.js';
import type { JobOptions } from '../job-options.js';
import { LIMITS, spell } from '../limits.js';
import type { Findings } from './findings.js';
import { DRAWING_LIMITS } from './limits.js';
import { type Cutting, ToolpathBuilder } from './toolpath.js';

/** In mm/min. It is there so that a drawing can be looked at before its material is chosen. */
const DEFAULT_FEED = 600;

/** The job that traces `outlines` in their order. Their coordinates are those of the active work offset. */
export function drawingJob(outlines: readonly Outline[], cutting: Cutting, machine: Machine, findings: Findings): Job {
  const job = {
    name: findings.file,
    warnings: findings.warnings,
    progress: 0,
    instructions(setup?: Setup) {
      job.progress = 0;
      const toolpath = new ToolpathBuilder(
        machine,
        cutting,
        setup ? originOf(setup) : ORIGIN,
        setup?.position ?? ORIGIN,
      );
      return toolpath.trace(outlines, (share) => {
        job.progress = share;
      });
    },
  };
  return job;
}

/** Refuses outlines that would take longer than any job should. */
export function checkDuration(
  outlines: readonly Outline[],
  cutting: Cutting,
  machine: Machine,
  findings: Findings,
): void {
  const speed = Math.min(cutting.feed, topSpeedOf(machine));
  let seconds = 0;
  for (const outline of outlines) {
    for (const segment of outline) seconds += (cutting.passes * roughLengthOf(segment)) / speed;
    if (seconds <= LIMITS.duration) continue;
    const reason = `the job would take more than ${LIMITS.duration / 86_400} days. Check --feed, --passes and the size.`;
    throw findings.refusal(outline[0].line, reason);
  }
}

const topSpeedOf = ({ axes }: Machine): number => Math.hypot(...axes.map(({ maxVelocity }) => maxVelocity));

function originOf({ workOffsets, activeOffset, g92, toolLength }: Setup): Vec3 {
  return plus(plus(workOffsets[activeOffset], g92), [0, 0, toolLength]);
}

/** Fills in the defaults, and refuses what the machine cannot do. */
export function cuttingOf(options: JobOptions, machine: Machine, findings: Findings): Cutting {
  const { tool } = machine;
  const { feed = DEFAULT_FEED / 60, power = tool.maxPower, depth = 0, passes = 1 } = options;
  const refuseIf = (isWrong: boolean, reason: string): void => {
    if (isWrong) throw findings.refusal(undefined, reason);
  };
  refuseIf(power > tool.maxPower, `--power is above the profile's max_power of ${tool.maxPower}. Lower it.`);
  refuseIf(power === 0 && tool.kind === 'spindle', '--power 0 would cut with the spindle at rest. Raise it.');
  refuseIf(passes > DRAWING_LIMITS.passes, `--passes is above the limit of ${spell(DRAWING_LIMITS.passes)}. Lower it.`);
  refuseIf(depth > LIMITS.coordinate, `--depth is above the limit of ${spell(LIMITS.coordinate)} mm. Lower it.`);
  refuseIf(
    tool.kind !== 'laser' && tool.safeHeight <= 0,
    "the profile's safe_height is not above the drawing at z = 0, so travel would mark the work. Raise it.",
  );
  if (options.feed === undefined) {
    findings.warn(undefined, `no feed is given, so ${DEFAULT_FEED} mm/min is used. Set --feed to suit the material.`);
  } else if (feed > topSpeedOf(machine)) {
    const cause = `the feed of ${Number(feed.toPrecision(6))} mm/s (${Math.round(60 * feed)} mm/min) is more than the machine can reach`;
    findings.warn(
      undefined,
      `${cause}, so its limits set the speed. --feed is in mm/min, and the library's feed in mm/s.`,
    );
  }
  return { feed, power, depth, passes };
}
