import { norm } from '../../math/vector.js';
import type { Progress, Status } from '../controller.js';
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
    // An open door may park the tool.
    const isOffPath = now.state !== 'door' && tracker?.explains(before.position, now.position) === false;
    if (isOffPath) this.leftPathAt ??= tracker?.progress;
    if (norm(now.position) > 0) return false;
    // A run that began at zero may not have been reported elsewhere yet.
    if (norm(before.position) === 0) return isInRun && heard === 'unasked';
    return heard !== undefined || isOffPath;
  }
}
