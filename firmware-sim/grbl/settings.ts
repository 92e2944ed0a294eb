import { axesOf, type Machine, ROTARY_AXIS } from '../../src/machine/machine.js';
import { demand, ERROR } from './codes.js';

/** Values by their `$` number, in Grbl's units: mm, mm/min and mm/s². */
export type SettingValues = Record<number, number>;

/** The `$` numbers that the model acts on. An axis setting is followed by those of Y, Z and any A. */
export const $ = {
  pulseLength: 0,
  idleDelay: 1,
  statusMask: 10,
  junctionDeviation: 11,
  arcTolerance: 12,
  reportInches: 13,
  softLimits: 20,
  hardLimits: 21,
  homing: 22,
  homingDirections: 23,
  homingSeekRate: 25,
  homingPullOff: 27,
  maxPower: 30,
  minPower: 31,
  laserMode: 32,
  stepsPerMm: 100,
  maxRate: 110,
  acceleration: 120,
  travel: 130,
  /** grblHAL's. With the lowest bit of both, `F` is the speed of X, Y and Z alone in a line that also turns A. */
  rotaryAxes: 376,
  rotaryOptions: 701,
} as const;

/** The value of `$1` that keeps the motors powered. */
export const ALWAYS_ON = 255;

const SWITCHES = [4, 5, 6, 13, 20, 21, 22, 32];
const WHOLE_NUMBERS = [0, 1, 2, 3, 10, 23, 26, 30, 31];

const perAxis = (first: number, values: readonly number[]): SettingValues =>
  Object.fromEntries(values.map((value, axis) => [first + axis, value]));

export const FACTORY_SETTINGS: Readonly<SettingValues> = {
  ...Object.fromEntries([...SWITCHES, ...WHOLE_NUMBERS].map((number) => [number, 0])),
  ...{ 0: 10, 1: 25, 10: 1, 11: 0.01, 12: 0.002, 24: 25, 25: 500, 26: 250, 27: 1, 30: 1000 },
  ...perAxis($.stepsPerMm, [250, 250, 250]),
  ...perAxis($.maxRate, [500, 500, 500]),
  ...perAxis($.acceleration, [10, 10, 10]),
  ...perAxis($.travel, [200, 200, 200]),
};

/** The settings that make a controller the machine of a profile. */
export function settingsOf(machine: Machine): SettingValues {
  const { tool } = machine;
  const settings: SettingValues = {
    [$.idleDelay]: ALWAYS_ON,
    [$.maxPower]: tool.maxPower,
    [$.laserMode]: Number(tool.kind === 'laser'),
  };
  axesOf(machine).forEach(({ stepsPerMm, maxVelocity, maxAcceleration, travel }, axis) => {
    settings[$.stepsPerMm + axis] = stepsPerMm;
    settings[$.maxRate + axis] = maxVelocity * 60;
    settings[$.acceleration + axis] = maxAcceleration;
    settings[$.travel + axis] = travel ? travel[1] - travel[0] : axis === ROTARY_AXIS ? 0 : 2000;
  });
  return settings;
}

export function changeSetting(settings: SettingValues, number: number, value: number): void {
  demand(value >= 0, ERROR.negativeValue);
  demand(number in settings, ERROR.badStatement);
  demand(number !== $.pulseLength || value >= 3, ERROR.pulseTooShort);
  demand(number !== $.softLimits || value < 1 || settings[$.homing], ERROR.softLimitsNeedHoming);
  if (SWITCHES.includes(number)) settings[number] = Number(value >= 1);
  else settings[number] = WHOLE_NUMBERS.includes(number) ? Math.trunc(value) : value;
  if (!settings[$.homing]) settings[$.softLimits] = 0;
}

/** The answer to `$$`. */
export function listSettings(settings: SettingValues): string[] {
  const isWhole = (number: number): boolean => SWITCHES.includes(number) || WHOLE_NUMBERS.includes(number);
  return Object.entries(settings).map(([number, value]) => `$${number}=${value.toFixed(isWhole(+number) ? 0 : 3)}`);
}
