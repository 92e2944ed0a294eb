import { InvalidArgumentError } from 'commander';
import { faultOfLayer } from '../job/job-options.js';
import type { Layer, LayerSettings } from '../job/layer.js';
import type { Tool } from '../machine/machine.js';
import { table } from './terminal.js';

/** A name may hold a colon too, so only one that a setting follows ends it. */
const WITH_SETTINGS = /^(.+?):\s*((?:\w+\s*=|pause\b|skip\b).*)$/;

/** Reads `NAME`, or `NAME:feed=3000,power=200,pause` with the feed in mm/min. */
export function parseLayerFlag(text: string): string | LayerSettings {
  const [, name, list] = WITH_SETTINGS.exec(text) ?? [];
  if (list === undefined) return text;
  const words = list.replace(/\s*=\s*/g, '=').match(/[^\s,]+/g) ?? [];
  const pairs = words.map((word) => {
    const [, key, value] = /^([^=]*)(?:=(.*))?$/.exec(word) ?? [];
    return [key, value === undefined ? true : Number(value || Number.NaN)];
  });
  const layer: LayerSettings = Object.fromEntries([['name', name], ...pairs]);
  const fault = Object.keys(layer).length <= pairs.length ? 'give each setting once.' : faultOfLayer(layer);
  if (fault) throw new InvalidArgumentError(fault[0].toUpperCase() + fault.slice(1));
  return layer.feed === undefined ? layer : { ...layer, feed: layer.feed / 60 };
}

/** A table of a drawing's layers, with the settings in the units of the flags. */
export function layersText(layers: readonly Layer[], tool: Tool): string {
  const rows = layers.map((layer) => {
    const { name, shapes, filled, cut } = layer;
    return [name, `${shapes}${filled ? ` (${filled} filled)` : ''}`, `${cut?.order ?? ''}`, settingsText(layer, tool)];
  });
  return table([['layer', 'shapes', 'order', 'settings'], ...rows]);
}

function settingsText({ shapes, traced, cut }: Layer, { kind }: Tool): string {
  if (traced === 0) return shapes === 0 ? 'hidden or empty' : 'left out';
  if (!cut) return 'as the other layers of its shapes';
  const words = [
    cut.pause && 'after a pause',
    `${Number((60 * cut.feed).toFixed(3))} mm/min`,
    kind !== 'pen' && `S${cut.power}`,
    cut.passes > 1 && `${cut.passes} passes`,
    cut.depth > 0 && `${cut.depth} mm deep`,
    cut.kerf > 0 && `kerf ${cut.kerf} mm`,
    traced < shapes && `${shapes - traced} left out`,
  ];
  return words.filter(Boolean).join(', ');
}
