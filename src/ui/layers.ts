// A drawing's layers beside the settings that name them. The server and the page both use this.
import { parseColour } from '../job/drawing/colour.js';
import type { JobOptions } from '../job/job-options.js';
import type { Layer, LayerSettings } from '../job/layer.js';

/** The layer that a name in the settings stands for: one that is called so, or else that colour. */
export function layerNamed(layers: readonly Layer[], name: string): Layer | undefined {
  const called = (kind: Layer['kind'], wanted?: string): Layer | undefined =>
    layers.find((layer) => layer.kind === kind && layer.name.toLowerCase() === wanted);
  return called('name', name.toLowerCase()) ?? called('colour', parseColour(name.toLowerCase()));
}

/** The layers that the options name, in their order. */
export const settingsIn = ({ layerSettings, layers }: JobOptions): readonly LayerSettings[] =>
  layerSettings ?? layers?.map((name) => ({ name })) ?? [];

/** The options without the layers that a new revision has lost. If none would be left to cut, they stay, and are refused. */
export function withoutLostLayers(options: JobOptions, layers: readonly Layer[]): JobOptions {
  const named = settingsIn(options);
  const left = named.filter(({ name }) => layerNamed(layers, name));
  if (left.length === named.length || left.every(({ skip }) => skip)) return options;
  return options.layers ? { ...options, layers: left.map(({ name }) => name) } : { ...options, layerSettings: left };
}

/** Whether two drawings' names differ only in numbers and such words as "rev", as in tag.svg and tag-v2 (1).svg. */
export function areRevisions(first: string, second: string): boolean {
  const [one, other] = [first, second].map((name) =>
    name
      .toLowerCase()
      .split(/\P{L}+/u)
      .filter((word) => !/^(|v|r|rev|copy|new|final|svg|dxf)$/.test(word))
      .join(' '),
  );
  return one === other && one !== '';
}
