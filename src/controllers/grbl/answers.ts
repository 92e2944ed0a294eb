// What the answers to `$I`, `$$`, `$#` and `$G` mean. Each reader gives undefined for an answer that is not whole.
import type { RotarySetup, Setup } from '../../job/job.js';
import { CONTROLLERS, type ControllerName } from '../../machine/controllers.js';
import { ROTARY_AXIS } from '../../machine/machine.js';
import { ORIGIN, type Vec3 } from '../../math/vector.js';
import type { AxisSettings, Settings } from '../controller.js';
import { parsePoint, type ReportedPoint } from './replies.js';

export interface BuildInfo {
  readonly dialect: ControllerName;
  readonly firmware: string;
  /** The letters of its compile-time options. */
  readonly options: string;
  readonly plannerBlocks?: number;
  readonly receiveBytes?: number;
  /** The letter of each axis, where it lists them. */
  readonly axisLetters?: string;
  /** Whether grblHAL's rotary fix is on. */
  readonly hasRotaryFix?: boolean;
  /** In its compatibility modes grblHAL calls itself Grbl 1.1f, but with a build date years after that version. */
  readonly mayBeGrblHal?: boolean;
}

/** Values by their `$` number. */
export type ListedSettings = ReadonlyMap<number, number>;

export type Offsets = Omit<Setup, 'position' | 'rotary'> & { readonly rotary?: Omit<RotarySetup, 'position'> };

/** What turns reported coordinates into mm and degrees. */
interface Units {
  toMm(point: ReportedPoint): Vec3;
  toDegrees(point: ReportedPoint): number | undefined;
}

export const $ = {
  junctionDeviation: 11,
  reportInches: 13,
  softLimits: 20,
  hardLimits: 21,
  homing: 22,
  homingDirections: 23,
  pullOff: 27,
  maxPower: 30,
  mode: 32,
  /** grblHAL's: six masks of the axes that home together. */
  homingCycles: 44,
  stepsPerMm: 100,
  maxRate: 110,
  acceleration: 120,
  travel: 130,
  /** grblHAL's: a mask of the rotary axes, from A on. */
  rotaryAxes: 376,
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
  const axisLetters = fieldOf(lines, 'AXS')?.split(':')[1];
  const hasRotaryFix = fieldOf(lines, 'NEWOPT')?.split(',').includes('RF');
  const details = { options, plannerBlocks, receiveBytes, axisLetters, hasRotaryFix };
  const [fluidnc] = /FluidNC \S+/.exec(version) ?? [];
  if (fluidnc) return { dialect: 'fluidnc', firmware: fluidnc, ...details };
  if (fieldOf(lines, 'FIRMWARE') === 'grblHAL')
    return { dialect: 'grblhal', firmware: `grblHAL ${version}`, ...details };
  const number = version.replace(/\.\d{8}$/, '');
  // Forks of Grbl_Esp32 report any version. Their sign is a machine's name, and an OPT line with no sizes and no V.
  const isEsp32 = fieldOf(lines, 'MSG:Using machine') !== undefined || (!numbers.length && /^M?PH/.test(options));
  if (isEsp32) return { dialect: 'grbl_esp32', firmware: `Grbl_Esp32 ${number}`, ...details };
  return { dialect: 'grbl', firmware: `Grbl ${number}`, ...details, mayBeGrblHal: /^1\.1f\.202/.test(version) };
}

