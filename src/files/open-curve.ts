import { piecewiseSegment, type SplineSegment } from '../geometry/segment.js';
import { readCurveFile } from '../job/curve-file.js';
import { checkReach } from '../job/drawing/checks.js';
import { checkDuration, cuttingOf, drawingJob } from '../job/drawing/drawing-job.js';
import { Findings } from '../job/drawing/findings.js';
import type { FeedLaw, FeedTable } from '../job/feed-law.js';
import type { Instruction, Job, Setup } from '../job/job.js';
import type { JobOptions } from '../job/job-options.js';
import { withInstructions } from '../job/relay.js';
import type { Source } from '../job/text.js';
import type { Machine } from '../machine/machine.js';
import { times } from '../math/vector.js';
import { feedTableOf } from '../path/feed-table.js';
import { CurveError } from '../ph/checks.js';

/** A curve file is followed as it is given, from its first point to its last. */
export async function openCurve(source: Source, machine: Machine, options: JobOptions): Promise<Job> {
  const findings = new Findings(source.name);
  const file = readCurveFile(source);
  const { scale = 1, kerf, feedLaw = file.feedLaw } = options;
  // As one move, a spline has no joints for the planner to round but its own corners.
  const curve = piecewiseSegment(
    file.pieces.map((points) => points.map((point) => times(point, scale))),
    1,
  );
  checkReach([[curve]], findings);
  if (feedLaw) return jobUnderLaw(curve, feedLaw, machine, options, findings);

  const cutting = cuttingOf(options, machine, findings);
  const operations = [{ outlines: [[curve]], cutting }];
  checkDuration(operations, machine, findings);
  if (!kerf) return drawingJob(operations, machine, findings);
  if (curve.points.some((point) => point[2] !== 0)) {
    throw findings.refusal(undefined, 'a curve in space has no kerf. Leave --kerf out.');
  }
  const { withKerf } = await import('../path/compensation/kerf.js');
  return drawingJob(
    [{ outlines: withKerf([[curve]], [kerf], machine.tolerance, findings), cutting }],
    machine,
    findings,
  );
}

function jobUnderLaw(
  curve: SplineSegment,
  law: FeedLaw,
  machine: Machine,
  options: JobOptions,
  findings: Findings,
): Job {
  if (options.kerf) throw findings.refusal(undefined, 'a feed law belongs to the curve as it is. Leave --kerf out.');
  if (options.feed) findings.warn(undefined, 'the feed law sets the feed, so --feed is not used.');
  let feedTable: FeedTable;
  try {
    feedTable = feedTableOf(law, curve, machine.tolerance);
  } catch (error) {
    throw error instanceof CurveError ? findings.refusal(undefined, `${error.message}.`) : error;
  }
  const { lengths, feeds } = feedTable;
  const peak = feeds.reduce((a, b) => Math.max(a, b));
  const time = lengths.reduce((sum, at, k) => sum + (k && (2 * (at - lengths[k - 1])) / (feeds[k] + feeds[k - 1])), 0);
  // The plunge goes by the law's mean feed.
  const cutting = cuttingOf({ ...options, feed: lengths[lengths.length - 1] / time }, machine, findings);
  const operations = [{ outlines: [[curve]], cutting }];
  checkDuration(operations, machine, findings);
  const job = drawingJob(operations, machine, findings);
  function* instructions(setup?: Setup): Generator<Instruction> {
    for (const step of job.instructions(setup))
      yield step.kind === 'spline' ? { ...step, feed: peak, feedTable } : step;
  }
  return withInstructions(job, instructions);
}
