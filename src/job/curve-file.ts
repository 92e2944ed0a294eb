import { Refusal } from '../machine/refusal.js';
import type { Bezier } from '../math/bezier.js';
import { distance, type Vec3 } from '../math/vector.js';
import { Findings, lineAt } from './drawing/findings.js';
import { checkLimit, DRAWING_LIMITS } from './drawing/limits.js';
import { type FeedLaw, faultOfFeedLaw } from './feed-law.js';
import { parseJson } from './json.js';
import { readText, type Source } from './text.js';

/** A Bézier curve or a spline, as a curve file gives it. */
export interface CurveFile {
  /** The control points of each piece, which starts where the one before it ends. A planar curve has z = 0. */
  readonly pieces: readonly Bezier[];
  /** How many coordinates the file gives for each point. */
  readonly dimension: 2 | 3;
  readonly feedLaw?: FeedLaw;
}

/** The widest gap between two pieces that counts as the rounding of printed numbers, in mm. */
const JOINT_GAP = 1e-6;

const KEYS = ['points', 'pieces', 'feedLaw', 'version', 'name', 'description', 'comment'];
/** A PH curve of the library also has these, which all follow from its points. */
const PIECE_KEYS = ['points', 'speed', 'preimage', 'degree'];
const FORM = 'Write {"points": [[x, y], [x, y], …]}, or [x, y, z] for a curve in space.';

/** Reads and checks `{"points": [[x, y], …]}` or `{"pieces": [{"points": …}, …]}`. */
export function readCurveFile(source: Source): CurveFile {
  const file = source.name;
  checkLimit('curveBytes', source.size, undefined, new Findings(file));
  const text = readText(source);
  const placesOf = (key: string): number[] =>
    [...text.matchAll(/"([^"]*)"\s*:/g)].filter((match) => match[1] === key).map(({ index }) => index);
  const refusal = (key: string, reason: string, occurrence = 0): Refusal =>
    new Refusal(file, lineAt(text, placesOf(key)[occurrence] ?? 0), reason);
  const parsed = fieldsOf(parseJson(text, file, FORM));
  // What `phstep curve --convert --json` prints stands for its spline.
  const isReport = 'isPH' in parsed && 'spline' in parsed;
  const json = isReport ? { pieces: parsed.spline } : parsed;
  if (json.version !== undefined && json.version !== 1) {
    throw refusal('version', 'this release reads version 1 of the curve format. Update phstep.');
  }
  if (json.pieces === undefined && !Array.isArray(json.points)) {
    throw refusal('points', `there is no list of points. ${FORM}`);
  }
  // A key such as "weights" would change the curve, so none is passed over.
  const checkKeys = (fields: object, known: readonly string[]): void => {
    const unknown = Object.keys(fields).find((key) => !known.includes(key));
    if (unknown === undefined) return;
    throw refusal(unknown, `unknown key "${unknown}". Remove it: only "points" shapes the curve.`);
  };
  checkKeys(json, KEYS);
  const { pieces: listed = [{ points: json.points }] } = json;
  if (!Array.isArray(listed) || listed.length === 0) {
    throw refusal('pieces', 'there is no list of pieces. Write {"pieces": [{"points": [[x, y], …]}, …]}.');
  }

  const pieces: Bezier[] = [];
  let dimension: 2 | 3 = 2;
  for (const [k, piece] of listed.map(fieldsOf).entries()) {
    const refuse = (reason: string): Refusal =>
      refusal('points', json.pieces ? `in piece ${k + 1}, ${reason}` : reason, k);
    if (!Array.isArray(piece.points)) throw refuse(`there is no list of points. ${FORM}`);
    checkKeys(piece, PIECE_KEYS);
    const fault = faultOf(piece.points);
    if (fault) throw refuse(fault);
    if (piece.points[0].length === 3) dimension = 3;
    const points = piece.points.map(([x, y, z = 0]): Vec3 => [x, y, z]);
    const start = pieces.at(-1)?.at(-1) ?? points[0];
    const gap = distance(start, points[0]);
    if (gap > JOINT_GAP)
      throw refuse(`the first point lies ${gap.toPrecision(3)} mm from the last of piece ${k}. Join them.`);
    pieces.push(points.with(0, start));
  }
  // JSON.parse keeps only the last of two keys of one name.
  if (!isReport && placesOf('points').length > pieces.length) {
    throw refusal('points', 'there are two lists of points. Keep one.');
  }
  const lawFault = json.feedLaw !== undefined && faultOfFeedLaw(json.feedLaw);
  if (lawFault) throw refusal('feedLaw', lawFault);
  return { pieces, dimension, feedLaw: json.feedLaw as FeedLaw | undefined };
}

function fieldsOf(json: unknown): Record<string, unknown> {
  return typeof json === 'object' && json !== null ? { ...json } : {};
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
