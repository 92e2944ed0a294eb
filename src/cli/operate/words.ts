import type { Coordinates } from '../../controllers/controller.js';

/** Reads `x10 y-2.5`, `X=10` or `xy`. An axis with no number gets `bare`. Undefined if the text is anything else. */
export function parseCoordinates(text: string, bare?: number): Coordinates | undefined {
  const word = /\s*([xyza])(?:\s*=?\s*([+-]?(?:\d+\.?\d*|\.\d+)))?\s*/gy;
  const coordinates: Record<string, number> = {};
  let length = 0;
  for (const [whole, name, number] of text.toLowerCase().matchAll(word)) {
    const value = number === undefined ? bare : Number(number);
    if (value === undefined || name in coordinates) return undefined;
    coordinates[name] = value;
    length += whole.length;
  }
  return length > 0 && length === text.length ? coordinates : undefined;
}
