import type { WorkLimiter } from './budget.js';
import type { CoordinateState } from './coordinates.js';
import type { Cursor } from './cursor.js';
import type { Modes } from './modes.js';
import type { Output } from './output.js';

/** What the parts of the interpreter share during one reading. */
export interface Context {
  readonly cursor: Cursor;
  readonly budget: WorkLimiter;
  readonly modes: Modes;
  readonly coordinates: CoordinateState;
  readonly output: Output;
}
