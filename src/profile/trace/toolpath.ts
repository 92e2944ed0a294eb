import type { Sample } from '../measure/sample.js';

/** A polyline in space and time, as columns of equal length. Between two rows the tool moves evenly. */
export interface Toolpath {
  readonly time: number[];
  readonly x: number[];
  readonly y: number[];
  readonly z: number[];
  /** A's machine angle in degrees, on a machine that has it. */
  readonly a?: number[];
  /** The speed here in mm/s. */
  readonly feed: number[];
  /** 1 where the move that ends here is a rapid or has the beam off, and 0 for a cut. */
  readonly rapid: number[];
  readonly line: number[];
}

/** One row of a `Toolpath`. */
type ToolpathRow = Readonly<Record<Exclude<keyof Toolpath, 'a'> | 'arc', number>>;

const [CUT, RAPID, DARK] = [0, 1, 2];

export const kindOfMove = (feed: number, isDark = false): number => (feed === Infinity ? RAPID : isDark ? DARK : CUT);

/** The column `rapid` for moves of these kinds. A job that never lights its beam still shows its feed moves as cuts. */
export function rapidsOf(kinds: readonly number[]): number[] {
  const drawn = kinds.includes(CUT, 1) ? CUT : DARK;
  return kinds.map((kind) => Number(kind !== drawn));
}

/** Places are thinned this many at a time, which bounds the quadratic worst case of thinning. */
const CHUNK = 512;

/** Keeps at most `size` places, by growing its tolerance whenever there would be more. */
export class ToolpathRecorder {
  readonly #size: number;
  readonly #turnScale: number;
  #tolerance: number;
  #kept: ToolpathRow[] = [];
  /** Starts with the place after the last one kept. */
  #fresh: ToolpathRow[] = [];

  constructor(tolerance: number, size: number, turnScale = 0) {
    this.#turnScale = turnScale;
    this.#tolerance = tolerance;
    this.#size = size;
  }

  add({ time, x, y, z, arc, feed, programmedFeed, line, isDark }: Readonly<Sample>): void {
    const kind = kindOfMove(programmedFeed, isDark);
    // Coming to rest belongs to the move that leads there.
    const rapid = programmedFeed === 0 ? (this.#fresh.at(-1)?.rapid ?? RAPID) : kind;
    this.#fresh.push({ time, x, y, z, arc, feed, rapid, line });
    if (this.#fresh.length > CHUNK) this.#thinFresh();
  }

  finish(): Toolpath {
    this.#thinFresh();
    const places = [...this.#kept, ...this.#fresh];
    const column = (key: keyof ToolpathRow): number[] => places.map((place) => place[key]);
    return {
      time: column('time'),
      x: column('x'),
      y: column('y'),
      z: column('z'),
      ...(this.#turnScale > 0 && { a: column('arc').map((arc) => arc / this.#turnScale) }),
      feed: column('feed'),
      rapid: rapidsOf(column('rapid')),
      line: column('line'),
    };
  }

  #thinFresh(): void {
    this.#kept.push(...thin(this.#fresh, this.#tolerance));
    this.#fresh = this.#kept.splice(-1);
    while (this.#kept.length >= this.#size) {
      this.#tolerance *= Math.SQRT2;
      this.#kept = thin(this.#kept, this.#tolerance);
    }
  }
}

/** Douglas and Peucker's thinning. It keeps both ends. */
function thin(places: readonly ToolpathRow[], tolerance: number): ToolpathRow[] {
  const kept = places.slice(0, 1);
  const keepUpTo = (first: number, last: number): void => {
    let [farthest, worst] = [last, tolerance ** 2];
    for (let i = first + 1; i < last; i++) {
      const loss = lossOf(places[i], places[i + 1], places[first], places[last]);
      if (loss <= worst) continue;
      farthest = i;
      worst = loss;
    }
    if (farthest === last) kept.push(places[last]);
    else {
      keepUpTo(first, farthest);
      keepUpTo(farthest, last);
    }
  };
  const end = places.length - 1;
  for (let first = 0; first < end; first += CHUNK) keepUpTo(first, Math.min(end, first + CHUNK));
  return kept;
}

/**
 * The squared error of leaving a place out. It is taken at equal times, so that changes of speed are kept as corners
 * are. A place where a rapid starts or ends would move to the nearer of `from` and `to`.
 */
function lossOf(place: ToolpathRow, next: ToolpathRow, from: ToolpathRow, to: ToolpathRow): number {
  const loss = gap(place, from, to, (place.time - from.time) / (to.time - from.time));
  if (place.rapid === next.rapid) return loss;
  return Math.max(loss, Math.min(gap(place, from, to, 0), gap(place, from, to, 1)));
}

function gap(place: ToolpathRow, from: ToolpathRow, to: ToolpathRow, share: number): number {
  return (
    (from.x + share * (to.x - from.x) - place.x) ** 2 +
    (from.y + share * (to.y - from.y) - place.y) ** 2 +
    (from.z + share * (to.z - from.z) - place.z) ** 2 +
    (from.arc + share * (to.arc - from.arc) - place.arc) ** 2
  );
}
