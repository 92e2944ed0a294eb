// What the answers to `$I`, `$$`, `$#` and `$G` mean. Each reader gives undefined for an answer that is not whole.
import type { Setup } from '../../job/job.js';
import { CONTROLLERS, type ControllerName } from '../../machine/controllers.js';
import type { Vec3 } from '../../math/vector.js';
import type { AxisSettings, Settings } from '../controller.js';
import { parsePoint, type ReportedPoint } from './replies.js';

export interface BuildInfo {
  readonly dialect: ControllerName;
  readonly firmware: string;
  /** The letters of its compile-time options. */
  readonly options: string;
  readonly plannerBlocks?: number;
  readonly receiveBytes?: number;
}

/** Values by their `$` number. */
export type ListedSettings = ReadonlyMap<number, number>;

export type Offsets = Omit<Setup, 'position'>;

export const $ = {
  junctionDeviation: 11,
  reportInches: 13,
  softLimits: 20,
  homing: 22,
  homingDirections: 23,
  maxPower: 30,
  mode: 32,
  stepsPerMm: 100,
  maxRate: 110,
  acceleration: 120,
  travel: 130,
} as const;

const WORK_SYSTEMS = ['G54', 'G55', 'G56', 'G57', 'G58', 'G59'];

/** The text of `[NAME:text]`. */
export function fieldOf(lines: readonly string[], name: string): string | undefined {
  return lines.find((line) => line.startsWith(`[${name}:`))?.slice(name.length + 2, -1);
}

export function readBuild(lines: readonly string[]): BuildInfo | undefined {
  const [version] = fieldOf(lines, 'VER')?.split(':') ?? [];
  if (!version) return undefined;
  const [options = '', ...numbers] = fieldOf(lines, 'OPT')?.split(',') ?? [];
  const [plannerBlocks, receiveBytes] = numbers.map((text) => Number(text) || undefined);
  const sizes = { options, plannerBlocks, receiveBytes };
  const [fluidnc] = /FluidNC \S+/.exec(version) ?? [];
  if (fluidnc) return { dialect: 'fluidnc', firmware: fluidnc, ...sizes };
  // At its higher compatibility levels grblHAL passes for Grbl, and can be driven as such.
  if (fieldOf(lines, 'FIRMWARE') === 'grblHAL') return { dialect: 'grblhal', firmware: `grblHAL ${version}`, ...sizes };
  return { dialect: 'grbl', firmware: `Grbl ${version.replace(/\.\d{8}$/, '')}`, ...sizes };
}

export function readListedSettings(lines: readonly string[]): ListedSettings | undefined {
  const pairs = lines.flatMap((line) => {
    const [, number, value] = /^\$(\d+)=(-?\d+(?:\.\d+)?)(?:\s|$)/.exec(line) ?? [];
    return number ? [[Number(number), Number(value)] as const] : [];
  });
  const numbered = new Map(pairs);
  const needed = [$.stepsPerMm, $.maxRate, $.acceleration].flatMap((first) => [first, first + 1, first + 2]);
  return needed.every((number) => (numbered.get(number) ?? 0) > 0) ? numbered : undefined;
}

export function settingsOf(numbered: ListedSettings, build: BuildInfo): Settings {
  const axisOf = (axis: number): AxisSettings => {
    const travel = travelOf(numbered, build, axis);
    return {
      stepsPerMm: numbered.get($.stepsPerMm + axis) ?? 0,
      maxVelocity: (numbered.get($.maxRate + axis) ?? 0) / 60,
      maxAcceleration: numbered.get($.acceleration + axis) ?? 0,
      ...(travel && { travel }),
    };
  };
  return {
    controller: build.dialect,
    axes: [axisOf(0), axisOf(1), axisOf(2)],
    softLimits: numbered.get($.softLimits) === 1,
    laserMode: numbered.has($.mode) ? numbered.get($.mode) === 1 : undefined,
    maxPower: numbered.get($.maxPower),
    mist: build.options.includes('M'),
    junctionDeviation: numbered.get($.junctionDeviation),
  };
}

/**
 * Homing puts the travel below zero, unless the build sets the origin at the switches (option Z) and the axis homes
 * downwards. FluidNC can put it anywhere, and does not list where.
 */
function travelOf(
  numbered: ListedSettings,
  { dialect, options }: BuildInfo,
  axis: number,
): [number, number] | undefined {
  const length = Math.abs(numbered.get($.travel + axis) ?? 0);
  if (CONTROLLERS[dialect].travel === 'unlisted' || length === 0 || !((numbered.get($.homing) ?? 0) & 1))
    return undefined;
  const homesDownwards = ((numbered.get($.homingDirections) ?? 0) >> axis) & 1;
  return options.includes('Z') && homesDownwards ? [0, length] : [-length, 0];
}

/** From the answers to `$#` and `$G` together. */
export function readOffsets(lines: readonly string[], toMm: (point: ReportedPoint) => Vec3): Offsets | undefined {
  // Grbl gives the tool length as one number, and the others may give one for each axis.
  const length = fieldOf(lines, 'TLO') ?? '';
  const texts = ['G28', 'G30', 'G92', ...WORK_SYSTEMS].map((name) => fieldOf(lines, name));
  const points = [length.includes(',') ? length : `${length},${length},${length}`, ...texts].map(parsePoint);
  const modes = fieldOf(lines, 'GC')?.split(' ') ?? [];
  const activeOffset = WORK_SYSTEMS.findIndex((name) => modes.includes(name));
  if (activeOffset < 0 || !points.every((point) => point !== undefined)) return undefined;
  const [[, , toolLength], g28, g30, g92, ...workOffsets] = points.map(toMm);
  return { workOffsets, activeOffset, g92, toolLength, g28, g30 };
}
