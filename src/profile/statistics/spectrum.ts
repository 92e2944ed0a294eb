import FFT from 'fft.js';

/** A ripple: a sine of this many Hz and this amplitude. */
export interface Peak {
  readonly frequency: number;
  readonly amplitude: number;
}

/** The highest amplitude in each semitone, as columns of equal length. */
export interface Spectrum {
  readonly frequency: number[];
  readonly amplitude: number[];
  /** What stands out from its surroundings, strongest first. */
  readonly peaks: Peak[];
}

const SEGMENT_SECONDS = 2;
const SHORTEST_SEGMENT = 256;
/** Fewer samples than this have no spectrum. */
const FEWEST = 16;
const BANDS_PER_OCTAVE = 12;
const PEAKS = 3;

/** A peak has this many times the median power on either side of it. Noise evens out as segments add up. */
const prominenceOver = (segments: number): number => 5 + 20 / Math.max(1, segments);

/** Welch's method: the mean power of Hann-windowed segments that overlap by half. */
export class SpectrumAnalyser {
  readonly #period: number;
  readonly #fft: FFT;
  /** NaN where the signal has a gap. */
  readonly #segment: Float64Array;
  readonly #windowed: Float64Array;
  readonly #transform: Float64Array;
  readonly #power: Float64Array;
  /** The sum of the windows' squares. */
  #weight = 0;
  #longest = 0;
  #start = Number.NEGATIVE_INFINITY;
  #length = 0;

  constructor(period: number) {
    const size = Math.max(SHORTEST_SEGMENT, 2 ** Math.round(Math.log2(SEGMENT_SECONDS / period)));
    this.#period = period;
    this.#fft = new FFT(size);
    this.#segment = new Float64Array(size).fill(Number.NaN);
    this.#windowed = new Float64Array(size);
    this.#transform = new Float64Array(2 * size);
    this.#power = new Float64Array(size / 2);
  }

  /** Times never fall. They are rounded to the period, and may leave gaps. */
  add(time: number, value: number): void {
    const [slot, size] = [Math.round(time / this.#period), this.#segment.length];
    while (slot - this.#start >= size) {
      this.#addSegment();
      this.#segment.copyWithin(0, size / 2).fill(Number.NaN, size / 2);
      this.#length = Math.max(0, this.#length - size / 2);
      this.#start = this.#length > 0 ? this.#start + size / 2 : slot;
    }
    this.#segment[slot - this.#start] = value;
    this.#length = Math.max(this.#length, slot - this.#start + 1);
  }

  /** Ends the signal, and gives every bin, `resolution` Hz apart. Over a sine's lobe they sum to its squared amplitude. */
  finishAsPower(): { power: Float64Array; resolution: number } {
    this.#addSegment();
    const size = this.#segment.length;
    const power = this.#power.map((sum) => (4 * sum) / (size * this.#weight));
    return { power, resolution: 1 / (size * this.#period) };
  }

  finish(): Spectrum {
    const { power, resolution } = this.finishAsPower();
    if (this.#weight === 0) return { frequency: [], amplitude: [], peaks: [] };
    // Padding with zeros widens a sine's lobe.
    const widening = this.#segment.length / this.#longest;
    const lobe = Math.round(2 * widening);

    const bands = new Map<number, number>();
    for (let bin = Math.ceil(widening); bin < power.length; bin++) {
      const band = Math.floor(BANDS_PER_OCTAVE * Math.log2(bin));
      if (power[bin] >= power[bands.get(band) ?? bin]) bands.set(band, bin);
    }
    const bins = [...bands.values()];
    return {
      frequency: bins.map((bin) => bin * resolution),
      // A Hann window spreads a sine over the equivalent of 1.5 bins.
      amplitude: bins.map((bin) => Math.sqrt(1.5 * widening * power[bin])),
      // The squares of a Hann window have a mean of 3/8.
      peaks: peaksOf(power, lobe, resolution, prominenceOver(this.#weight / (0.375 * this.#longest))),
    };
  }

  #addSegment(): void {
    const values = this.#segment.subarray(0, this.#length);
    let [sum, count] = [0, 0];
    for (const value of values) {
      if (Number.isNaN(value)) continue;
      sum += value;
      count++;
    }
    if (count < FEWEST) return;
    this.#windowed.fill(0);
    for (let i = 0; i < values.length; i++) {
      if (Number.isNaN(values[i])) continue;
      const hann = Math.sin((Math.PI * (i + 0.5)) / values.length) ** 2;
      this.#windowed[i] = hann * (values[i] - sum / count);
      this.#weight += hann * hann;
    }
    const transform = this.#transform;
    this.#fft.realTransform(transform, this.#windowed);
    for (let bin = 0; bin < this.#power.length; bin++)
      this.#power[bin] += transform[2 * bin] ** 2 + transform[2 * bin + 1] ** 2;
    this.#longest = Math.max(this.#longest, values.length);
  }
}

function peaksOf(power: Float64Array, lobe: number, resolution: number, prominence: number): Peak[] {
  const median = (from: number, to: number): number => {
    const sorted = power.slice(Math.max(0, from), to).sort();
    return sorted[(sorted.length - 1) >> 1];
  };
  const peaks: Peak[] = [];
  for (let bin = lobe + 1; bin + lobe + 1 < power.length; bin++) {
    const near = power.subarray(bin - lobe, bin + lobe + 1);
    if (near.some((value) => value > power[bin])) continue;
    const floor = Math.max(median(bin - 8 * lobe, bin - lobe + 1), median(bin + lobe, bin + 8 * lobe));
    if (!(power[bin] > prominence * floor)) continue;
    const total = near.reduce((sum, value) => sum + value);
    const centre = near.reduce((sum, value, i) => sum + value * (bin - lobe + i), 0) / total;
    peaks.push({ frequency: centre * resolution, amplitude: Math.sqrt(total) });
  }
  // A train of pulses has harmonics as strong as itself, so among near equals the lowest comes first.
  const strongest = Math.max(...peaks.map((peak) => peak.amplitude));
  const rank = ({ amplitude }: Peak): number => Math.min(amplitude, 0.8 * strongest);
  return peaks
    .filter(({ amplitude }) => amplitude > 0.05 * strongest)
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, PEAKS);
}
