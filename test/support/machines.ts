import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { parseMachine } from '../../src/machine/profile.js';

export const reference = parseMachine(BUILT_IN_PROFILES.reference);
/** A degree is 1 mm at its radius. */
export const withChuck = {
  ...reference,
  rotary: { stepsPerDegree: 40, maxVelocity: 120, maxAcceleration: 600, maxJerk: 30_000, radius: 180 / Math.PI },
};
export const mill = parseMachine(BUILT_IN_PROFILES.mill);
