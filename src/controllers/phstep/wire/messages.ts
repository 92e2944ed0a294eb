// The numbers and layouts of docs/protocol.md, which hardware/uno/protocol.h has for the firmware.
import { i32, list, struct, u8, u16, type ValueOf } from './layout.js';

export const VERSION = 1;
export const BAUD = 115_200;
/** Seconds. A velocity is the distance of one tick. */
export const TICK = 0.001;
/** Distances count this many to the step. */
export const STEP = 65_536;
export const TOP_SPEED = 64 * STEP;
export const FULL_POWER = 255;
export const NOTE_BYTES = 28;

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

export const REPLY = { identity: 0x80, status: 0x81 } as const;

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

/** The limit switch of axis i is bit i. */
export const INPUT = { limits: 7, probe: 8, stop: 16, hold: 32, resume: 64 } as const;
export const RELAY = { reverse: 1, flood: 2, mist: 4 } as const;

export const POSITION = list(3, i32);
export const SETTINGS = struct({
  axes: list(3, struct({ speed: i32, change: i32, braking: i32 })),
  invertedAxes: u8,
  invertedInputs: u8,
});
export const BEGINNING = struct({ fraction: list(3, u16), watched: u8 });
export const RETRACTION = struct({ bytes: u16, velocity: list(3, i32) });
export const IDENTITY = struct({ version: u8, queueBytes: u16, note: list(NOTE_BYTES, u8) });
export const STATUS = struct({
  state: u8,
  cause: u8,
  inputs: u8,
  power: u8,
  relays: u8,
  bytesWritten: u16,
  bytesRead: u16,
  ticks: u16,
  touchTick: u16,
  position: POSITION,
});

export type BoardSettings = ValueOf<typeof SETTINGS>;
export type Identity = ValueOf<typeof IDENTITY>;
export type BoardStatus = ValueOf<typeof STATUS>;
