import { type FeedLaw, faultOfFeedLaw } from './feed-law.js';
import { faultOfFinishedMap, type HeightMap } from './height-map.js';
import { CUT_SETTINGS, type LayerSettings } from './layer.js';

/** How a file becomes a job, in mm and seconds. */
export interface JobOptions {
  /** The feed of a drawing's cuts, in mm/s. */
  readonly feed?: number;
  /** The `S` value of a drawing's cuts. The default is the profile's full power. */
  readonly power?: number;
  /** How far below z = 0 a drawing's last pass runs. */
  readonly depth?: number;
  /** How many times each outline is traced, at even steps down to `depth`. */
  readonly passes?: number;
  /** A factor on a drawing's size, about its origin. */
  readonly scale?: number;
  /** An SVG file's pixels to the inch. */
  readonly dpi?: number;
  /** The layers or colours to trace, all as one. The default is every visible one. */
  readonly layers?: readonly string[];
  /** In place of `layers`: those to trace one after another, each with settings of its own. */
  readonly layerSettings?: readonly LayerSettings[];
  /** Pauses before each layer but the first. Where none is named, each colour is a layer. */
  readonly pauseBetweenLayers?: boolean;
  /** The width of the cut. Closed outlines move away from the part by half of it. */
  readonly kerf?: number;
  /** How the feed varies along a curve file. It takes the place of `feed`, and of the file's own law. */
  readonly feedLaw?: FeedLaw;
  /** The radial depth of cut under G41, G42 or `kerf`. With it, the feed falls wherever the cutter would take more. */
  readonly constantRemoval?: number;
  /** With `constantRemoval`: the feed in mm/s up to which the cutter may speed up where it takes less. */
  readonly fastestFeed?: number;
  /** Lays the job round a cylinder along X. With `y` the rotary turns forward as Y grows, and with `-y` backward. */
  readonly wrap?: 'y' | '-y';
  /** With `wrap`: the cylinder's diameter. The default is twice the profile's radius. */
  readonly diameter?: number;
  /** Skips the lines of G-code that start with `/`. */
  readonly blockDelete?: boolean;
  /** The surface of the work, whose height is added to Z. */
  readonly heightMap?: HeightMap;
}

export type JobKind = 'G-code' | 'SVG' | 'DXF' | 'curve';

const DRAWINGS: readonly JobKind[] = ['SVG', 'DXF', 'curve'];

const TYPES = {
  number: { name: 'a number', fits: (value: unknown) => typeof value === 'number' },
  boolean: { name: 'true or false', fits: (value: unknown) => typeof value === 'boolean' },
  object: { name: 'an object', fits: (value: unknown) => typeof value === 'object' },
  layers: { name: 'a list of one or more layers', fits: (value: unknown) => Array.isArray(value) && value.length > 0 },
  wrap: { name: '"y" or "-y"', fits: (value: unknown) => value === 'y' || value === '-y' },
  names: {
    name: 'a list of strings',
    fits: (value: unknown) => Array.isArray(value) && value.every((name) => typeof name === 'string'),
  },
} as const;

interface OptionRule {
  readonly flag: string;
  readonly kinds: readonly JobKind[];
  /** A number unless given. */
  readonly type?: keyof typeof TYPES;
}

const OPTIONS: Readonly<Record<keyof JobOptions, OptionRule>> = {
  feed: { flag: '--feed', kinds: DRAWINGS },
  power: { flag: '--power', kinds: DRAWINGS },
  depth: { flag: '--depth', kinds: DRAWINGS },
  passes: { flag: '--passes', kinds: DRAWINGS },
  scale: { flag: '--scale', kinds: DRAWINGS },
  dpi: { flag: '--dpi', kinds: ['SVG'] },
  layers: { flag: '--layer', kinds: ['SVG', 'DXF'], type: 'names' },
  layerSettings: { flag: '--layer', kinds: ['SVG', 'DXF'], type: 'layers' },
  pauseBetweenLayers: { flag: '--pause-between-layers', kinds: ['SVG', 'DXF'], type: 'boolean' },
  kerf: { flag: '--kerf', kinds: ['G-code', ...DRAWINGS] },
  feedLaw: { flag: 'feedLaw', kinds: ['curve'], type: 'object' },
  constantRemoval: { flag: '--constant-removal', kinds: ['G-code', ...DRAWINGS] },
  fastestFeed: { flag: '--fastest-feed', kinds: ['G-code', ...DRAWINGS] },
  wrap: { flag: '--wrap', kinds: ['G-code', ...DRAWINGS], type: 'wrap' },
  diameter: { flag: '--diameter', kinds: ['G-code', ...DRAWINGS] },
  blockDelete: { flag: '--block-delete', kinds: ['G-code'], type: 'boolean' },
  heightMap: { flag: '--height-map', kinds: ['G-code', ...DRAWINGS], type: 'object' },
};

