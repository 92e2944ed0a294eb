/** The N of `error:N`. */
export const ERROR = {
  /** grblHAL's. */
  homingRequired: 46,
  blocked: 79,
  expectedLetter: 1,
  badNumber: 2,
  badStatement: 3,
  negativeValue: 4,
  homingOff: 5,
  pulseTooShort: 6,
  notIdle: 8,
  locked: 9,
  softLimitsNeedHoming: 10,
  lineTooLong: 11,
  doorOpen: 13,
  jogPastTravel: 15,
  badJog: 16,
  unsupported: 20,
  modalConflict: 21,
  noFeed: 22,
  notInteger: 23,
  axisConflict: 24,
  repeatedWord: 25,
  noAxisWords: 26,
  badLineNumber: 27,
  missingWord: 28,
  badWorkSystem: 29,
  badG53: 30,
  strayAxisWords: 31,
  noAxisInPlane: 32,
  badTarget: 33,
  badRadius: 34,
  noCentre: 35,
  unusedWords: 36,
  badToolLengthAxis: 37,
  tooLarge: 38,
} as const;

/** The N of `ALARM:N`. */
export const ALARM = {
  hardLimit: 1,
  softLimit: 2,
  resetInMotion: 3,
  probeAlreadyTripped: 4,
  probeMissed: 5,
  resetInHoming: 6,
} as const;

/** A line that is answered with `error:N`, and changes nothing. */
export class Rejection extends Error {
  constructor(readonly code: number) {
    super(`error:${code}`);
  }
}

export function demand(condition: unknown, code: number): asserts condition {
  if (!condition) throw new Rejection(code);
}