/** The number in `$name=number`, in any form that a firmware prints: `255`, `255.`, `.5` or `1e3`, and words after it. */
export function settingIn(line: string): readonly [name: string, value: number] | undefined {
  const [, name, value] = /^\$([\w/]+) *= *([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?:[\s(;]|$)/i.exec(line) ?? [];
  return name ? [name, Number(value)] : undefined;
}

export function readListedSettings(lines: readonly string[]): ListedSettings | undefined {
  const pairs = lines.flatMap((line) => {
    const [name = '', value = 0] = settingIn(line) ?? [];
    return /^\d+$/.test(name) ? [[Number(name), value] as const] : [];
  });
  const numbered = new Map(pairs);
  return [0, 1, 2].every((axis) => listsAxis(numbered, axis)) ? numbered : undefined;
}

const listsAxis = (numbered: ListedSettings, axis: number): boolean =>
  [$.stepsPerMm, $.maxRate, $.acceleration].every((first) => (numbered.get(first + axis) ?? 0) > 0);

/** The settings of the fourth axis, if that is A. It has a travel only where soft limits bind it. */
export function rotaryOf(numbered: ListedSettings, build: BuildInfo): AxisSettings | undefined {
  if ((build.axisLetters ?? 'XYZA')[ROTARY_AXIS] !== 'A' || !listsAxis(numbered, ROTARY_AXIS)) return undefined;
  const homes =
    !numbered.has($.homingCycles) ||
    [0, 1, 2, 3, 4, 5].some((cycle) => isSet(numbered, $.homingCycles + cycle, ROTARY_AXIS));
  const isBound = homes && isSet(numbered, $.softLimits);
  return { ...limitsOf(numbered, ROTARY_AXIS), ...(isBound && travelOf(numbered, build, ROTARY_AXIS, 0)) };
}

const limitsOf = (numbered: ListedSettings, axis: number): AxisSettings => ({
  stepsPerMm: numbered.get($.stepsPerMm + axis) ?? 0,
  maxVelocity: (numbered.get($.maxRate + axis) ?? 0) / 60,
  maxAcceleration: numbered.get($.acceleration + axis) ?? 0,
});

/** `switches` are the machine coordinates of the homing switches, for a controller that counts its travel from them. */
export function settingsOf(numbered: ListedSettings, build: BuildInfo, switches: readonly number[] = ORIGIN): Settings {
  const axisOf = (axis: number): AxisSettings => ({
    ...limitsOf(numbered, axis),
    ...travelOf(numbered, build, axis, switches[axis]),
  });
  return {
    controller: build.dialect,
    axes: [axisOf(0), axisOf(1), axisOf(2)],
    softLimits: numbered.get($.softLimits) === 1,
    laserMode: numbered.has($.mode) ? numbered.get($.mode) === 1 : undefined,
    maxPower: numbered.get($.maxPower),
    mist: build.options.includes('M'),
    junctionDeviation: numbered.get($.junctionDeviation),
    plannerBlocks: build.plannerBlocks,
    numbered,
  };
}

export const isSet = (numbered: ListedSettings, setting: number, bit = 0): boolean =>
  Boolean(((numbered.get(setting) ?? 0) >> bit) & 1);

/** After Grbl's `system_check_travel_limits`, grblHAL's `limits_set_work_envelope` and Grbl_Esp32's `limitsMinPosition`. */
function travelOf(
  numbered: ListedSettings,
  { dialect, options }: BuildInfo,
  axis: number,
  atSwitch: number,
): Pick<AxisSettings, 'travel' | 'switchClearance'> {
  const rule = CONTROLLERS[dialect].travel;
  const length = Math.abs(numbered.get($.travel + axis) ?? 0);
  const keepsClear = rule === 'within-pull-off' && isSet(numbered, $.hardLimits);
  const clearance = keepsClear ? (numbered.get($.pullOff) ?? 0) : 0;
  if (rule === 'unlisted' || length <= 2 * clearance || !isSet(numbered, $.homing)) return {};
  const between = (low: number, high: number): ReturnType<typeof travelOf> => ({
    travel: [Number(low.toFixed(3)) + 0, Number(high.toFixed(3)) + 0],
    ...(clearance > 0 && { switchClearance: clearance }),
  });
  const homesDownwards = isSet(numbered, $.homingDirections, axis);
  // Option Z puts the origin where homing ends, so the pull-off is already behind it.
  const originIsHome = options.includes('Z') || (rule === 'within-pull-off' && isSet(numbered, $.homing, 3));
  if (rule !== 'from-switch' && !originIsHome) return between(clearance - length, -clearance);
  const reach = length - clearance;
  return homesDownwards ? between(atSwitch, atSwitch + reach) : between(atSwitch - reach, atSwitch);
}

/** From FluidNC's answer to `$/kinematics`. It has other kinds too, and a CoreXY whose X is scaled, which are left open. */
export function readKinematics(lines: readonly string[]): Pick<Settings, 'kinematics'> {
  if (lines.includes('Cartesian:')) return { kinematics: 'cartesian' };
  const isScaled = lines.some((line) => line.startsWith('x_scaler:') && Number(line.split(':')[1]) !== 1);
  return lines.includes('CoreXY:') && !isScaled ? { kinematics: 'corexy' } : {};
}

/** The work systems that the answer to `$#` shows as rotated. grblHAL can give an angle after each: `[G54:x,y,z:30.00]`. */
export const rotatedIn = (lines: readonly string[]): string[] =>
  WORK_SYSTEMS.filter((name) => Number(fieldOf(lines, name)?.split(':')[1] ?? 0) !== 0);

/** From the answers to `$#` and `$G` together. */
export function readOffsets(lines: readonly string[], units: Units): Offsets | undefined {
  // Grbl gives the tool length as one number, and the others may give one for each axis.
  const length = fieldOf(lines, 'TLO') ?? '';
  const texts = ['G28', 'G30', 'G92', ...WORK_SYSTEMS].map((name) => fieldOf(lines, name)?.split(':')[0]);
  const points = [length.includes(',') ? length : `${length},${length},${length}`, ...texts].map(parsePoint);
  const modes = fieldOf(lines, 'GC')?.split(' ') ?? [];
  const activeOffset = WORK_SYSTEMS.findIndex((name) => modes.includes(name));
  if (activeOffset < 0 || !points.every((point) => point !== undefined)) return undefined;
  const [[, , toolLength], g28, g30, g92, ...workOffsets] = points.map((point) => units.toMm(point));
  const [, a28, a30, a92, ...angles] = points.map((point) => units.toDegrees(point) ?? 0);
  const rotary = units.toDegrees(points[1]) !== undefined && { workOffsets: angles, g92: a92, g28: a28, g30: a30 };
  const power = Number(modes.find((word) => word.startsWith('S'))?.slice(1));
  return {
    workOffsets,
    activeOffset,
    g92,
    toolLength,
    g28,
    g30,
    ...(rotary && { rotary }),
    ...(power > 0 && { power }),
  };
}
