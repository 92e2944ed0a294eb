import type { Vec3 } from '../../src/math/vector.js';
import { ORIGIN } from '../../src/math/vector4.js';
import type { FirmwareBuild } from './builds.js';
import type { StoredPoints } from './interpreter.js';
import type { Motors } from './motors.js';
import type { SettingValues } from './settings.js';

/** What a routine of the firmware waits for: seconds of computing, a time on the clock, or any interrupt. */
export type Wait = number | { readonly until: number; readonly deaf?: boolean } | 'interrupt';

/** A part of the firmware's main program. A reset simply abandons it. */
export type Routine<Result = void> = Generator<Wait, Result, void>;

export interface Eeprom {
  readonly settings: SettingValues;
  readonly points: StoredPoints;
  readonly startupLines: string[];
  buildNote: string;
}

export const blankPoints = (): StoredPoints =>
  Object.fromEntries([54, 55, 56, 57, 58, 59, 28, 30].map((code) => [code, ORIGIN]));

/** What outlives a reset: the board, and the machine that it is wired to. */
export interface Hardware {
  readonly build: FirmwareBuild;
  readonly eeprom: Eeprom;
  readonly motors: Motors;
  readonly now: number;
  /** The bytes in the receive buffer. */
  readonly received: number[];
  readonly doorOpen: boolean;
  readonly probeTouches: boolean;
  /** Where the homing switches are, in mm from the place of power-on. */
  readonly switches: Vec3;
  say(line: string): void;
  pressReset(): void;
  /** Counts as an interrupt, so that the next wait for one ends at once. */
  wake(): void;
  /** The error to answer the next G-code line with, if a fault is waiting. */
  takeInjectedError(): number | undefined;
  readonly onUnderrun?: (time: number) => void;
}
