import type { Series } from '../../profile/trace/series.js';
import type { PlotOptions } from './plot.js';

/** One quantity of a motion, as it is plotted against time. */
export interface MotionPlot {
  readonly title: string;
  readonly unit: string;
  /** The row's value in `unit`, for a readout. */
  readonly values: readonly number[];
  readonly options: Pick<PlotOptions, 'x' | 'curves' | 'top' | 'bottom' | 'limit'>;
}

/** Room above the highest value or the limit. */
const HEADROOM = 1.12;
const FEED_HEADROOM = 1.25;

/** In mm/s: the highest programmed feed, or the speed of the rapids where there are only those. */
export const topFeedOf = ({ programmedFeed, feedHigh }: Series): number => highest(programmedFeed) || highest(feedHigh);

/** Feed, acceleration, jerk and deviation, each against its limit, and A if it turns. `colour` names a CSS custom property. */
export function motionPlots(series: Series, tolerance: number, colour: string): MotionPlot[] {
  const x = series.time;
  const against = (title: string, unit: string, values: number[], limit: number): MotionPlot => {
    const top = HEADROOM * Math.max(limit, highest(values));
    return { title, unit, values, options: { x, curves: [{ values, colour, filled: true }], top, limit } };
  };
  const scaled = (values: number[], factor: number): number[] => values.map((value) => factor * value);

  const [low, high, programmed] = [series.feedLow, series.feedHigh, series.programmedFeed].map((v) => scaled(v, 60));
  const curves = [
    { values: programmed.map((feed) => feed || null), colour: '--limit', dashed: true },
    { values: high, lows: low, colour },
  ];
  // Rapids may leave the plot of the feed, which is there to show the cuts.
  const top = 60 * FEED_HEADROOM * topFeedOf(series);
  return [
    { title: 'Feed', unit: 'mm/min', values: low, options: { x, curves, top } },
    against('Acceleration', '% of limit', scaled(series.acceleration, 100), 100),
    against('Jerk', '% of limit', scaled(series.jerk, 100), 100),
    against('Deviation', 'µm', scaled(series.deviation, 1000), 1000 * tolerance),
    ...(series.a ? [anglePlot(x, series.a, colour)] : []),
  ];
}

function anglePlot(x: number[], values: number[], colour: string): MotionPlot {
  const [top, bottom] = [1, -1].map((sign) => sign * HEADROOM * highest(values.map((value) => sign * value)));
  return { title: 'A', unit: 'degrees', values, options: { x, curves: [{ values, colour }], top, bottom } };
}

export const highest = (values: readonly number[]): number => values.reduce((most, value) => Math.max(most, value), 0);
