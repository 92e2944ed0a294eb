import type { ToolMode } from './planner.js';
import { $, type SettingValues } from './settings.js';
import type { Slice } from './slicer.js';

const PWM_LEVELS = 255;

/** The spindle or laser output. */
export class SpindleOutput {
  mode: ToolMode = 5;
  /** In percent. */
  override = 100;
  /** Whether the present hold is to switch it off once the machine stands, and whether it has. */
  stopsAtRest = false;
  suspended = false;
  readonly #settings: SettingValues;
  #asked = 0;

  constructor(settings: SettingValues) {
    this.#settings = settings;
  }

  /** The `S` value that is being put out. */
  get power(): number {
    if (this.mode === 5 || this.suspended || this.#asked === 0) return 0;
    const wanted = (this.#asked * this.override) / 100;
    return Math.min(this.#settings[$.maxPower], Math.max(this.#settings[$.minPower], wanted));
  }

  /** From 0 to 1. */
  get output(): number {
    if (this.power === 0) return 0;
    const [least, most] = [this.#settings[$.minPower], this.#settings[$.maxPower]];
    const share = most > least ? (this.power - least) / (most - least) : 1;
    return (1 + Math.floor(share * (PWM_LEVELS - 1))) / PWM_LEVELS;
  }

  /** In laser mode, M4 scales the power by the speed over the line's feed. */
  get #followsSpeed(): boolean {
    return this.mode === 4 && this.#settings[$.laserMode] === 1;
  }

  set(mode: ToolMode, power: number): void {
    this.mode = mode;
    this.#asked = this.#followsSpeed ? 0 : power;
  }

  follow({ block, speed }: Slice): void {
    this.mode = block.manner.tool;
    const feed = block.feed === Infinity ? block.topSpeed : block.feed;
    this.#asked = block.manner.power * (this.#followsSpeed ? speed / feed : 1);
  }

  rest(): void {
    if (this.#followsSpeed) this.#asked = 0;
  }
}
