import type { Outline } from '../../geometry/segment.js';
import type { LayerChoice } from './layers.js';

/** An outline, with the index of the wanted layer that holds it. */
export interface RankedOutline {
  readonly outline: Outline;
  readonly rank: number;
}

/** What a reader makes of an SVG or a DXF file. */
export interface Drawing {
  readonly outlines: readonly RankedOutline[];
  readonly layers: LayerChoice;
}
