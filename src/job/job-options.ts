import { type FeedLaw, faultOfFeedLaw } from './feed-law.js';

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
  /** The layers to trace. The default is every visible one. */
  readonly layers?: readonly string[];
  /** The width of the cut. Closed outlines move away from the part by half of it. */
  readonly kerf?: number;
  /** How the feed varies along a curve file. It takes the place of `feed`, and of the file's own law. */
  readonly feedLaw?: FeedLaw;
  /** The radial depth of cut under G41, G42 or `kerf`. With it, the feed falls wherever the cutter would take more. */
  readonly constantRemoval?: number;
  /** With `constantRemoval`: the feed in mm/s up to which the cutter may speed up where it takes less. */
  readonly fastestFeed?: number;
  /** Skips the lines of G-code that start with `/`. */
  readonly blockDelete?: boolean;
}

export type JobKind = 'G-code' | 'SVG' | 'DXF' | 'curve';

const DRAWINGS: readonly JobKind[] = ['SVG', 'DXF', 'curve'];

const TYPES = {
  number: { name: 'a number', fits: (value: unknown) => typeof value === 'number' },
  boolean: { name: 'true or false', fits: (value: unknown) => typeof value === 'boolean' },
  object: { name: 'an object', fits: (value: unknown) => typeof value === 'object' },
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
  kerf: { flag: '--kerf', kinds: ['G-code', ...DRAWINGS] },
  feedLaw: { flag: 'feedLaw', kinds: ['curve'], type: 'object' },
  constantRemoval: { flag: '--constant-removal', kinds: ['G-code', ...DRAWINGS] },
  fastestFeed: { flag: '--fastest-feed', kinds: ['G-code', ...DRAWINGS] },
  blockDelete: { flag: '--block-delete', kinds: ['G-code'], type: 'boolean' },
};

/** G-code goes by dozens of extensions, so it is what every other file is taken for. */
export function kindOf(name: string): JobKind {
  if (/\.svg$/i.test(name)) return 'SVG';
  if (/\.dxf$/i.test(name)) return 'DXF';
  return /\.json$/i.test(name) ? 'curve' : 'G-code';
}

/** Says what is wrong with the options for a file of this name, if anything. */
export function faultOfOptions(name: string, options: JobOptions): string | undefined {
  const kind = kindOf(name);
  for (const key of Object.keys(OPTIONS) as (keyof JobOptions)[]) {
    const [value, { flag, kinds, type = 'number' }] = [options[key], OPTIONS[key]];
    const mayBeZero = key === 'power' || key === 'depth' || key === 'kerf';
    if (value === undefined || (value === false && (mayBeZero || !kinds.includes(kind)))) continue;
    if (!kinds.includes(kind)) return `${flag} does not apply to ${kind} files. Leave it out.`;
    if (!TYPES[type].fits(value)) {
      const advice =
        key === 'feed' && typeof value === 'function' ? ' For a feed that varies, see feedLaw and stepAlong.' : '';
      const got = typeof value === 'function' ? 'a function' : JSON.stringify(value);
      return `the option "${key}" must be ${TYPES[type].name}, not ${got}.${advice}`;
    }
    if (typeof value !== 'number') continue;
    if (!Number.isFinite(value) || value < 0 || (value === 0 && !mayBeZero)) {
      return `${flag} must be a number${mayBeZero ? ', 0 or more' : ' above 0'}.`;
    }
    if (key === 'passes' && !Number.isInteger(value)) return `${flag} must be a whole number.`;
  }
  if (options.fastestFeed && !options.constantRemoval) return '--fastest-feed goes with --constant-removal.';
  if (options.constantRemoval && kind !== 'G-code' && !options.kerf) {
    return "--constant-removal needs the cutter's diameter. Give it as --kerf.";
  }
  return options.feedLaw && faultOfFeedLaw(options.feedLaw);
}
