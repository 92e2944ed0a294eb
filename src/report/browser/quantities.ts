import type { Timeline } from '../../profile/trace/timeline.js';
import type { DrawnView } from '../data.js';
import { highest, type MotionPlot, motionPlots } from './motion-plots.js';

/** The plots that a view has the data for. `colour` names a CSS custom property. */
export function quantitiesOf({ trace, timing, allowed }: DrawnView, colour: string): MotionPlot[] {
  const [feed, acceleration, jerk, deviation, ...angle] = motionPlots(trace.series, allowed ?? 0, colour);
  if (!timing) return [feed, acceleration, jerk, ...(allowed ? [deviation] : []), ...angle];
  const plot = (title: string, unit: string, { time, value }: Timeline): MotionPlot => {
    const values = value.map((seconds) => 1000 * seconds);
    const curves = [{ values, colour, filled: true }];
    return { title, unit, values, options: { x: time, curves, top: 1.12 * highest(values) } };
  };
  // A run's rates of change are the plan's, blurred by the reports, so its timing is shown in their place.
  return [
    feed,
    plot('Buffer', 'ms of motion in hand', timing.buffered),
    plot('Host', 'ms late', timing.late),
    ...angle,
  ];
}
