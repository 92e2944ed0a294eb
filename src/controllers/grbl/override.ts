import type { GrblLink } from './link.js';

const COMMANDS = [
  { change: 10, byte: 0x91 },
  { change: -10, byte: 0x92 },
  { change: 1, byte: 0x93 },
  { change: -1, byte: 0x94 },
];
const BACK_TO_100 = 0x90;

/** Two equal commands count as one if they come within a pass of the controller's main loop: 50 ms in a dwell. */
const SPACING = 0.06;

/** Steers the feed override, which Grbl changes only in steps of 10% and 1%. */
export class FeedOverride {
  readonly #link: GrblLink;
  #percent = 100;
  #wanted = 100;
  #stepping = false;
  /** The first report that is sure to know of the latest step. */
  #trustedReport = 0;

  constructor(link: GrblLink) {
    this.#link = link;
    link.on('banner', () => {
      this.#percent = this.#wanted = 100;
    });
    link.on('report', ({ override }) => {
      if (override !== undefined && !this.#stepping && link.reports >= this.#trustedReport) this.#percent = override;
    });
  }

  set(factor: number): void {
    this.#wanted = Math.min(200, Math.max(10, Math.round(100 * factor)));
    if (this.#wanted === 100) this.#send(BACK_TO_100, 100);
    else if (!this.#stepping) this.#step();
  }

  #step(): void {
    const gap = this.#wanted - this.#percent;
    const command = COMMANDS.find(({ change }) => gap / change >= 1);
    this.#stepping = command !== undefined && !this.#link.lost;
    if (!command || !this.#stepping) return;
    this.#send(command.byte, this.#percent + command.change);
    this.#link.transport.after(SPACING, () => this.#step());
  }

  #send(byte: number, percent: number): void {
    this.#link.realtime(byte);
    this.#percent = percent;
    this.#trustedReport = this.#link.reports + 2;
  }
}
