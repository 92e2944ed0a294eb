/** How a drawing's outlines are cut, in mm and seconds. */
export interface CutSettings {
  /** In mm/s. */
  readonly feed: number;
  /** The `S` value of a laser or a spindle. */
  readonly power: number;
  /** How many times each outline is traced, at even steps down to `depth`. */
  readonly passes: number;
  /** How far below z = 0 the last pass runs. */
  readonly depth: number;
  /** The width of the cut. Closed outlines move away from the part by half of it. */
  readonly kerf: number;
}

export const CUT_SETTINGS = ['feed', 'power', 'passes', 'depth', 'kerf'] as const;

/** What is asked of one layer. A setting that is left out is the job's. */
export interface LayerSettings extends Partial<CutSettings> {
  /** The name of a group or of a DXF layer, or a CSS colour in any spelling. */
  readonly name: string;
  /** Pauses before this layer, to change the pen or the cutter. */
  readonly pause?: boolean;
  /** Leaves this layer out. */
  readonly skip?: boolean;
}

/** A colour or a named layer of a drawing. A shape has one colour, and may lie on named layers too. */
export interface Layer {
  /** A colour is `#rrggbb`. */
  readonly name: string;
  readonly kind: 'colour' | 'name';
  /** How many visible shapes it has, how many of those are filled, and how many the job traces. */
  readonly shapes: number;
  readonly filled: number;
  readonly traced: number;
  /** Its place in the order, from 1, and its settings. Missing unless all that it traces is cut alike. */
  readonly cut?: CutSettings & { readonly order: number; readonly pause: boolean };
}

/** What a drawing holds before any layer is chosen. */
export interface DrawingLayers {
  readonly layers: readonly Layer[];
  /** The names of its colours, or of its named layers if it has one colour. */
  readonly usual: readonly string[];
}
