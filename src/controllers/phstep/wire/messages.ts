// The numbers and layouts of docs/protocol.md, which hardware/uno/protocol.h has for the firmware.
import { type BoardCapabilities, GRBL_PWM_FREQUENCY, STORAGE_PAGE_BYTES } from './capabilities.js';
import { fixed, i32, type Layout, list, struct, u8, u16 } from './layout.js';

export const BAUD = 115_200;
export const MICROSECOND = 1e-6;
/** Distances count this many to the step. A velocity is the distance of one tick. */
export const STEP = 65_536;

/** The most velocity that a board takes, with a tick of so many µs. */
export const topSpeedOf = ({ stepRate }: BoardCapabilities, tick: number): number =>
  Math.floor((stepRate * tick * STEP) / 1e6);

export const COMMAND = {
  poll: 0,
  hello: 1,
  configure: 2,
  begin: 3,
  move: 4,
  go: 5,
  retract: 6,
  stop: 7,
  lock: 8,
  unlock: 9,
  place: 10,
  store: 11,
  homing: 12,
} as const;

export const REPLY = { identity: 0x80, status: 0x81, page: 0x82 } as const;

export const STATE = { unconfigured: 0, idle: 1, running: 2, stopping: 3 } as const;

/** Why motion last ended early. */
export const CAUSE = {
  none: 0,
  poweredOn: 1,
  asked: 2,
  touched: 3,
  ranDry: 4,
  hostLost: 5,
  impossibleMove: 6,
  badCommand: 7,
  limitHit: 8,
  stopPressed: 9,
  wasReset: 10,
  overloaded: 11,
  notHomed: 12,
} as const;

/** After an alarm steps may have been lost, and nothing moves until `unlock`. */
export const isAlarm = (cause: number): boolean => cause >= CAUSE.limitHit;

/** The limit switch of axis i is bit i, for X, Y and Z. */
export const INPUT = { limits: 7, probe: 8, stop: 16, hold: 32, resume: 64 } as const;
export const RELAY = { reverse: 1, flood: 2, mist: 4 } as const;

/** In counts a tick. */
export interface MotorLimits {
  readonly speed: number;
  /** The most that a velocity may differ from the one before. */
  readonly change: number;
  /** What each tick of the board's own stop takes off. */
  readonly braking: number;
}

export interface BoardSettings {
  readonly motors: readonly MotorLimits[];
  readonly invertedMotors: number;
  readonly invertedInputs: number;
  /** In µs. */
  readonly tick: number;
  readonly pwmFrequency: number;
  /** The duty that a stop leaves on the tool's pin: 0, or the one that lifts a servo's pen. */
  readonly offPower: number;
}

export interface BeginOptions {
  /** Where each motor stands within its step. */
  readonly fractions: readonly number[];
  /** The inputs that end the motion. */
  readonly watched: number;
  /** Those of them that do so by being inactive. */
  readonly watchedInactive: number;
}

export interface BoardStatus {
  readonly state: number;
  readonly cause: number;
  readonly inputs: number;
  readonly power: number;
  readonly relays: number;
  readonly bytesWritten: number;
  readonly bytesRead: number;
  readonly ticks: number;
  /** The value of `ticks` when a watched input ended the motion, and how many slots of that tick had passed. */
  readonly touchTick: number;
  readonly touchSlot: number;
  /** In steps. */
  readonly position: readonly number[];
}

export interface Payloads {
  readonly configure: Layout<BoardSettings>;
  readonly begin: Layout<BeginOptions>;
  readonly retract: Layout<{ readonly bytes: number; readonly velocity: readonly number[] }>;
  readonly place: Layout<readonly number[]>;
  /** Also the payload of the reply `page`. */
  readonly store: Layout<{ readonly page: number; readonly bytes: readonly number[] }>;
  readonly status: Layout<BoardStatus>;
}

/** The layouts that a board speaks. Version 1 has narrower fields, and lacks some. */
export function payloadsOf({ version, motors, shortestTick }: BoardCapabilities): Payloads {
  const widened = version > 1 ? u16 : u8;
  const added = (layout: Layout<number>, before = 0): Layout<number> => (version > 1 ? layout : fixed(before));
  const perMotor = list(motors, i32);
  return {
    configure: struct({
      motors: list(motors, struct({ speed: i32, change: i32, braking: i32 })),
      invertedMotors: u8,
      invertedInputs: widened,
      tick: added(u16, shortestTick),
      pwmFrequency: added(u16, GRBL_PWM_FREQUENCY),
      offPower: added(u16),
    }),
    begin: struct({ fractions: list(motors, u16), watched: widened, watchedInactive: added(u16) }),
    retract: struct({ bytes: u16, velocity: perMotor }),
    place: perMotor,
    store: struct({ page: added(u8), bytes: list(STORAGE_PAGE_BYTES, u8) }),
    status: struct({
      state: u8,
      cause: u8,
      inputs: widened,
      power: widened,
      relays: u8,
      bytesWritten: u16,
      bytesRead: u16,
      ticks: u16,
      touchTick: u16,
      touchSlot: added(u8),
      position: perMotor,
    }),
  };
}
