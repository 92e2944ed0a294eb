import { CONTROLLERS } from '../../machine/controllers.js';
import { distance, minus, norm, plus, type Vec3 } from '../../math/vector.js';
import type { Settings } from '../controller.js';
import { gcodeNumber } from '../gcode-number.js';
import { notReady } from '../not-ready.js';
import { MachineFault } from '../transport.js';
import { type BuildInfo, type Offsets, readBuild, readOffsets, readListedSettings, settingsOf } from './answers.js';
import type { GrblLink } from './link.js';
import { StatusCache } from './status-cache.js';

const ATTEMPTS = 4;

/** What does not change unless a setting is written. */
export interface GrblConfig {
  readonly build: BuildInfo;
  readonly settings: Settings;
  readonly plannerBlocks: number;
}

export const axisWords = (point: readonly (number | undefined)[]): string =>
  point.map((value, axis) => (value === undefined ? '' : 'XYZ'[axis] + gcodeNumber(value))).join('');

/** Reads the controller's build, settings and offsets, and keeps them. */
export class ConfigCache {
  readonly statusCache = new StatusCache();
  /** Undefined while the controller has been too busy to be asked. */
  config?: GrblConfig;
  offsets?: Offsets;
  readonly #link: GrblLink;

  constructor(link: GrblLink) {
    this.#link = link;
  }

  /** In any other state, lines would wait in the buffer behind another sender's. */
  get canAsk(): boolean {
    return this.statusCache.status.state === 'idle' || this.statusCache.status.state === 'alarm';
  }

  /** The longest that a hold can take, in seconds. */
  get brakingTime(): number {
    const axes = this.config?.settings.axes;
    if (!axes) return 2;
    const speed = Math.hypot(...axes.map((axis) => axis.maxVelocity));
    return Math.min(10, speed / Math.min(...axes.map((axis) => axis.maxAcceleration)));
  }

  async readConfig(): Promise<GrblConfig> {
    const build = await this.#query(['$I'], readBuild);
    const numbered = await this.#query(['$$'], readListedSettings);
    const { free, state } = this.#link.report ?? {};
    const empty = state === 'idle' ? free : undefined;
    const assumed = CONTROLLERS[build.dialect];
    this.#link.dialect = build.dialect;
    this.#link.capacity = build.receiveBytes ?? empty?.bytes ?? assumed.receiveBytes;
    this.statusCache.numbered = numbered;
    const plannerBlocks = build.plannerBlocks ?? empty?.blocks ?? assumed.plannerBlocks;
    this.config = { build, settings: settingsOf(numbered, build), plannerBlocks };
    return this.config;
  }

  async refreshOffsets(): Promise<Offsets> {
    const offsets = await this.#query(['$#', '$G'], (lines) => readOffsets(lines, (at) => this.statusCache.toMm(at)));
    this.offsets = offsets;
    this.statusCache.workOffset = totalOf(offsets);
    return offsets;
  }

  /** A reset selects G54, and clears G92 and the tool length. This puts them back, so that the work zero stays. */
  async restoreOffsets(wanted: Offsets): Promise<void> {
    const found = await this.refreshOffsets();
    if (found.activeOffset !== wanted.activeOffset) await this.#link.ask(`G${54 + wanted.activeOffset}`);
    if (found.toolLength !== wanted.toolLength) await this.#link.ask(`G21G43.1Z${gcodeNumber(wanted.toolLength)}`);
    if (distance(found.g92, wanted.g92) > 0) {
      await this.#link.nextReport();
      await this.#link.ask(`G21G92${axisWords(minus(this.statusCache.status.position, totalOf(wanted)))}`);
    }
    await this.refreshOffsets();
  }

  /** Replies have no checksum, so an answer counts only once it has come twice the same. */
  async #query<T>(commands: readonly string[], read: (lines: readonly string[]) => T | undefined): Promise<T> {
    const { state } = this.statusCache.status;
    if (state !== 'idle' && state !== 'alarm') throw notReady(state);
    const seen = new Set<string>();
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const lines: string[] = [];
      for (const command of commands) lines.push(...(await this.#link.ask(command)));
      const answer = read(lines);
      const key = JSON.stringify(answer instanceof Map ? [...answer] : answer);
      if (answer !== undefined && seen.has(key)) return answer;
      seen.add(key);
    }
    throw new MachineFault(
      `The controller's answer to ${commands.join(' and ')} makes no sense. ` +
        'phstep needs three axes, one of G54 to G59 in force, and a sound cable.',
    );
  }
}

/** Whether a reset would move the work zero. */
export const areVolatile = ({ activeOffset, g92, toolLength }: Offsets): boolean =>
  activeOffset !== 0 || toolLength !== 0 || norm(g92) > 0;

function totalOf({ workOffsets, activeOffset, g92, toolLength }: Offsets): Vec3 {
  return plus(plus(workOffsets[activeOffset], g92), [0, 0, toolLength]);
}
