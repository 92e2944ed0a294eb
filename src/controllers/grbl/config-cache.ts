import { CONTROLLERS } from '../../machine/controllers.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, minus, norm, ORIGIN, plus, type Vec3 } from '../../math/vector.js';
import type { Settings } from '../controller.js';
import { gcodeNumber } from '../gcode-number.js';
import type { Geometry } from '../line-lengths.js';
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
  readKinematics,
  readListedSettings,
  readOffsets,
  rotaryOf,
  rotatedIn,
  settingIn,
  settingsOf,
} from './answers.js';
import { axisWords } from './coordinates.js';
import type { GrblLink } from './link.js';
import { StatusCache } from './status-cache.js';

const ATTEMPTS = 4;

/** What does not change unless a setting is written. */
export interface GrblConfig {
  readonly build: BuildInfo;
  readonly settings: Settings;
  readonly plannerBlocks: number;
  /** How it measures a line. */
  readonly geometry: Geometry;
  /** Whether `F` is the speed of X, Y and Z alone in a line that also turns A. */
  readonly hasRotaryFix: boolean;
}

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
    const { axes, rotary } = this.config?.settings ?? {};
    if (!axes) return 2;
    const speed = Math.hypot(...axes.map((axis) => axis.maxVelocity));
    const turning = rotary ? rotary.maxVelocity / rotary.maxAcceleration : 0;
    return Math.min(10, Math.max(turning, speed / Math.min(...axes.map((axis) => axis.maxAcceleration))));
  }

  /** The most by which a reported position may differ from the one that the machine was sent to, in mm. */
  get slack(): number {
    const stepsPerMm = this.config?.settings.axes?.map((axis) => axis.stepsPerMm) ?? [];
    return 2 / Math.min(...stepsPerMm) + 4 * this.statusCache.rounding;
  }

  /** The same for A, in degrees. */
  get rotarySlack(): number {
    return 2 / (this.config?.settings.rotary?.stepsPerMm ?? 1) + 4 * this.statusCache.rounding;
  }

  async readConfig(): Promise<GrblConfig> {
    const build = await this.#readBuild();
    const numbered = await this.#readSettings(build);
    const switches = await this.#readSwitches(build, numbered);
    const kinematics = await this.#readKinematics(build);
    const { free, state, point } = this.#link.report ?? {};
    const empty = state === 'idle' ? free : undefined;
    const assumed = CONTROLLERS[build.dialect];
    this.#link.dialect = build.dialect;
    this.#link.capacity = build.receiveBytes ?? empty?.bytes ?? assumed.receiveBytes;
    this.statusCache.numbered = numbered;
    this.statusCache.reportsIdleSpeed = assumed.reportsIdleSpeed ?? false;
    const stated = build.plannerBlocks ?? empty?.blocks;
    // A controller may list the settings of axes that it does not drive.
    const rotary = point?.fourth && rotaryOf(numbered, build);
    this.statusCache.lacksRotary = !rotary;
    const listed = settingsOf(numbered, { ...build, plannerBlocks: stated }, switches);
    this.config = {
      build,
      settings: { ...listed, ...(rotary && { rotary }), ...(kinematics && { kinematics }) },
      plannerBlocks: stated ?? assumed.plannerBlocks,
      geometry: { controller: build.dialect, ...(kinematics === 'corexy' && { kinematics }) },
      hasRotaryFix: build.hasRotaryFix === true && isSet(numbered, $.rotaryAxes),
    };
    return this.config;
  }

  async refreshOffsets(): Promise<Offsets> {
    const { offsets, rotated, toolIsOn } = await this.#query(['$#', '$G'], (lines) => {
      const read = readOffsets(lines, this.statusCache);
      return (
        read && { offsets: read, rotated: rotatedIn(lines), toolIsOn: /\bM[34]\b/.test(fieldOf(lines, 'GC') ?? '') }
      );
    });
    this.#rotated = rotated;
    this.statusCache.takeToolState(toolIsOn);
    this.offsets = offsets;
    this.statusCache.workOffset = totalOf(offsets);
    this.statusCache.rotaryOffset = rotaryTotalOf(offsets);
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
    if (found.rotary?.g92 !== wanted.rotary?.g92) {
      await this.#link.nextReport();
      const { position = 0 } = this.statusCache.status.rotary ?? {};
      await this.#link.ask(`G21G92A${gcodeNumber(position - rotaryTotalOf(wanted))}`);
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

  async #readKinematics({ dialect, options }: BuildInfo): Promise<Settings['kinematics']> {
    const sign = CONTROLLERS[dialect].coreXySign;
    if (sign === 'option') return options.includes('C') ? 'corexy' : 'cartesian';
    return sign && (await this.#query(['$/kinematics'], readKinematics, { mayBeRejected: true })).kinematics;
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
export const areVolatile = ({ activeOffset, g92, toolLength, rotary }: Offsets): boolean =>
  activeOffset !== 0 || toolLength !== 0 || norm(g92) > 0 || Boolean(rotary?.g92);

const rotaryTotalOf = ({ rotary, activeOffset }: Offsets): number =>
  rotary ? rotary.workOffsets[activeOffset] + rotary.g92 : 0;

function totalOf({ workOffsets, activeOffset, g92, toolLength }: Offsets): Vec3 {
  return plus(plus(workOffsets[activeOffset], g92), [0, 0, toolLength]);
}
