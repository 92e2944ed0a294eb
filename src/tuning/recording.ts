// Reads what an accelerometer measured: Klipper's raw CSV or its spectrum, or a phone's CSV from phyphox.
import { Refusal } from '../machine/refusal.js';
import { SpectrumAnalyser } from '../profile/statistics/spectrum.js';

/** The power of an acceleration, summed over the sensor's axes so that its mounting does not matter. */
export interface PowerSpectrum {
  /** In Hz, rising. */
  readonly frequency: readonly number[];
  /** On any scale. */
  readonly power: readonly number[];
  /** The samples in a second, where the file holds samples. */
  readonly rate?: number;
}

/** A shorter recording cannot resolve a peak. */
const LEAST_SECONDS = 2;
/** The slowest and fastest sampling that is believed, in Hz. */
const RATES = [25, 50_000];
/** A gap of this many sample times is a pause in the recording, and is not bridged. */
const LONGEST_GAP = 8;

export function readAccelerometer(text: string, file: string): PowerSpectrum {
  const { header, rows } = tableOf(text, file);
  if (/^freq/i.test(header[0] ?? '')) return klipperSpectrum(header, rows);
  if (header.length > 0 && !/accel|m\/s/i.test(header[1] ?? '')) {
    const advice = "Give Klipper's CSV, or one of an acceleration from phyphox.";
    throw new Refusal(file, undefined, `its second column is not an acceleration. ${advice}`);
  }
  return spectrumOfSamples(rows, file);
}

interface Row {
  readonly line: number;
  readonly values: readonly number[];
}

/** phyphox separates by commas, tabs or semicolons, and with the last two it may write a decimal comma. */
function tableOf(text: string, file: string): { header: string[]; rows: Row[] } {
  if (text.includes('\0'))
    throw new Refusal(file, undefined, 'this is not text. Export as CSV, unpack the archive, and give "Raw Data.csv".');
  const lines = text.trimEnd().split(/\r\n?|\n/);
  const rows: Row[] = [];
  let header: string[] = [];
  for (const [index, line] of lines.entries()) {
    const cells = line.split(/[\t;]/.exec(line)?.[0] ?? ',').map((cell) => cell.replace(/["#]/g, '').trim());
    const values = cells.map((cell) => Number(cell.replace(',', '.')));
    if (rows.length === 0 && cells.length > 1 && Number.isNaN(values[0])) header = cells;
    else if (line.trim() === '' || line.startsWith('#')) continue;
    else if (values.length >= (rows[0]?.values.length ?? 2) && values.every(Number.isFinite))
      rows.push({ line: index + 1, values });
    // A recording that was broken off may end in half a row, and phyphox writes NaN for a reading that it missed.
    else if (index < lines.length - 1 && !cells.includes('NaN'))
      throw new Refusal(file, index + 1, 'this is not a row of numbers. Give the CSV as it was recorded.');
  }
  if (rows.length === 0) throw new Refusal(file, undefined, 'it holds no measurements.');
  return { header, rows };
}

/** Klipper writes `psd_xyz`, or a column for each sensor. Where shapers follow, it has divided by the frequency. */
function klipperSpectrum(header: readonly string[], rows: readonly Row[]): PowerSpectrum {
  const shapers = header.findIndex((name) => /^shapers:$|^\w+\([\d.]+\)$/.test(name));
  const total = header.indexOf('psd_xyz');
  const [from, to] = total > 0 ? [total, total + 1] : [1, shapers > 0 ? shapers : header.length];
  return {
    frequency: rows.map(({ values }) => values[0]),
    power: rows.map(({ values }) => sum(values.slice(from, to)) * (shapers > 0 ? values[0] : 1)),
  };
}

/** The samples are put on an even clock by straight lines between them. */
function spectrumOfSamples(rows: readonly Row[], file: string): PowerSpectrum {
  const samples = rows.map(({ values }) => values).sort((a, b) => a[0] - b[0]);
  const intervals = samples.slice(1).map(([time], i) => time - samples[i][0]);
  // Phones hand samples over in bursts, so the usual interval is taken from the upper end.
  const longest = LONGEST_GAP * intervals.toSorted((a, b) => a - b)[Math.floor(0.9 * intervals.length)];
  const unbroken = intervals.filter((interval) => interval <= longest);
  const seconds = sum(unbroken);
  if (seconds < LEAST_SECONDS)
    throw new Refusal(file, undefined, `it lasts ${seconds.toFixed(1)} s, too short to tell. Record the whole sweep.`);
  const rate = unbroken.length / seconds;
  if (rate < RATES[0] || rate > RATES[1]) {
    const advice = 'The first column must be seconds, and the sensor should run at 200 Hz or more.';
    throw new Refusal(file, undefined, `it has ${rate.toPrecision(2)} samples a second, which cannot tell. ${advice}`);
  }

  const analysers = samples[0].slice(1, 4).map(() => new SpectrumAnalyser(1 / rate));
  for (const [i, interval] of intervals.entries()) {
    const [before, after] = [samples[i], samples[i + 1]];
    const [from, to] = [before[0] - samples[0][0], after[0] - samples[0][0]];
    for (let tick = Math.ceil(from * rate); interval <= longest && tick < to * rate; tick++) {
      const share = (tick / rate - from) / interval;
      for (const [axis, analyser] of analysers.entries())
        analyser.add(tick / rate, before[axis + 1] + share * (after[axis + 1] - before[axis + 1]));
    }
  }
  const spectra = analysers.map((analyser) => analyser.finishAsPower());
  const bins = [...spectra[0].power.keys()];
  return {
    frequency: bins.map((bin) => bin * spectra[0].resolution),
    power: bins.map((bin) => sum(spectra.map(({ power }) => power[bin]))),
    rate,
  };
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);
