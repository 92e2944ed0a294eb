import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { parseMachine } from '../../src/machine/profile.js';

export const reference = parseMachine(BUILT_IN_PROFILES.reference);
export const mill = parseMachine(BUILT_IN_PROFILES.mill);
