/** All but `mean` are of the values' magnitudes. */
export interface Statistics {
  readonly count: number;
  readonly mean: number;
  readonly rms: number;
  readonly p50: number;
  readonly p99: number;
  readonly worst: number;
}

/** The share of the magnitudes that lie above the bin before, and up to `upTo`. */
export interface Bin {
  readonly upTo: number;
  readonly share: number;
}

/** Buckets this fine give a quantile to within 0.3%. */
const BUCKETS_PER_DECADE = 400;
const [LOWEST_DECADE, HIGHEST_DECADE] = [-18, 6];
const BINS = 10;

/** Any number of values in constant memory, counted in buckets whose widths grow with their size. */
export class Distribution {
  /** The first bucket stands for zero. */
  readonly #buckets = new Float64Array((HIGHEST_DECADE - LOWEST_DECADE) * BUCKETS_PER_DECADE);
  #count = 0;
  #sum = 0;
  #squares = 0;
  #worst = 0;

  add(value: number): void {
    const size = Math.abs(value);
    const index = Math.ceil((Math.log10(size) - LOWEST_DECADE) * BUCKETS_PER_DECADE);
    this.#buckets[Math.max(0, Math.min(this.#buckets.length - 1, index))]++;
    this.#count++;
    this.#sum += value;
    this.#squares += value * value;
    this.#worst = Math.max(this.#worst, size);
  }

  quantile(share: number): number {
    let left = Math.max(1, Math.ceil(share * this.#count));
    const index = this.#buckets.findIndex((count) => {
      left -= count;
      return left <= 0;
    });
    return this.#sizeOf(index);
  }

  get statistics(): Statistics {
    const count = this.#count;
    const [mean, meanSquare] = [this.#sum, this.#squares].map((sum) => sum / Math.max(1, count));
    const [p50, p99] = [this.quantile(0.5), this.quantile(0.99)];
    return { count, mean, rms: Math.sqrt(meanSquare), p50, p99, worst: this.#worst };
  }

  /** Bins that end at 1, 2, 5, 10 and so on, up to the worst value. */
  get histogram(): Bin[] {
    if (this.#worst === 0) return [];
    const decade = Math.floor(Math.log10(this.#worst));
    const edges = [-3, -2, -1, 0, 1].flatMap((shift) => [1, 2, 5].map((digit) => Number(`${digit}e${decade + shift}`)));
    const last = edges.findIndex((edge) => edge >= this.#worst);
    const bins = edges.slice(last + 1 - BINS, last + 1).map((upTo) => ({ upTo, share: 0 }));
    this.#buckets.forEach((count, index) => {
      const bin = count > 0 && bins.find(({ upTo }) => upTo >= this.#sizeOf(index));
      if (bin) bin.share += count / this.#count;
    });
    return bins;
  }

  #sizeOf(index: number): number {
    return index <= 0 ? 0 : Math.min(this.#worst, 10 ** ((index - 0.5) / BUCKETS_PER_DECADE + LOWEST_DECADE));
  }
}
