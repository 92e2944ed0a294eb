import type { Findings } from './findings.js';

const MOST_LISTED = 20;

/** The layers that the user has asked for. Letter case does not count, as in CAD programs. */
export class LayerChoice {
  readonly #wanted: readonly string[];
  readonly #seen = new Map<string, string>();

  constructor(wanted: readonly string[] = []) {
    this.#wanted = wanted;
  }

  get isAll(): boolean {
    return this.#wanted.length === 0;
  }

  /** Whether this layer was asked for by name. Asking also notes that the drawing has it. */
  names(layer: string): boolean {
    if (this.isAll) return false;
    const key = layer.toLowerCase();
    this.#seen.set(key, layer);
    return this.#wanted.some((name) => name.toLowerCase() === key);
  }

  /** Refuses a name that the drawing has not shown. */
  check(findings: Findings): void {
    const missing = this.#wanted.find((name) => !this.#seen.has(name.toLowerCase()));
    if (missing === undefined) return;
    const known = [...this.#seen.values()].map((name) => `"${name}"`);
    const list = known.slice(0, MOST_LISTED).join(', ') + (known.length > MOST_LISTED ? ', …' : '');
    const advice = known.length ? `Name one of: ${list}.` : 'Leave --layer out.';
    throw findings.refusal(undefined, `nothing is drawn on a layer "${missing}". ${advice}`);
  }
}
