// A profile in words and rounded figures, which the terminal and the report each lay out.
import { QUANTITIES } from '../plan/limit-checker.js';
import { type Limit, motorNameOf } from './causes/limits.js';
import type { LinkFigures } from './causes/link.js';
import { lostTo, type PlanFigures } from './causes/slowdowns.js';
import { formatFeed, formatNumber, formatSeconds, formatShare } from './format.js';
import type { MethodFigures, Profile, Trial } from './profile.js';
import type { Statistics } from './statistics/distribution.js';
import type { Figures } from './statistics/signal.js';

export interface CauseRow {
  readonly name: string;
  /** What is measured, or why it could not be. */
  readonly note: string;
  readonly figures?: Figures;
  readonly format: (value: number) => string;
}

export interface ReportTable {
  readonly heading: readonly string[];
  readonly rows: readonly { readonly cells: readonly string[]; readonly place?: { time: number; line: number } }[];
}

export const STATISTICS_HEADING = ['RMS', 'p50', 'p99', 'worst'];

export const statisticsCells = ({ rms, p50, p99, worst }: Statistics, format: CauseRow['format']): string[] =>
  [rms, p50, p99, worst].map(format);

/** Where the figures come from. */
export function originOf({ input, machine, assumedFeed, job, simulated, causes }: Profile): string {
  const on = `on the machine "${machine}"`;
  if (input === 'clock') return `${formatNumber(causes.host?.count ?? 0)} ticks in real time`;
  if (input === 'recording') return `a run of ${job} ${on}`;
  if (input === 'pulses')
    return `step pulses ${assumedFeed ? `judged against ${formatFeed(assumedFeed)}` : `of ${job}`} ${on}`;
  return `${simulated ? 'simulated' : 'planned'} ${on}`;
}

/** The five causes, and then all of them together. */
export function causeRows({ input, simulated, causes, feed }: Profile): CauseRow[] {
  const row = (
    name: string,
    figures: Figures | undefined,
    what: string,
    why: string,
    format = formatShare,
  ): CauseRow => ({
    name,
    note: figures ? what : why,
    figures,
    format,
  });
  const hostNote = input === 'pulses' ? 'pulses do not show it: record the run' : 'add --clock to measure it';
  const host = row('host timing', causes.host, 'how late this computer woke', hostNote, formatSeconds);
  if (input === 'clock') return [host];
  const noCut = 'nothing moves at a programmed feed';
  const short = input === 'recording' ? 'the controller reported too little' : noCut;
  return [
    row(
      'interpolator',
      causes.interpolator,
      'chords between setpoints against the plan',
      input === 'job' ? noCut : 'profile the job itself to see it',
    ),
    row('planned slowdowns', causes.plan, 'the plan against the programmed feed', noCut),
    host,
    row('link', causes.link, 'the motors against the plan', simulated === false ? 'not simulated' : short),
    row('step quantisation', causes.quantisation, 'whole steps against smooth motion', noCut),
    row('all together', feed, 'against the programmed feed, without the first and last 0.3 s', short),
  ];
}

const limitName = (limit: Limit): string =>
  limit.axis ? `${motorNameOf(limit)} ${limit.limit}` : "the controller's pixel rate";

export function slowdownTable({ slowdowns }: Pick<PlanFigures, 'slowdowns'>): ReportTable {
  return {
    heading: ['longest slowdowns', 'down to', 'cost'],
    rows: slowdowns.map((slowdown) => ({
      cells: [
        limitName(slowdown),
        slowdown.feed < slowdown.programmedFeed / 100 ? 'a stop' : formatFeed(slowdown.feed),
        formatSeconds(slowdown.lost),
      ],
      place: slowdown,
    })),
  };
}

export function underrunTable({ underruns }: LinkFigures): ReportTable {
  return {
    heading: ['longest underruns', 'cost'],
    rows: underruns.longest.map((underrun) => ({
      cells: [`waiting for the ${underrun.cause}`, formatSeconds(underrun.lost)],
      place: underrun,
    })),
  };
}

export function linkSummary({ buffer, underruns: { count } }: LinkFigures): string {
  const underruns = count === 0 ? 'No underrun.' : `${count} underrun${count > 1 ? 's' : ''}.`;
  if (!buffer) return underruns;
  const [p50, p1, lowest] = [buffer.p50, buffer.p1, buffer.lowest].map(formatSeconds);
  return `${underruns} The buffer held ${p50} of motion at p50, ${p1} at p1 and ${lowest} at the least.`;
}

/** Where the time of the motion goes, in seconds. */
export function timeBudget(plan: PlanFigures): { name: string; seconds: number }[] {
  const { cutting, rapids } = plan;
  const losses = ([...QUANTITIES, 'pixels'] as const).map((name) => ({ name, seconds: lostTo(plan, name) }));
  return [{ name: 'feed', seconds: cutting }, ...losses, { name: 'rapids', seconds: rapids }].filter(
    ({ seconds }) => seconds > cutting / 1000,
  );
}

const BUDGET_LABELS: Readonly<Record<string, string>> = {
  feed: 'at the programmed feed',
  pixels: "lost to the controller's pixel rate",
  rapids: 'in rapids',
};

export const budgetLabel = (name: string): string => BUDGET_LABELS[name] ?? `lost to ${name}`;

const METHOD_NAMES: Readonly<Record<MethodFigures['method'], string>> = {
  raw: 'raw G-code',
  phstep: 'phstep',
  uniform: 'uniform parameter steps',
  taylor1: 'first-order Taylor',
  taylor2: 'second-order Taylor',
  newton1: 'PH, one Newton step',
  newton2: 'PH, two Newton steps',
};

/** Runs on the controller, and then ways to step along the plan. */
export function methodTables(methods: readonly MethodFigures[]): ReportTable[] {
  const table = (against: MethodFigures['against'], title: string): ReportTable => ({
    heading: [title, ...STATISTICS_HEADING, 'time'],
    rows: methods
      .filter((figures) => figures.against === against)
      .map((figures) => ({
        cells: [
          METHOD_NAMES[figures.method],
          ...statisticsCells(figures, formatShare),
          formatSeconds(figures.duration),
        ],
      })),
  });
  return [
    table('programmed', 'on the controller, against F'),
    table('planned', 'interpolation, against the plan'),
  ].filter(({ rows }) => rows.length > 0);
}

export function trialTable(trials: readonly Trial[]): ReportTable {
  return {
    heading: ['planned again with', 'time', 'saves'],
    rows: trials.map(({ setting, factor, duration, saves }) => ({
      cells: [
        factor < 1 ? `${setting} ÷ ${1 / factor}` : `${setting} × ${factor}`,
        formatSeconds(duration),
        saves > duration / 1000 ? formatSeconds(saves) : 'nothing',
      ],
    })),
  };
}

/** Every source line that a profile cites. */
export function citedLines({ causes, feed }: Profile): Set<number> {
  const places = [feed, ...Object.values(causes)].flatMap((figures: Figures | undefined) => figures?.places ?? []);
  const events = [...(causes.plan?.slowdowns ?? []), ...(causes.link?.underruns.longest ?? [])];
  return new Set([...places, ...events].map(({ line }) => line));
}
