import { Refusal } from '../../machine/refusal.js';
import type { Pulse } from './pulse.js';
import { type AxisWiring, guessWiring, WIRING_EXAMPLE } from './wiring.js';

const PER_SECOND: Readonly<Record<string, number>> = { s: 1, ms: 1e3, us: 1e6, µs: 1e6, ns: 1e9, ps: 1e12 };
const UNIT_NAMES: Readonly<Record<string, string>> = {
  seconds: 's',
  milliseconds: 'ms',
  microseconds: 'us',
  nanoseconds: 'ns',
  picoseconds: 'ps',
};

/** What the comments and the labels above the samples have said. */
interface Heading {
  channels?: string[];
  /** Samples a second. */
  rate?: number;
  labels?: string[];
}

/** Reads a logic analyser's CSV, as sigrok writes it: a row to each sample, or with a time to each change. */
export function* readSigrok(rows: Iterable<string>, file: string, wiring?: readonly AxisWiring[]): Generator<Pulse> {
  const heading: Heading = {};
  const positions = [0, 0, 0];
  let layout: CaptureLayout | undefined;
  let before: { row: string; cells: string[]; time: number } | undefined;
  let [line, sample] = [0, -1];
  let fault: Refusal | undefined;
  for (const row of rows) {
    line++;
    if (row.trim() === '' || (!layout && readHeading(row, heading)) || row.startsWith(';')) continue;
    if (fault) throw fault;
    sample++;
    if (row === before?.row) continue;
    const cells = cellsOf(row);
    layout ??= layoutOf(heading, cells, file, wiring);
    const { timeOf, pins } = layout;
    const time = timeOf(cells[0], sample);
    if (Number.isNaN(time) || pins.some(({ step, direction }) => !isLevel(cells[step]) || !isLevel(cells[direction]))) {
      // The last row may be torn.
      fault = new Refusal(file, line, 'this row does not hold a 0 or a 1 for each channel. Export the capture again.');
      continue;
    }
    if (before && time < before.time)
      throw new Refusal(file, line, 'time runs backwards here. Export the capture again.');
    for (const { axis, step, direction, inverted } of pins) {
      if (cells[step] !== '1' || before?.cells[step] !== '0') continue;
      positions[axis] += (cells[direction] === '1') === inverted ? 1 : -1;
      yield [time, axis, positions[axis]];
    }
    before = { row, cells, time };
  }
}

const cellsOf = (row: string): string[] => row.split(',').map((cell) => cell.trim());
const isLevel = (cell: string): boolean => cell === '0' || cell === '1';

/** Returns false at the first row of samples. */
function readHeading(row: string, heading: Heading): boolean {
  const [, channels] = /^; *Channels[^:]*:(.*)/.exec(row) ?? [];
  const [, rate, prefix] = /^(?:; *Samplerate:|META samplerate:) *([\d.]+) *([kMG]?)/.exec(row) ?? [];
  if (channels) heading.channels = cellsOf(channels);
  if (rate) heading.rate = Number(rate) * 1000 ** (prefix ? 1 + 'kMG'.indexOf(prefix) : 0);
  if (/^(;|META )/.test(row)) return true;
  if (heading.labels || cellsOf(row).every((cell) => !Number.isNaN(Number(cell)))) return false;
  heading.labels = cellsOf(row.replaceAll('"', ''));
  return true;
}

interface CaptureLayout {
  readonly timeOf: (cell: string, sample: number) => number;
  /** `step` and `direction` are columns. */
  readonly pins: readonly { axis: number; step: number; direction: number; inverted: boolean }[];
}

function layoutOf(
  heading: Heading,
  cells: readonly string[],
  file: string,
  wiring?: readonly AxisWiring[],
): CaptureLayout {
  const refusal = (reason: string): Refusal => new Refusal(file, undefined, reason);
  const { labels = [], rate } = heading;
  const timed = heading.channels
    ? cells.length > heading.channels.length
    : /^time|seconds$|^samples$/i.test(labels[0] ?? '');
  const first = timed ? 1 : 0;
  const channels =
    heading.channels ??
    cells.slice(first).map((_, i) => (/^(logic)?$/.test(labels[first + i] ?? '') ? `D${i}` : labels[first + i]));
  const columnOf = (name: string): number => {
    if (!channels.includes(name))
      throw refusal(`there is no channel ${name}. Its channels are ${channels.join(', ')}.`);
    return first + channels.indexOf(name);
  };
  const pins = (wiring ?? guessWiring(channels)).map((pin) => ({
    ...pin,
    step: columnOf(pin.step),
    direction: columnOf(pin.direction),
  }));
  if (pins.length === 0)
    throw refusal(`an axis needs a step and a direction channel. Name them, as in --channels ${WIRING_EXAMPLE}.`);

  const timeOf = timed
    ? clockOf(labels[0] ?? '', cells[0], rate)
    : rate
      ? (_: string, sample: number) => sample / rate
      : undefined;
  if (!timeOf) throw refusal('its times have no unit and it names no sample rate. Export it again with its header.');
  return { timeOf, pins };
}

function clockOf(label: string, first: string, rate: number | undefined): CaptureLayout['timeOf'] | undefined {
  // That is its label for a column of zeros.
  if (label === 'samples') return undefined;
  if (rate && !first.includes('.') && !/[[(]/.test(label)) {
    // sigrok counts in the largest unit that a sample lasts, and rounds a sample down to it: 41 ns at 24 MHz.
    const unit = Object.values(PER_SECOND).find((perSecond) => perSecond >= rate) ?? rate;
    const perSample = Math.floor(unit / rate);
    return (cell) => Number(cell) / perSample / rate;
  }
  const unit = /[[(](.+)[\])]/.exec(label)?.[1] ?? UNIT_NAMES[label.toLowerCase()] ?? (first.includes('.') ? 's' : '');
  return Object.hasOwn(PER_SECOND, unit) ? (cell) => Number(cell) / PER_SECOND[unit] : undefined;
}
