import type { Vec3 } from '../../math/vector.js';

/** A record of a DXF file: an entity, a table entry or a header variable, with its groups in their order. */
export class Entity {
  /** Groups 2, 8 and 6. */
  name = '';
  layer = '0';
  lineType = 'BYLAYER';
  /** Each numeric group's code, then its value. One flat array keeps a large file small in memory. */
  readonly #groups: number[] = [];
  /** The vertices of a polyline, or the entities of a block. */
  parts: Entity[] | undefined;

  constructor(
    readonly type: string,
    readonly line: number,
  ) {}

  add(code: number, value: number): void {
    this.#groups.push(code, value);
  }

  *groups(): Generator<[code: number, value: number]> {
    for (let k = 0; k < this.#groups.length; k += 2) yield [this.#groups[k], this.#groups[k + 1]];
  }

  has(code: number): boolean {
    return this.#first(code) !== undefined;
  }

  number(code: number, otherwise = 0): number {
    return this.#first(code) ?? otherwise;
  }

  numbers(code: number): number[] {
    return this.#groups.filter((_, k) => k % 2 === 1 && this.#groups[k - 1] === code);
  }

  /** Whether one of these bits is set in group 70. */
  hasFlag(bits: number): boolean {
    return (this.number(70) & bits) !== 0;
  }

  /** The point whose x has this code, seen from above. */
  point(code: number): Vec3 {
    return [this.number(code), this.number(code + 10), 0];
  }

  #first(code: number): number | undefined {
    for (let k = 0; k < this.#groups.length; k += 2) if (this.#groups[k] === code) return this.#groups[k + 1];
    return undefined;
  }
}

/** An entity that cannot be traced as it stands. The reader adds the file and the line. */
export class BadEntity extends Error {}
