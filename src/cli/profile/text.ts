// A profile laid out for a terminal of 80 columns or more.
import type { Mode } from '../../machine/machine.js';
import {
  formatFrequency,
  formatLength,
  formatNumber,
  formatPlace,
  formatSeconds,
  formatShare,
} from '../../profile/format.js';
import type { Profile } from '../../profile/profile.js';
import type { Quotes } from '../../profile/rows.js';
import type { Spectrum } from '../../profile/statistics/spectrum.js';
import {
  budgetLabel,
  type CauseRow,
  causeRows,
  linkSummary,
  methodTables,
  originOf,
  type ReportTable,
  STATISTICS_HEADING,
  slowdownTable,
  statisticsCells,
  timeBudget,
  trialTable,
  underrunTable,
} from '../../profile/tables.js';
import { verdictOf } from '../../profile/verdict.js';
import { table } from '../terminal.js';

const WIDTH = 80;
const BAR_WIDTH = 30;
const SPECTRUM = { columns: 60, rows: 4 };

/** The verdict comes last, where it stays on the screen. */
export function profileText(profile: Profile, quotes: Quotes): string {
  const { causes, methods = [], trials } = profile;
  const rows = causeRows(profile);
  const main = rows[rows.length - 1];
  const subject = profile.input === 'clock' ? 'lateness' : 'feed error';
  const listed = (list: ReportTable): string | undefined =>
    list.rows.length > 0 ? tableText(list, quotes) : undefined;
  const budget =
    causes.plan && timeBudget(causes.plan).map(({ name, seconds }) => `${formatSeconds(seconds)} ${budgetLabel(name)}`);
  const parts = [
    [`${profile.file ?? 'This computer'}, ${originOf(profile)}`.replaceAll('\n', '\\n'), ...headline(profile)].join(
      '\n',
    ),
    causesText(rows),
    [budget && wrap(`Planned: ${budget.join(', ')}.`), causes.link && wrap(linkSummary(causes.link))]
      .filter(Boolean)
      .join('\n'),
    causes.plan && listed(slowdownTable(causes.plan)),
    causes.link && listed(underrunTable(causes.link)),
    histogramText(`histogram of the ${subject}`, main),
    main.figures && spectrumText(`spectrum of the ${subject}`, main.figures.spectrum, main.format),
    ...(profile.ringing ?? []).map(({ axis, modes, spectrum: { frequency, amplitude } }) =>
      spectrumText(
        `spectrum of the tool's error in ${axis.toUpperCase()}`,
        { frequency, amplitude },
        formatLength,
        modes,
      ),
    ),
    table(
      methodTables(methods).flatMap(({ heading, rows }, i) => [
        ...(i > 0 ? [[]] : []),
        heading,
        ...rows.map(({ cells }) => indented(cells)),
      ]),
    ),
    trials && causes.plan && listed(trialTable(trials)),
    ['Verdict', ...verdictOf(profile).map((sentence) => wrap(sentence, '  - ', '    '))].join('\n'),
  ];
  return parts.filter(Boolean).join('\n\n');
}

function headline({ input, duration, feed, deviation, tipDeviation, peakAcceleration }: Profile): string[] {
  if (input === 'clock') return [];
  const figures = [
    formatSeconds(duration),
    feed && `feed error ${formatShare(feed.rms)}`,
    tipDeviation === undefined
      ? deviation !== undefined && `deviation ${formatLength(deviation)}`
      : `tool's deviation ${formatLength(tipDeviation)}`,
    peakAcceleration !== undefined && `peak acceleration ${formatNumber(peakAcceleration)} mm/s²`,
  ];
  return [figures.filter(Boolean).join(', ')];
}

const indented = ([first, ...rest]: readonly string[]): string[] => [`  ${first}`, ...rest];

