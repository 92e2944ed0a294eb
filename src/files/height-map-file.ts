import { readFileSync } from 'node:fs';
import { lineAt } from '../job/drawing/findings.js';
import { faultOfMap, type HeightMap } from '../job/height-map.js';
import { parseJson } from '../job/json.js';
import { decodeText } from '../job/text.js';
import { Refusal } from '../machine/refusal.js';
import { withFile } from './file-error.js';

const FORMAT = 'phstep-height-map';
/** Readers pass over unknown keys, so this changes only when the meaning of a known one does. */
const VERSION = 1;
const ADVICE = 'Give a file that `phstep map` has written, or one in its format (docs/height-maps.md).';

/** Reads and checks a height map's file. The map may be unfinished. */
export function loadHeightMap(path: string): HeightMap {
  return parseHeightMap(
    withFile(path, () => readFileSync(path)),
    path,
  );
}

/** As `loadHeightMap`, from the file's content. */
export function parseHeightMap(content: string | Uint8Array, file = 'height map'): HeightMap {
  const text = decodeText(typeof content === 'string' ? new TextEncoder().encode(content) : content);
  const refusal = (key: string, reason: string): Refusal =>
    new Refusal(file, lineAt(text, Math.max(0, text.indexOf(`"${key}"`))), reason);
  const { format, version, x, y, heights, zero } = Object(parseJson(text, file, ADVICE));
  if (format !== FORMAT) throw refusal('format', `this is no height map: it lacks "format": "${FORMAT}". ${ADVICE}`);
  if (version !== VERSION) {
    const advice = version > VERSION ? 'It comes from a newer phstep: update this one.' : ADVICE;
    throw refusal('version', `"version" must be the number ${VERSION}. ${advice}`);
  }
  const map = { x, y, heights, ...(zero !== undefined && { zero }) };
  const fault = faultOfMap(map);
  if (fault) throw refusal(fault.key, fault.reason);
  return map;
}

/** The text of a map's file, with a line for each row. */
export function formatHeightMap({ x, y, zero, heights }: HeightMap): string {
  const listOf = (values: readonly (number | null)[]): string => `[${values.map(String).join(', ')}]`;
  const lines = [
    `"format": "${FORMAT}"`,
    `"version": ${VERSION}`,
    ...(zero ? [`"zero": ${listOf(zero)}`] : []),
    `"x": ${listOf(x)}`,
    `"y": ${listOf(y)}`,
    `"heights": [\n    ${heights.map(listOf).join(',\n    ')}\n  ]`,
  ];
  return `{\n  ${lines.join(',\n  ')}\n}\n`;
}
