// What the pattern and the sweep share: both make a frame ring on purpose.
import type { Limits } from '../machine/kinematics.js';

/** Comments that phstep obeys, and other senders pass over. */
export const [SHAPING_OFF, SHAPING_ON] = ['(phstep shaping off)', '(phstep shaping on)'];

/** The most that an axis can gain on a steady speed within `seconds`, in mm, if it may go `spare` mm/s faster. */
export function surgeIn(seconds: number, spare: number, { maxAcceleration, maxJerk }: Limits): number {
  const ramp = Math.min(maxAcceleration / maxJerk, seconds / 4);
  return (Math.min(spare, maxJerk * ramp * (seconds / 2 - ramp)) * seconds) / 2;
}
