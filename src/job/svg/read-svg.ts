import { boundsOf } from '../../geometry/extent.js';
import { mapPoints, type Segment } from '../../geometry/segment.js';
import type { Matrix } from '../../geometry/transform.js';
import type { Drawing } from '../drawing/drawing.js';
import { checkExpansion } from '../drawing/expansion.js';
import { type Findings, lineAt } from '../drawing/findings.js';
import { LayerChoice } from '../drawing/layers.js';
import type { JobOptions } from '../job-options.js';
import { layerNamesOf, Scene } from './scene.js';
import { checkWrittenPoints, pointCountOf } from './shapes.js';
import { SvgTracer, sticksOut, windowOf } from './tracer.js';
import { located } from './values.js';
import { pageOf } from './viewport.js';
import { type Element, parseXml } from './xml.js';

const CSS_DPI = 96;
/** Its "Export As" does not always sign the file, but names layers and classes in a way of its own. */
const ILLUSTRATOR = /Adobe Illustrator| data-name=|\.cls-1\b/;

/** The visible outlines of an SVG file, in mm from the bottom left corner of its page. */
export function readSvg(text: string, options: JobOptions, findings: Findings): Drawing {
  const { dpi = CSS_DPI, scale = 1 } = options;
  checkWrittenPoints(text, findings);
  const document = parseXml(text, findings);
  const { root } = document;
  const scene = new Scene(document, findings);
  const contentsOf = (element: Element) => ({
    points: pointCountOf(element, element.name === 'path' ? scene.styles.of(element, {}) : {}),
    children: scene.partsOf(element),
    copies: 1,
  });
  checkExpansion(root, contentsOf, findings);
  if (options.dpi === undefined) warnOfOtherPixels(text, root, findings);
  else if (hasRealSize(root))
    findings.warn(root.line, 'the page has a real size, which --dpi does not change. Use --scale.');
  warnOfFontUnits(text, root, findings);

  const page = located(root.line, findings, () => pageOf(root, scene.styles.of(root, {}), dpi));
  const pixel = (scale * 25.4) / dpi;
  const matrix: Matrix = [pixel, 0, 0, -pixel, 0, pixel * (page.height || 0)];
  const layers = new LayerChoice(options, () => document.elements.flatMap(layerNamesOf), findings);
  const tracer = new SvgTracer(scene, layers, findings);
  const window = windowOf(page, matrix);
  tracer.trace(root, { matrix, viewport: page, style: {}, names: [], rank: layers.baseRank, window });
  layers.check();
  tracer.warnOfFills();

  const { outlines, backdrop } = tracer;
  if (Number.isNaN(page.height)) {
    findings.warn(root.line, 'the page has no height, so the lowest point is put at y = 0. Give it a size.');
    const lowest = outlines.reduce(
      (low, { outline }) => Math.min(low, boundsOf(outline).min[1]),
      Number.POSITIVE_INFINITY,
    );
    const lower = (segment: Segment): Segment => mapPoints(segment, ([x, y, z]) => [x, y - lowest, z]);
    return { outlines: outlines.map(({ outline, rank }) => ({ outline: outline.map(lower), rank })), layers };
  }
  if (backdrop && outlines.length > 1 && !sticksOut(window, backdrop)) {
    findings.warn(
      outlines[0].outline[0].line,
      'a rectangle fills the page, and is traced. Delete it if it is a background.',
    );
  }
  return { outlines, layers };
}

/** Such lengths are the size of a font that the viewer chooses. */
function warnOfFontUnits(text: string, { attributes, line }: Element, findings: Findings): void {
  if (/em\s*$/i.test(attributes.width ?? attributes.height ?? '')) {
    findings.warn(
      line,
      'the page is sized in em, which is 16 px unless font-size is set. Check the size, or use --scale.',
    );
  }
  const found = /\s(?:width|height|[cr]?[xy][12]?|r)\s*[=:]\s*["']?[-\d.]+(?:ex|ch)\b/.exec(text);
  if (found)
    findings.warn(lineAt(text, found.index + 1), 'ex and ch are taken for half the font size. Check the size.');
}

const hasRealSize = ({ attributes }: Element): boolean =>
  /(in|cm|mm|pt|pc)\s*$/i.test(attributes.width ?? attributes.height ?? '') && Boolean(attributes.viewBox);

/** Some programs count other than 96 pixels to the inch, which matters where the page has no real unit. */
function warnOfOtherPixels(text: string, root: Element, findings: Findings): void {
  const { attributes, line } = root;
  if (hasRealSize(root)) return;
  const warn = (program: string, dpi: number): void =>
    findings.warn(line, `${program} counts ${dpi} pixels to the inch, not 96. If the size is wrong, set --dpi ${dpi}.`);
  if (/^0\.(4\d|9[01])/.test(attributes['inkscape:version'] ?? '')) warn('Inkscape before 0.92', 90);
  else if (ILLUSTRATOR.test(text.slice(0, 1000))) warn('Illustrator', 72);
  else if (attributes['xmlns:serif']) {
    findings.warn(line, "Affinity counts pixels at its document's DPI. If that is not 96, give it with --dpi.");
  }
}
