import { CONTROLLERS } from '../../machine/controllers.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, minus, norm, ORIGIN, plus, type Vec3 } from '../../math/vector.js';
import type { Settings } from '../controller.js';
import { gcodeNumber } from '../gcode-number.js';
import { notReady } from '../not-ready.js';
import { MachineFault } from '../transport.js';
import {
  $,
  type BuildInfo,
  fieldOf,
  isSet,
  type ListedSettings,
  type Offsets,
  readBuild,
  readListedSettings,
  readOffsets,
  rotatedIn,
  settingIn,
  settingsOf,
} from './answers.js';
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
  #rotated: readonly string[] = [];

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

  /** The most by which a reported position may differ from the one that the machine was sent to, in mm. */
  get slack(): number {
    const stepsPerMm = this.config?.settings.axes?.map((axis) => axis.stepsPerMm) ?? [];
    return 2 / Math.min(...stepsPerMm) + 4 * this.statusCache.rounding;
  }

  async readConfig(): Promise<GrblConfig> {
    const build = await this.#readBuild();
    const numbered = await this.#readSettings(build);
    const switches = await this.#readSwitches(build, numbered);
    const { free, state } = this.#link.report ?? {};
    const empty = state === 'idle' ? free : undefined;
    const assumed = CONTROLLERS[build.dialect];
    this.#link.dialect = build.dialect;
    this.#link.capacity = build.receiveBytes ?? empty?.bytes ?? assumed.receiveBytes;
    this.statusCache.numbered = numbered;
    this.statusCache.reportsIdleSpeed = assumed.reportsIdleSpeed ?? false;
    const stated = build.plannerBlocks ?? empty?.blocks;
    const settings = settingsOf(numbered, { ...build, plannerBlocks: stated }, switches);
    this.config = { build, settings, plannerBlocks: stated ?? assumed.plannerBlocks };
    return this.config;
  }

  async refreshOffsets(): Promise<Offsets> {
    const { offsets, rotated, toolIsOn } = await this.#query(['$#', '$G'], (lines) => {
      const read = readOffsets(lines, (at) => this.statusCache.toMm(at));
      return (
        read && { offsets: read, rotated: rotatedIn(lines), toolIsOn: /\bM[34]\b/.test(fieldOf(lines, 'GC') ?? '') }
      );
    });
    this.#rotated = rotated;
    this.statusCache.toolIsOn = toolIsOn;
    this.offsets = offsets;
    this.statusCache.workOffset = totalOf(offsets);
    this.statusCache.workSystem = `G${54 + offsets.activeOffset}`;
    return offsets;
  }

  /** Refuses a rotated work system: phstep converts work coordinates itself, and handles only translation. */
  refuseRotation(): void {
    const [name] = this.#rotated;
    if (!name) return;
    const advice = `Clear it with phstep send G10 L2 P${Number(name.slice(1)) - 53} R0, and rotate the job instead.`;
    throw new Refusal(
      this.#link.transport.name,
      undefined,
      `${name} has a rotation, which phstep cannot follow. ${advice}`,
    );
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

  async #readBuild(): Promise<BuildInfo> {
    const build = await this.#query(['$I'], readBuild);
    if (!build.mayBeGrblHal) return build;
    return this.#query(['$I+'], (lines) => readBuild(lines) ?? build, { mayBeRejected: true });
  }

  async #readSettings({ dialect, firmware }: BuildInfo): Promise<ListedSettings> {
    const { title, oldestVersion } = CONTROLLERS[dialect];
    const [version = ''] = /\d[\d.]*/.exec(firmware) ?? [];
    const isOld = oldestVersion !== undefined && version.localeCompare(oldestVersion, 'en', { numeric: true }) < 0;
    const advice = isOld
      ? `It runs ${firmware}, and phstep needs ${title} ${oldestVersion} or later. Update it.`
      : undefined;
    const listed = await this.#query(['$$'], readListedSettings, { advice });
    // FluidNC 3.7.15 to 3.9.1 gives the laser mode only when asked for it alone.
    const mode = listed.get($.mode) ?? (await this.#readSetting(String($.mode)));
    return mode === undefined ? listed : new Map(listed).set($.mode, mode);
  }

  /** Where the homing switches are, on a controller that lets its owner say. `$$` does not list that. */
  async #readSwitches({ dialect }: BuildInfo, numbered: ListedSettings): Promise<readonly number[]> {
    if (CONTROLLERS[dialect].travel !== 'from-switch' || !isSet(numbered, $.homing)) return ORIGIN;
    const switches: number[] = [];
    for (const axis of 'XYZ') switches.push((await this.#readSetting(`${axis}/Home/Mpos`)) ?? 0);
    return switches;
  }

  /** Undefined if the controller has no such setting. */
  async #readSetting(name: string): Promise<number | undefined> {
    const read = (lines: readonly string[]) => lines.map(settingIn).find((setting) => setting?.[0] === name) ?? [];
    return (await this.#query([`$${name}`], read, { mayBeRejected: true }))[1];
  }

  /** Replies have no checksum, so this repeats a query until it has had the same answer twice. */
  async #query<T>(
    commands: readonly string[],
    read: (lines: readonly string[]) => T | undefined,
    { mayBeRejected = false, advice = 'phstep needs three axes, one of G54 to G59 in force, and a sound cable.' } = {},
  ): Promise<T> {
    const { state } = this.statusCache.status;
    if (state !== 'idle' && state !== 'alarm') throw notReady(state);
    const seen = new Set<string>();
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const lines: string[] = [];
      for (const command of commands) lines.push(...(await this.#link.ask(command, { mayBeRejected })));
      const answer = read(lines);
      const key = JSON.stringify(answer instanceof Map ? [...answer] : answer);
      if (answer !== undefined && seen.has(key)) return answer;
      seen.add(key);
    }
    throw new MachineFault(
      `The controller's answer to ${commands.join(' and ')} lacks what phstep must know. ${advice}`,
    );
  }
}

/** Whether a reset would move the work zero. */
export const areVolatile = ({ activeOffset, g92, toolLength }: Offsets): boolean =>
  activeOffset !== 0 || toolLength !== 0 || norm(g92) > 0;

function totalOf({ workOffsets, activeOffset, g92, toolLength }: Offsets): Vec3 {
  return plus(plus(workOffsets[activeOffset], g92), [0, 0, toolLength]);
}
