import { joinOutlines } from '../geometry/join.js';
import { cuttingOrder } from '../geometry/order.js';
import type { Outline } from '../geometry/segment.js';
import { withoutTinySegments } from '../geometry/simplify.js';
import { warnOfBranchedLoops } from '../job/drawing/checks.js';
import { checkDuration, cuttingOf, drawingJob } from '../job/drawing/drawing-job.js';
import { withoutDuplicates } from '../job/drawing/duplicates.js';
import { Findings } from '../job/drawing/findings.js';
import { checkLimit } from '../job/drawing/limits.js';
import type { Job } from '../job/job.js';
import { type JobOptions, kindOf } from '../job/job-options.js';
import { decodeBytes, readText, type Source } from '../job/text.js';
import type { Machine } from '../machine/machine.js';

/** Ends within this many mm of each other touch. */
const JOIN_GAP = 0.01;

export async function openDrawing(source: Source, machine: Machine, options: JobOptions): Promise<Job> {
  const findings = new Findings(source.name);
  checkLimit('bytes', source.size, undefined, findings);
  const cutting = cuttingOf(options, machine, findings);
  const drawn = await outlinesOf(source, options, findings);
  checkDuration(drawn, cutting, machine, findings);
  let outlines = tidied(drawn, findings);
  if (outlines.length === 0) throw findings.nothingToTrace();
  if (options.kerf) {
    const { withKerf } = await import('../path/compensation/kerf.js');
    outlines = withKerf(outlines, options.kerf, machine.tolerance, findings);
  } else warnOfBranchedLoops(outlines, findings);
  return drawingJob(cuttingOrder(outlines, machine.tolerance), cutting, machine, findings);
}

/** Joining can make a copy of an outline from its single lines. */
function tidied(drawn: readonly Outline[], findings: Findings): Outline[] {
  const single = withoutDuplicates(withoutTinySegments(drawn), findings);
  const joined = joinOutlines(single, JOIN_GAP);
  return joined.length < single.length ? withoutDuplicates(joined, findings) : joined;
}

async function outlinesOf(source: Source, options: JobOptions, findings: Findings): Promise<Outline[]> {
  const kind = kindOf(source.name);
  if (kind === 'SVG') return (await import('../job/svg/read-svg.js')).readSvg(readText(source), options, findings);
  if (/^(AutoCAD Binary DXF|AC10\d\d\0)/.test(decodeBytes(source.read(0, 18)))) {
    throw findings.refusal(undefined, 'this is a binary DXF or a DWG file. Save it as ASCII DXF.');
  }
  return (await import('../job/dxf/read-dxf.js')).readDxf(readText(source), options, findings);
}
