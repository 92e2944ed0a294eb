import { readFileSync } from 'node:fs';
import { stringify } from 'smol-toml';
import { faultOfLayer } from '../job/job-options.js';
import type { LayerSettings } from '../job/layer.js';
import { parseToml } from '../machine/profile.js';
import { Refusal } from '../machine/refusal.js';
import { withFile } from './file-error.js';

/** Reads the layers' settings from a TOML file, which has one `[[layer]]` table for each and feeds in mm/min. */
export function loadLayers(path: string): LayerSettings[] {
  return parseLayers(
    withFile(path, () => readFileSync(path, 'utf8')),
    path,
  );
}

/** As `loadLayers`, from the file's text. */
export function parseLayers(content: string, file = 'layers'): LayerSettings[] {
  const text = content.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');
  const { layer: layers, ...rest } = parseToml(text, file);
  const [stray] = Object.keys(rest);
  if (stray !== undefined || !Array.isArray(layers) || layers.length === 0) {
    const cause = stray === undefined ? 'it lists no layer' : `unknown key ${stray}`;
    throw new Refusal(file, undefined, `${cause}. Begin each layer's settings with a line [[layer]].`);
  }
  const headerLines = text.split('\n').flatMap((row, index) => (/^\s*\[\[/.test(row) ? index + 1 : []));
  return layers.map((layer: LayerSettings, index) => {
    const fault = faultOfLayer(layer);
    if (fault) throw new Refusal(file, headerLines[index], fault);
    return layer.feed === undefined ? { ...layer } : { ...layer, feed: layer.feed / 60 };
  });
}

/** The text of a file that `parseLayers` reads. */
export function formatLayers(layers: readonly LayerSettings[]): string {
  const layer = layers.map((one) => (one.feed ? { ...one, feed: Number((60 * one.feed).toPrecision(12)) } : one));
  return `# Layers in the order of their cuts. Feeds are mm/min, and lengths mm.\n${stringify({ layer })}`;
}
