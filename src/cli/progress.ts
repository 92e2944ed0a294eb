import { formatDuration, printable } from './terminal.js';

const QUIET_MS = 500;
const REDRAW_MS = 100;

/** A one-line progress bar on stderr. It shows only on a terminal, and only once the work has proved long. */
export class ProgressBar {
  readonly #label: string;
  readonly #width: number;
  readonly #start = performance.now();
  #nextDraw = this.#start + QUIET_MS;
  #drawn = false;

  constructor(label: string, width = 24) {
    this.#width = width;
    this.#label = label;
  }

  /** `share` runs from 0 to 1. Without `secondsLeft`, the time left is estimated from the pace so far. */
  update(share: number, secondsLeft?: number, detail = ''): void {
    const now = performance.now();
    if (now < this.#nextDraw || !process.stderr.isTTY) return;
    this.#nextDraw = now + REDRAW_MS;
    const done = Math.min(1, Math.max(0, share));
    const left = secondsLeft ?? ((now - this.#start) * (1 - done)) / done / 1000;
    const bar = '█'.repeat(Math.round(done * this.#width)).padEnd(this.#width, '░');
    const time = Number.isFinite(left) ? `${left < 59 ? `${Math.ceil(left)} s` : formatDuration(left)} left` : '';
    const text = printable(`${this.#label} ${bar} ${Math.floor(done * 100)}%  ${time}  ${detail}`);
    process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.#drawn = true;
  }

  /** Takes the bar off the screen. */
  clear(): void {
    if (this.#drawn) process.stderr.write('\r\x1b[K');
    this.#drawn = false;
  }
}
