import { parseCurveFile } from '../job/curve-file.js';
import { checkReach, drawingJob } from '../job/drawing/drawing-job.js';
import { Findings } from '../job/drawing/findings.js';
import { bezierSegment } from '../job/drawing/segment.js';
import type { Job } from '../job/job.js';
import { type JobOptions, kindOf } from '../job/job-options.js';
import { readText, type Source } from '../job/text.js';
import type { Machine } from '../machine/machine.js';
import { times } from '../math/vector.js';

export async function openDrawing(source: Source, machine: Machine, options: JobOptions): Promise<Job> {
  const findings = new Findings(source.name);
  if (kindOf(source.name) !== 'curve') throw findings.refusal(undefined, 'SVG and DXF are not available yet.');
  const { points } = parseCurveFile(readText(source), source.name);
  const curve = bezierSegment(
    points.map((point) => times(point, options.scale ?? 1)),
    1,
  );
  checkReach(curve, findings);
  return drawingJob([[curve]], findings, machine, options);
}
