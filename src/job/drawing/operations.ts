// Sorts a drawing's outlines into operations: groups that are cut one after another, each with its own settings.
import { nestsOf } from '../../geometry/nesting.js';
import type { Outline } from '../../geometry/segment.js';
import type { Machine } from '../../machine/machine.js';
import type { JobOptions } from '../job-options.js';
import { CUT_SETTINGS, type CutSettings, type Layer, type LayerSettings } from '../layer.js';
import type { Drawing } from './drawing.js';
import { cuttingOf } from './drawing-job.js';
import type { Findings } from './findings.js';
import { type FoundLayer, listOf, UNCHOSEN } from './layers.js';
import type { Operation } from './toolpath.js';

/** An operation, with the ranks of the wanted layers that it cuts. */
export interface LayerOperation extends Operation {
  readonly ranks: readonly number[];
}

/** The layers between which to pause where none is named: the colours, or the named layers of a drawing in one colour. */
export function defaultLayersOf(found: readonly FoundLayer[]): string[] {
  const drawn = (kind: Layer['kind']): string[] =>
    found.filter((layer) => layer.kind === kind && layer.ranks.size > 0).map(({ name }) => name);
  const [colours, names] = [drawn('colour'), drawn('name')];
  return colours.length === 1 && names.length > 1 ? [...names, ...colours] : colours;
}

/** Without settings of their own, all the wanted layers are cut as one. */
export function operationsOf(
  { outlines, layers }: Drawing,
  options: JobOptions,
  machine: Machine,
  findings: Findings,
): LayerOperation[] {
  const { layerSettings } = options;
  if (!layerSettings) {
    const ranks = [...new Set(outlines.map(({ rank }) => rank))];
    return [
      { outlines: outlines.map(({ outline }) => outline), cutting: cuttingOf(options, machine, findings), ranks },
    ];
  }
  if (layers.repeats.length > 0) {
    const reason = `the layer "${layers.repeats[0]}" is named twice. Name it once, and give it passes to repeat it.`;
    throw findings.refusal(undefined, reason);
  }
  const byRank = layerSettings.map((): Outline[] => []);
  for (const { outline, rank } of outlines) byRank[rank].push(outline);
  const operations: LayerOperation[] = [];
  for (const [rank, layer] of layerSettings.entries()) {
    if (byRank[rank].length === 0) continue;
    const cutting = cuttingOf(options, machine, findings, layer);
    const pause = layer.pause ?? (options.pauseBetweenLayers === true && operations.length > 0);
    operations.push({ outlines: byRank[rank], cutting, layer: layer.name, pause, ranks: [rank] });
  }
  return operations;
}

/** Warns of each option and each layer that has had no effect. */
export function warnOfUnused(
  { layers }: Drawing,
  operations: readonly LayerOperation[],
  { layerSettings, ...options }: JobOptions,
  findings: Findings,
): void {
  const warn = (text: string): void => findings.warn(undefined, text);
  if (options.pauseBetweenLayers && !operations.some(({ pause }) => pause)) {
    warn('no layer follows another, so --pause-between-layers makes no pause.');
  }
  if (!layerSettings) return;
  const wanted = layerSettings.filter(({ skip }) => !skip);
  const isCut = ({ name }: LayerSettings): boolean => operations.some(({ layer }) => layer === name);
  const empty = wanted.filter((layer) => !isCut(layer));
  if (empty.length > 0)
    warn(`nothing is traced for ${listOf(empty)}. A shape goes with the first layer that holds it.`);
  const unlisted = layers.found.filter(({ kind, ranks }) => kind === 'colour' && ranks.has(UNCHOSEN));
  if (unlisted.length > 0) warn(`shapes in ${listOf(unlisted)} lie on none of the layers given, and are left out.`);
  for (const key of CUT_SETTINGS) {
    const isOverridden = options[key] !== undefined && wanted.every((layer) => layer[key] !== undefined);
    if (isOverridden) warn(`every layer has its own ${key}, so --${key} is not used.`);
  }
}

/** Warns where the layers' order or kerfs go against the way in which their outlines lie inside one another. */
export function warnOfNesting(operations: readonly Operation[], machine: Machine, findings: Findings): void {
  if (operations.length < 2 || machine.tool.kind === 'pen') return;
  const owners = operations.flatMap(({ outlines }, order) => outlines.map(() => order));
  const outlines = operations.flatMap((operation) => operation.outlines);
  const energyOf = ({ power, passes, feed }: CutSettings): number => (power * passes) / feed;
  for (const [k, { parent, original }] of nestsOf(outlines, machine.tolerance).entries()) {
    if (parent === undefined || original !== k || owners[parent] === owners[k]) continue;
    const [outer, inner] = [operations[owners[parent]], operations[owners[k]]];
    const strengthOf = machine.tool.kind === 'laser' ? energyOf : ({ depth }: CutSettings) => depth;
    // A lighter outline, such as an engraved border, frees nothing.
    if (strengthOf(outer.cutting) < strengthOf(inner.cutting)) continue;
    const [line, place] = [
      outlines[k][0].line,
      `a shape of "${inner.layer}" lies inside an outline of "${outer.layer}"`,
    ];
    if (owners[parent] < owners[k]) {
      findings.warn(line, `${place}, which is cut first, so the part may shift. Put "${outer.layer}" later.`);
    }
    if (inner.cutting.kerf && !outer.cutting.kerf) {
      findings.warn(line, `${place}, which has no kerf, so it is not taken for a hole. Give both a kerf.`);
    }
  }
}

/** The drawing's layers in the order of their cuts, with those that are left out last. */
export function layersOf(found: readonly FoundLayer[], operations: readonly LayerOperation[]): Layer[] {
  const indexOfRank = new Map(operations.flatMap(({ ranks }, index) => ranks.map((rank) => [rank, index])));
  const layers = found.map(({ name, kind, filled, ranks }): Layer => {
    const total = (keys: readonly number[]): number => keys.reduce((sum, rank) => sum + (ranks.get(rank) ?? 0), 0);
    const tracedRanks = [...ranks.keys()].filter((rank) => indexOfRank.has(rank));
    const layer = { name, kind, shapes: total([...ranks.keys()]), filled, traced: total(tracedRanks) };
    const [index, other] = new Set(tracedRanks.map((rank) => indexOfRank.get(rank)));
    if (index === undefined || other !== undefined) return layer;
    const { cutting, pause = false } = operations[index];
    return { ...layer, cut: { order: index + 1, ...cutting, pause } };
  });
  const placeOf = ({ cut, traced }: Layer): number => cut?.order ?? operations.length + (traced ? 1 : 2);
  return layers.sort((a, b) => placeOf(a) - placeOf(b));
}
