import type { Block } from './block.js';
import { F } from './characters.js';
import { ARC_DISTANCE, DISTANCE, FEED_MODE, PLANE, RETRACT, UNITS } from './codes.js';

const MM_PER_INCH = 25.4;

/** The settings that stay in force from line to line, and say how to read a move's words. They start as on Grbl. */
export class Modes {
  /** The G code that a line of axis words repeats. */
  motion = 0;
  /** The axis at right angles to the plane of arcs and cycles. */
  normal: 0 | 1 | 2 = 2;
  /** mm to the unit of length. */
  unit = 1;
  isIncremental = false;
  hasAbsoluteCentres = false;
  isInverseTime = false;
  /** Whether a drill cycle ends at its R level (G99), and not at the level that it began from (G98). */
  retractsToR = true;
  hasChosenRetract = false;
  /** In mm/s, or under G93 in moves a second. Zero until an F word sets it. */
  feed = 0;
  /** The same F word in degrees a second, for a move that only turns. */
  turnFeed = 0;

  update(block: Block): void {
    const units = block.code(UNITS);
    if (units) this.unit = units === 20 ? MM_PER_INCH : 1;
    const plane = block.code(PLANE);
    if (plane) this.normal = plane === 17 ? 2 : plane === 18 ? 1 : 0;
    const distance = block.code(DISTANCE);
    if (distance) this.isIncremental = distance === 91;
    const centres = block.code(ARC_DISTANCE);
    if (centres) this.hasAbsoluteCentres = centres === 90.1;
    const retract = block.code(RETRACT);
    if (retract) {
      this.retractsToR = retract === 99;
      this.hasChosenRetract = true;
    }
    const feedMode = block.code(FEED_MODE);
    if (feedMode && this.isInverseTime !== (feedMode === 93)) {
      this.isInverseTime = feedMode === 93;
      this.feed = 0;
    }
  }

  /** F is in the units of its own line, as on Grbl. Under G93 it holds for that line alone. */
  updateFeed(block: Block): void {
    if (block.has(F)) {
      const value = block.amount(F);
      this.feed = (value * (this.isInverseTime ? 1 : this.unit)) / 60;
      this.turnFeed = value / 60;
    } else if (this.isInverseTime) this.feed = 0;
  }
}
