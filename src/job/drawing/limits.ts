import { spell } from '../limits.js';
import { type Findings, lineAt } from './findings.js';

/** What a drawing may hold. Each limit lies far above real files, and keeps a faulty one from filling the memory. */
export const DRAWING_LIMITS = {
  bytes: 32 * 2 ** 20,
  curveBytes: 8 * 2 ** 20,
  /** SVG elements or DXF entities, with every `use` and block insert expanded. */
  elements: 200_000,
  /** Vertices and control points, counted likewise. */
  points: 1_000_000,
  attributes: 1_000_000,
  /** Line ends, tabs and entity references in XML, each of which costs the parser memory. */
  breaks: 3_000_000,
  /** Lines of DXF. */
  lines: 5_000_000,
  /** Characters in one of them. */
  lineLength: 100_000,
  /** Groups, `use` references and blocks inside one another. */
  nesting: 200,
  /** Characters of CSS in style sheets. */
  styleSheet: 250_000,
  /** Steps of matching CSS selectors against elements. */
  selectorSteps: 5_000_000,
  /** The degree of a Bézier curve or a spline. */
  degree: 30,
  passes: 1000,
  /** Moves and events of a G-code job that gets a kerf. */
  kerfSteps: 200_000,
} as const;

const EXCESSES = {
  bytes: 'bytes. Remove embedded images, or split it',
  curveBytes: 'bytes. Give fewer pieces',
  lines: 'lines. Split it',
  elements: 'elements, with every copy counted. Split it',
  points: 'points, with every copy counted. Simplify or split it',
  attributes: 'attributes. Split it',
  breaks: 'line ends, tabs and entity references. Split it',
  lineLength: 'characters in a line. Export it again',
  nesting: 'levels inside one another. Ungroup it',
  styleSheet: 'characters of CSS. Export it with presentation attributes',
  kerfSteps: 'moves for --kerf. Offset it in the CAM program',
  selectorSteps: 'steps of CSS matching. Export it with presentation attributes',
} as const;

/** Refuses a count that is past its limit. */
export function checkLimit(
  limit: keyof typeof EXCESSES,
  count: number,
  line: number | undefined,
  findings: Findings,
): void {
  if (count <= DRAWING_LIMITS[limit]) return;
  throw findings.refusal(line, `the file passes the limit of ${spell(DRAWING_LIMITS[limit])} ${EXCESSES[limit]}.`);
}

/** Refuses a text in which `pattern` occurs too often. That takes a fraction of the time of parsing up to there. */
export function checkMatches(limit: keyof typeof EXCESSES, text: string, pattern: RegExp, findings: Findings): void {
  if (text.length <= DRAWING_LIMITS[limit]) return;
  for (let count = 1; pattern.test(text); count++) {
    if (count > DRAWING_LIMITS[limit]) checkLimit(limit, count, lineAt(text, pattern.lastIndex - 1), findings);
  }
}
