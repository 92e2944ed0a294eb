import COLOUR_INDEX from '@jscad/dxf-deserializer/colorindex2017.js';
import { hexOf } from '../drawing/colour.js';
import type { Entity } from './entity.js';

const BY_BLOCK = 0;
const BY_LAYER = 256;
/** The index that is white on a dark screen and black on paper. */
const FOREGROUND = 7;
export const BLACK = '#000000';

/** An entity's colour as `#rrggbb`: its true colour, or else its index's, its layer's or its insert's. */
export function colourOf(entity: Entity, layer: Entity | undefined, ofInsert: string): string {
  if (entity.has(420)) return hexOf([16, 8, 0].map((shift) => (entity.number(420) >> shift) & 0xff));
  // A layer that is off has its index negated.
  const index = Math.abs(entity.number(62, BY_LAYER));
  if (index === BY_BLOCK) return ofInsert;
  if (index === BY_LAYER) return layer ? colourOf(layer, undefined, BLACK) : BLACK;
  return index === FOREGROUND || !COLOUR_INDEX[index] ? BLACK : hexOf(COLOUR_INDEX[index]);
}
