import { norm } from '../../math/vector4.js';
import type { Progress, Status } from '../controller.js';
import { positionOf } from './coordinates.js';
import type { Tracker } from './tracker.js';

/**
 * Detects a restart from the reported positions, since a controller's welcome message may be any text, or missing. A
 * controller starts at machine zero. So a jump to zero is a restart if unknown text came just before it, or if the lines
 * that were sent do not lead there.
 */
export class RestartDetector {
  /** Whether the present operation has met any sign of a restart. */
  sawRestart = false;
  /**
   * How far the present run had come when a report was first off its path. A board that restarts fast takes the next
   * lines, and has left zero by its first report. A report may also be garbled, so this counts only beside another fault.
   */
  leftPathAt?: Progress;
  /** What may have been a banner, since the last report, and whether the host had asked for one. */
  #heard?: 'asked' | 'unasked';

  beginOperation(): void {
    this.sawRestart = false;
    this.leftPathAt = undefined;
  }

  hear(words: 'asked' | 'unasked'): void {
    if (this.#heard !== 'unasked') this.#heard = words;
  }

  /** Whether the controller has restarted between two reports. */
  judge(before: Status, now: Status, isInRun: boolean, tracker?: Tracker): boolean {
    const heard = this.#heard;
    this.#heard = undefined;
    const [from, to] = [positionOf(before), positionOf(now)];
    // An open door may park the tool.
    const isOffPath = now.state !== 'door' && tracker?.explains(from, to) === false;
    if (isOffPath) this.leftPathAt ??= tracker?.progress;
    if (norm(to) > 0) return false;
    // A run that began at zero may not have been reported elsewhere yet.
    if (norm(from) === 0) return isInRun && heard === 'unasked';
    return heard !== undefined || isOffPath;
  }
}
