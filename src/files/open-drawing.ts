import { joinOutlines } from '../geometry/join.js';
import { cuttingOrder } from '../geometry/order.js';
import type { Outline } from '../geometry/segment.js';
import { withoutTinySegments } from '../geometry/simplify.js';
import { warnOfBranchedLoops } from '../job/drawing/checks.js';
import type { Drawing } from '../job/drawing/drawing.js';
import { checkDuration, drawingJob } from '../job/drawing/drawing-job.js';
import { withoutDuplicates } from '../job/drawing/duplicates.js';
import { Findings } from '../job/drawing/findings.js';
import { checkLimit } from '../job/drawing/limits.js';
import {
  defaultLayersOf,
  type LayerOperation,
  layersOf,
  operationsOf,
  warnOfNesting,
  warnOfUnused,
} from '../job/drawing/operations.js';
import type { Job } from '../job/job.js';
import { type JobOptions, kindOf } from '../job/job-options.js';
import type { DrawingLayers } from '../job/layer.js';
import { decodeBytes, readText, type Source } from '../job/text.js';
import type { Machine } from '../machine/machine.js';

/** Ends within this many mm of each other touch. */
const JOIN_GAP = 0.01;

export async function openDrawing(source: Source, machine: Machine, given: JobOptions): Promise<Job> {
  const findings = new Findings(source.name);
  checkLimit('bytes', source.size, undefined, findings);
  const options = await withLayersToPauseBetween(source, given);
  const drawing = await readDrawing(source, options, findings);
  const drawn = operationsOf(drawing, options, machine, findings);
  checkDuration(drawn, machine, findings);
  const tidy = drawn
    .map((operation) => ({ ...operation, outlines: tidied(operation.outlines, findings) }))
    .filter(({ outlines }) => outlines.length > 0);
  if (tidy.length === 0) throw findings.nothingToTrace();
  warnOfUnused(drawing, tidy, given, findings);
  warnOfNesting(tidy, machine, findings);
  for (const { outlines, cutting } of tidy) if (!cutting.kerf) warnOfBranchedLoops(outlines, findings);
  const operations = (await withKerfs(tidy, machine, findings)).map((operation) => ({
    ...operation,
    outlines: cuttingOrder(operation.outlines, machine.tolerance),
  }));
  return drawingJob(operations, machine, findings, layersOf(drawing.layers.found, operations));
}

/** All of a drawing's layers, whichever the options choose, and the names by which it is best divided. */
export async function layersOfDrawing(source: Source, { dpi, scale }: JobOptions): Promise<DrawingLayers> {
  const findings = new Findings(source.name);
  checkLimit('bytes', source.size, undefined, findings);
  const { found } = (await readDrawing(source, { dpi, scale }, findings)).layers;
  return { layers: layersOf(found, []), usual: defaultLayersOf(found) };
}

/** A pause needs the layers one after another. Where none is named, a first reading finds them. */
async function withLayersToPauseBetween(source: Source, options: JobOptions): Promise<JobOptions> {
  if (!options.pauseBetweenLayers || options.layerSettings) return options;
  const names = options.layers?.length
    ? options.layers
    : defaultLayersOf((await readDrawing(source, options, new Findings(source.name))).layers.found);
  return names.length === 0 ? options : { ...options, layerSettings: names.map((name) => ({ name })) };
}

/** Joining can make a copy of an outline from its single lines. */
function tidied(drawn: readonly Outline[], findings: Findings): Outline[] {
  const single = withoutDuplicates(withoutTinySegments(drawn), findings);
  const joined = joinOutlines(single, JOIN_GAP);
  return joined.length < single.length ? withoutDuplicates(joined, findings) : joined;
}

/** All the layers that have a kerf are offset together, so that a hole on one is known to lie in a part on another. */
async function withKerfs(
  operations: LayerOperation[],
  machine: Machine,
  findings: Findings,
): Promise<LayerOperation[]> {
  const offset = operations.filter(({ cutting }) => cutting.kerf > 0);
  if (offset.length === 0) return operations;
  const { withKerf } = await import('../path/compensation/kerf.js');
  const outlines = offset.flatMap((operation) => operation.outlines);
  const widths = offset.flatMap((operation) => operation.outlines.map(() => operation.cutting.kerf));
  const moved = withKerf(outlines, widths, machine.tolerance, findings);
  return operations.map((operation) =>
    offset.includes(operation) ? { ...operation, outlines: moved.splice(0, operation.outlines.length) } : operation,
  );
}

async function readDrawing(source: Source, options: JobOptions, findings: Findings): Promise<Drawing> {
  const kind = kindOf(source.name);
  if (kind === 'SVG') return (await import('../job/svg/read-svg.js')).readSvg(readText(source), options, findings);
  if (/^(AutoCAD Binary DXF|AC10\d\d\0)/.test(decodeBytes(source.read(0, 18)))) {
    throw findings.refusal(undefined, 'this is a binary DXF or a DWG file. Save it as ASCII DXF.');
  }
  return (await import('../job/dxf/read-dxf.js')).readDxf(readText(source), options, findings);
}
