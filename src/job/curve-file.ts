import { Refusal } from '../machine/refusal.js';
import type { Vec3 } from '../math/vector.js';
import { Findings, lineAt } from './drawing/findings.js';
import { checkLimit, DRAWING_LIMITS } from './drawing/limits.js';
import { readText, type Source } from './text.js';

/** A Bézier curve, as a curve file gives it. */
export interface CurveFile {
  /** The control points. Those of a planar curve have z = 0. */
  readonly points: readonly Vec3[];
  /** How many coordinates the file gives for each point. */
  readonly dimension: 2 | 3;
}

const KEYS = ['points', 'version', 'name', 'description', 'comment'];
const FORM = 'Write {"points": [[x, y], [x, y], …]}, or [x, y, z] for a curve in space.';

/** What other languages allow and JSON does not. The parser tells neither the place nor the cause of most. */
const SLIPS: readonly [pattern: RegExp, advice: string][] = [
  [/^[ \t]*(\/[/*]|#|```)/m, 'Remove this comment or code fence.'],
  [/,\s*[\]}]/, 'Remove the comma before the closing bracket.'],
  [/\b(NaN|Infinity)\s*[,\]]/, 'Give a finite number in place of NaN or Infinity.'],
];

/** Reads and checks `{"points": [[x, y], …]}`. */
export function readCurveFile(source: Source): CurveFile {
  const file = source.name;
  checkLimit('curveBytes', source.size, undefined, new Findings(file));
  const text = readText(source);
  const refusal = (key: string, reason: string): Refusal =>
    new Refusal(file, lineAt(text, Math.max(0, text.indexOf(`"${key}"`))), reason);
  const json = parseJson(text, file);
  if (typeof json !== 'object' || json === null || !('points' in json) || !Array.isArray(json.points)) {
    throw refusal('points', `there is no list of points. ${FORM}`);
  }
  if ('version' in json && json.version !== 1) {
    throw refusal('version', 'this release reads version 1 of the curve format. Update phstep.');
  }
  // A key such as "weights" would change the curve, so none is passed over.
  const unknown = Object.keys(json).find((key) => !KEYS.includes(key));
  if (unknown !== undefined)
    throw refusal(unknown, `unknown key "${unknown}". Remove it: only "points" shapes the curve.`);
  if (text.split(/"points"\s*:/).length > 2) throw refusal('points', 'there are two lists of points. Keep one.');
  const fault = faultOf(json.points);
  if (fault) throw refusal('points', fault);
  const points: number[][] = json.points;
  return { points: points.map(([x, y, z = 0]) => [x, y, z]), dimension: points[0].length === 2 ? 2 : 3 };
}

function faultOf(points: readonly unknown[]): string | undefined {
  const most = DRAWING_LIMITS.degree + 1;
  if (points.length < 2) return `a curve needs two points or more. ${FORM}`;
  if (points.length > most) return `a curve may have ${most} control points, not ${points.length}. Split it.`;
  const sizes = points.map((point) => (Array.isArray(point) && point.every(Number.isFinite) ? point.length : 0));
  const wrong = sizes.findIndex((size) => size !== 2 && size !== 3);
  if (wrong >= 0) return `point ${wrong + 1} is not two or three finite numbers. ${FORM}`;
  const odd = sizes.findIndex((size) => size !== sizes[0]);
  if (odd >= 0)
    return `point ${odd + 1} has ${sizes[odd]} coordinates, and the first has ${sizes[0]}. Make them alike.`;
  if (points.every((point) => String(point) === String(points[0]))) return 'all the points are the same. Move one.';
  return undefined;
}

function parseJson(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const slip = SLIPS.find(([pattern]) => pattern.test(text));
    const position = slip ? text.search(slip[0]) : Number(/at position (\d+)/.exec(String(error))?.[1] ?? 0);
    throw new Refusal(file, lineAt(text, position), `this is not valid JSON. ${slip?.[1] ?? FORM}`);
  }
}
