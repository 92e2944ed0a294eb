// What a board says of itself, and so which version and which sizes the rest of the protocol has.
import { i32, list, struct, u8, u16, unpack, type ValueOf } from './layout.js';

const PWM_CHOICES = 8;

/** The payload of an `identity` from version 2 on. */
export const IDENTITY = struct({
  version: u8,
  /** Every list of the protocol has an item for each. */
  motors: u8,
  /** In µs. */
  shortestTick: u16,
  longestTick: u16,
  /** Steps a second on each motor. */
  stepRate: i32,
  queueBytes: u16,
  maxPayload: u8,
  fullPower: u16,
  /** The equal parts of a tick at whose starts the power can change. */
  slots: u8,
  /** The most changes of power in one tick. */
  maxEdges: u8,
  storagePages: u8,
  /** In Hz, filled up with zeros. A board that lists none gives any. */
  pwmFrequencies: list(PWM_CHOICES, u16),
});

export type BoardCapabilities = ValueOf<typeof IDENTITY>;

/** The image in hardware/uno. */
export const UNO: BoardCapabilities = {
  version: 2,
  motors: 3,
  shortestTick: 1000,
  longestTick: 1000,
  stepRate: 64_000,
  queueBytes: 1248,
  maxPayload: 56,
  fullPower: 255,
  slots: 64,
  maxEdges: 6,
  storagePages: 4,
  pwmFrequencies: [62_500, 7813, 1953, 977, 488, 244, 61, 0],
};

export const NEWEST_VERSION = 2;
export const STORAGE_PAGE_BYTES = 28;
/** In Hz: the one PWM frequency of version 1, which is Grbl's too. */
export const GRBL_PWM_FREQUENCY = 977;

const IDENTITY_1 = struct({ version: u8, queueBytes: u16, storage: list(STORAGE_PAGE_BYTES, u8) });

/**
 * Undefined for a version that is not known. Version 1 states little, since only the Uno ran it, and its identity
 * holds the one page of its storage. From version 2 on, fields beyond the known ones are ignored.
 */
export function readIdentity(
  payload: Uint8Array,
): { board: BoardCapabilities; storage?: readonly number[] } | undefined {
  const first = payload[0] === 1 && unpack(IDENTITY_1, payload);
  if (first) {
    const { storage, ...stated } = first;
    const limits = { slots: 1, maxEdges: 1, storagePages: 1, pwmFrequencies: [GRBL_PWM_FREQUENCY] };
    return { board: { ...UNO, ...limits, ...stated }, storage };
  }
  const board = payload[0] === NEWEST_VERSION && unpack(IDENTITY, payload.subarray(0, IDENTITY.size));
  return board ? { board } : undefined;
}