/** G-code goes by dozens of extensions, so it is what every other file is taken for. */
export function kindOf(name: string): JobKind {
  if (/\.svg$/i.test(name)) return 'SVG';
  if (/\.dxf$/i.test(name)) return 'DXF';
  return /\.json$/i.test(name) ? 'curve' : 'G-code';
}

export const appliesTo = (kind: JobKind, key: keyof JobOptions): boolean => OPTIONS[key].kinds.includes(kind);

export const hasLayers = (name: string): boolean => appliesTo(kindOf(name), 'layers');

/** Those of the options that are given, and that a file of this name can have. */
export function optionsApplyingTo(name: string, options: JobOptions): JobOptions {
  const keys = Object.keys(OPTIONS) as (keyof JobOptions)[];
  const kept = keys.filter((key) => options[key] !== undefined && appliesTo(kindOf(name), key));
  return Object.fromEntries(kept.map((key) => [key, options[key]]));
}

/** Says what is wrong with the options for a file of this name, if anything. */
export function faultOfOptions(name: string, options: JobOptions): string | undefined {
  const kind = kindOf(name);
  for (const key of Object.keys(OPTIONS) as (keyof JobOptions)[]) {
    const [value, { flag, kinds, type = 'number' }] = [options[key], OPTIONS[key]];
    if (value === undefined || (value === false && (mayBeZero(key) || !kinds.includes(kind)))) continue;
    if (!kinds.includes(kind)) return `${flag} does not apply to ${kind} files. Leave it out.`;
    if (!TYPES[type].fits(value)) {
      const advice =
        key === 'feed' && typeof value === 'function' ? ' For a feed that varies, see feedLaw and stepAlong.' : '';
      const got = typeof value === 'function' ? 'a function' : JSON.stringify(value);
      return `the option "${key}" must be ${TYPES[type].name}, not ${got}.${advice}`;
    }
    const fault = typeof value === 'number' && faultOfNumber(key, value);
    if (fault) return `${flag} ${fault}`;
  }
  if (options.layers && options.layerSettings) return 'give the layers as "layers" or as "layerSettings", not as both.';
  const layerFault = options.layerSettings?.map(faultOfLayer).find(Boolean);
  if (layerFault) return layerFault;
  const mapFault = options.heightMap && faultOfFinishedMap(options.heightMap);
  if (mapFault) return `the height map cannot be used: ${mapFault}`;
  if (options.diameter && !options.wrap) return '--diameter goes with --wrap.';
  if (options.wrap && options.heightMap) return 'a height map is for flat work. Leave out --height-map or --wrap.';
  if (options.fastestFeed && !options.constantRemoval) return '--fastest-feed goes with --constant-removal.';
  if (
    options.constantRemoval &&
    kind !== 'G-code' &&
    !options.kerf &&
    !options.layerSettings?.some(({ kerf }) => kerf)
  ) {
    return "--constant-removal needs the cutter's diameter. Give it as --kerf.";
  }
  return options.feedLaw && faultOfFeedLaw(options.feedLaw);
}

/** Says what is wrong with one layer's settings, if anything. */
export function faultOfLayer(layer: LayerSettings): string | undefined {
  if (typeof layer?.name !== 'string') return 'a layer needs a name or a colour, as in name = "#0000ff".';
  const { name, ...settings } = layer;
  for (const [key, value] of Object.entries(settings)) {
    const subject = `the ${key} of the layer "${name}"`;
    if (value === undefined) continue;
    if (key === 'pause' || key === 'skip') {
      if (typeof value !== 'boolean') return `${subject} must be true or false.`;
    } else if (CUT_SETTINGS.some((known) => known === key)) {
      const fault = faultOfNumber(key, typeof value === 'number' ? value : Number.NaN);
      if (fault) return `${subject} ${fault}`;
    } else return `a layer has no setting "${key}". Give ${CUT_SETTINGS.join(', ')}, pause or skip.`;
  }
  return undefined;
}

const mayBeZero = (key: string): boolean => key === 'power' || key === 'depth' || key === 'kerf';

function faultOfNumber(key: string, value: number): string | undefined {
  if (!Number.isFinite(value) || value < 0 || (value === 0 && !mayBeZero(key))) {
    return `must be a number${mayBeZero(key) ? ', 0 or more' : ' above 0'}.`;
  }
  return key === 'passes' && !Number.isInteger(value) ? 'must be a whole number.' : undefined;
}
