import type { JobOptions } from '../job-options.js';
import type { Layer } from '../layer.js';
import { parseColour } from './colour.js';
import type { Findings } from './findings.js';

const MOST_LISTED = 20;

/** The rank of what no wanted layer holds. */
export const UNCHOSEN = Number.POSITIVE_INFINITY;

/** The layers that a shape lies on. */
export interface ShapeLayers {
  readonly colour: string;
  readonly names: readonly string[];
  readonly isFilled?: boolean;
}

/** A layer as a reading has found it, with the number of its shapes of each rank. */
export interface FoundLayer extends Pick<Layer, 'name' | 'kind'> {
  filled: number;
  readonly ranks: Map<number, number>;
}

/**
 * The layers that the user wants, and those that the drawing shows. A shape's rank is the index of the first wanted
 * layer that holds it. Letter case does not count, as in CAD programs.
 */
export class LayerChoice {
  /** The rank that a shape has before its layers are looked at. Where none is named, all are wanted. */
  readonly baseRank: number;
  /** The wanted layers that an earlier one names too. */
  readonly repeats: string[] = [];
  readonly #wanted: readonly string[];
  readonly #skipped: readonly boolean[];
  readonly #rankOfName = new Map<string, number>();
  readonly #rankOfColour = new Map<string, number>();
  readonly #metRanks = new Set<number>();
  readonly #found = new Map<string, FoundLayer>();

  /** `names` are the drawing's own. Where a layer is called "red", that word means the layer and not the colour. */
  constructor(
    { layers = [], layerSettings }: JobOptions,
    names: () => Iterable<string>,
    private readonly findings: Findings,
  ) {
    const wanted = layerSettings?.map(({ name }) => name) ?? layers;
    this.#wanted = wanted;
    this.#skipped = layerSettings?.map(({ skip = false }) => skip) ?? [];
    this.baseRank = wanted.length === 0 ? 0 : UNCHOSEN;
    const own = new Set(wanted.length === 0 ? [] : Array.from(names(), (name) => name.toLowerCase()));
    for (const [rank, name] of wanted.entries()) {
      const [ranks, key] = this.#keyOf(name, own);
      if (!ranks.has(key)) ranks.set(key, rank);
      else this.repeats.push(name);
    }
  }

  get found(): FoundLayer[] {
    return [...this.#found.values()];
  }

  isTraced(rank: number): boolean {
    return rank !== UNCHOSEN && !this.#skipped[rank];
  }

  rankOfName(name: string): number {
    return this.#met(this.#rankOfName.get(name.toLowerCase()));
  }

  rankOfColour(colour: string): number {
    return this.#met(this.#rankOfColour.get(colour));
  }

  /** Lists a named layer, which may be hidden and so get no shape. */
  list(name: string): void {
    this.#entry(name, 'name');
  }

  count({ colour, names, isFilled = false }: ShapeLayers, rank: number): void {
    for (const layer of [this.#entry(colour, 'colour'), ...names.map((name) => this.#entry(name, 'name'))]) {
      layer.filled += Number(isFilled);
      layer.ranks.set(rank, (layer.ranks.get(rank) ?? 0) + 1);
    }
  }

  /** Refuses a wanted layer that the drawing has not shown. */
  check(): void {
    const ranks = [...this.#rankOfName.values(), ...this.#rankOfColour.values()];
    const missing = ranks.find((rank) => !this.#metRanks.has(rank));
    if (missing === undefined) return;
    const known = this.found.toSorted((a, b) => b.kind.localeCompare(a.kind));
    const advice = known.length ? `Name one of: ${listOf(known)}.` : 'Leave --layer out.';
    throw this.findings.refusal(undefined, `nothing is drawn on a layer "${this.#wanted[missing]}". ${advice}`);
  }

  #keyOf(name: string, own: ReadonlySet<string>): [ranks: Map<string, number>, key: string] {
    const key = name.toLowerCase();
    return own.has(key) ? [this.#rankOfName, key] : [this.#rankOfColour, parseColour(key) ?? key];
  }

  #met(rank: number | undefined): number {
    if (rank !== undefined) this.#metRanks.add(rank);
    return rank ?? UNCHOSEN;
  }

  #entry(name: string, kind: Layer['kind']): FoundLayer {
    const key = `${kind} ${name.toLowerCase()}`;
    const layer = this.#found.get(key) ?? { name, kind, filled: 0, ranks: new Map() };
    this.#found.set(key, layer);
    return layer;
  }
}

export function listOf(layers: readonly { readonly name: string }[]): string {
  const names = layers.slice(0, MOST_LISTED).map(({ name }) => `"${name}"`);
  return names.join(', ') + (layers.length > MOST_LISTED ? ', …' : '');
}