function causesText(rows: readonly CauseRow[]): string {
  const lines = table([
    ['cause', ...STATISTICS_HEADING, 'worst at'],
    ...rows.map(({ name, figures, format }) => {
      const places =
        figures?.places
          .slice(0, 3)
          .map(formatPlace)
          .join(', ')
          .replace(/(?<=\d,) line/g, '')
          .replace(/^line(?= \d+, \d+(,|$))/, 'lines') ?? '';
      return indented([name, ...(figures ? [...statisticsCells(figures, format), places] : ['-'])]);
    }),
  ]).split('\n');
  // A note runs across the columns, so it must not widen them.
  return lines
    .map((line, i) => (i === 0 || rows[i - 1].figures ? line : `${line.slice(0, -1)}(${rows[i - 1].note})`))
    .join('\n');
}

function tableText({ heading, rows }: ReportTable, quotes: Quotes): string {
  return table([
    heading,
    ...rows.map(({ cells, place }) =>
      indented(place ? [...cells, formatPlace(place), quotes.get(place.line) ?? ''] : cells),
    ),
  ]);
}

function histogramText(title: string, { figures, format }: CauseRow): string | undefined {
  const bins = figures?.histogram.slice(figures.histogram.findIndex(({ share }) => share > 0)) ?? [];
  if (bins.length === 0) return undefined;
  const most = Math.max(...bins.map(({ share }) => share));
  const rows = bins.map(({ upTo, share }) => {
    const eighths = Math.ceil(8 * BAR_WIDTH * (share / most));
    const bar = '█'.repeat(eighths >> 3) + ' ▏▎▍▌▋▊▉'[eighths & 7].trim();
    return [`  up to ${format(upTo)}`, share > 0 ? `${bar} ${formatShare(share)}` : ''];
  });
  return `${title}\n${table(rows)}`;
}

/** Bars of amplitude against the logarithm of frequency, with a mark under each of the frame's modes. */
export function spectrumText(
  title: string,
  { frequency, amplitude, peaks }: Omit<Spectrum, 'peaks'> & Partial<Spectrum>,
  format: CauseRow['format'],
  modes: readonly Mode[] = [],
): string | undefined {
  const top = Math.max(0, ...amplitude);
  if (top === 0) return undefined;
  const { columns, rows } = SPECTRUM;
  const columnOf = (hertz: number): number =>
    Math.round(
      ((columns - 1) * Math.log(hertz / frequency[0])) / Math.log(frequency[frequency.length - 1] / frequency[0]),
    );
  const heights = new Array<number>(columns).fill(0);
  frequency.forEach((hertz, i) => {
    const [from, to] = [columnOf(hertz), columnOf(frequency[i + 1] ?? hertz)];
    for (let column = from; column < Math.max(to, from + 1); column++)
      heights[column] = Math.max(heights[column], Math.ceil((8 * rows * amplitude[i]) / top));
  });
  const lines = Array.from({ length: rows }, (_, row) => [
    row === 0 ? `  ${format(top)}` : '',
    heights.map((height) => ' ▁▂▃▄▅▆▇█'[Math.max(0, Math.min(8, height - 8 * (rows - 1 - row)))]).join(''),
  ]);
  const ticks = [0.1, 1, 10, 100, 1000].filter((hertz) => columnOf(hertz) >= 0 && columnOf(hertz) < columns);
  const axis = ticks.reduce((text, hertz) => text.padEnd(columnOf(hertz)) + formatFrequency(hertz), '');
  const found = peaks?.map((peak) => `${format(peak.amplitude)} at ${formatFrequency(peak.frequency)}`).join(', ');
  const marks = modes.map(({ frequency }) => [
    '',
    `${' '.repeat(Math.max(0, columnOf(frequency)))}^ mode, ${formatFrequency(frequency)}`,
  ]);
  return `${wrap(peaks ? `${title}: ${found || 'no peak'}` : title, '', '  ')}\n${table([...lines, ['', axis], ...marks])}`;
}

function wrap(text: string, first = '', others = first): string {
  const lines = [first];
  // A figure stays with its unit.
  for (const word of text.split(/ (?!(?:[µm]?s|min|Hz|mm\/min)\b)/)) {
    const line = lines[lines.length - 1];
    if (line === first) lines[0] += word;
    else if (line.length + word.length < WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(others + word);
  }
  return lines.join('\n');
}
