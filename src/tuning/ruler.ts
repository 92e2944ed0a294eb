import { type Machine, type Mode, RESONANCE_RANGE, USUAL_DAMPING } from '../machine/machine.js';
import { formatShare } from '../profile/format.js';
import { modeOfRipples } from './pattern.js';

/** So many ripples along `length` mm of a line that the pattern drew at `feed` mm/s. */
export interface Ripples {
  readonly ripples: number;
  readonly length: number;
  readonly feed: number;
}

/** How well a ruler is read, in mm. */
const RULER_ERROR = 0.25;
/** A frequency that is this far off leaves a sixth of the ringing. */
const COARSE = 0.1;

/** The modes of an axis with the measured one as its first, or else why the figures cannot be right. */
export function modesByRuler(
  machine: Machine,
  axis: number,
  { ripples, length, feed }: Ripples,
): { modes: Mode[]; warnings: string[] } | { fault: string } {
  const [known, ...others] = machine.axes[axis].resonance?.modes ?? [];
  const mode = modeOfRipples(length, ripples, feed, known?.damping ?? USUAL_DAMPING);
  if (mode.frequency < RESONANCE_RANGE[0] || mode.frequency > RESONANCE_RANGE[1])
    return { fault: `that would be ${mode.frequency.toFixed(1)} Hz, at which no frame rings. Check the figures.` };
  const error = RULER_ERROR / length;
  const warnings =
    error > COARSE / 2 ? [`a ruler reads this only to ${formatShare(error)}. Measure more ripples.`] : [];
  return { modes: [mode, ...others], warnings };
}
