/** The modal groups of RS274/NGC, one bit to each. A line may hold one code from each group. */
export const MOTION = 1 << 0;
export const NON_MODAL = 1 << 1;
export const PLANE = 1 << 2;
export const DISTANCE = 1 << 3;
export const ARC_DISTANCE = 1 << 4;
export const FEED_MODE = 1 << 5;
export const UNITS = 1 << 6;
export const COMPENSATION = 1 << 7;
export const TOOL_LENGTH = 1 << 8;
export const RETRACT = 1 << 9;
export const WORK_OFFSET = 1 << 10;
export const BLENDING = 1 << 11;
export const STOP = 1 << 12;
export const TOOL_CHANGE = 1 << 13;
export const SPINDLE = 1 << 14;
export const COOLANT = 1 << 15;
/** Codes that change nothing here. They never conflict. */
export const ALWAYS = 1 << 16;
/** Mach3's G70 and G71, which say the units again. */
export const UNITS_AGAIN = 1 << 17;
/** Mach3's G50, which ends scaling. */
export const UNSCALED = 1 << 18;

export const PROBES: readonly number[] = [38.2, 38.3, 38.4, 38.5];
const CYCLES: readonly number[] = [73, 81, 82, 83, 85, 89];
export const WORK_OFFSETS: readonly number[] = [54, 55, 56, 57, 58, 59, 59.1, 59.2, 59.3];

const table = (...rows: [group: number, codes: readonly number[]][]): ReadonlyMap<number, number> =>
  new Map(rows.flatMap(([group, codes]) => codes.map((code) => [code, group] as const)));

/** The group of every supported G code. */
export const G_CODES = table(
  [MOTION, [0, 1, 2, 3, 5, 5.1, 5.2, 5.3, 80, ...PROBES, ...CYCLES]],
  [NON_MODAL, [4, 10, 28, 28.1, 30, 30.1, 52, 53, 92, 92.1, 92.2, 92.3]],
  [PLANE, [17, 18, 19]],
  [DISTANCE, [90, 91]],
  [ARC_DISTANCE, [90.1, 91.1]],
  [FEED_MODE, [93, 94]],
  [UNITS, [20, 21]],
  [COMPENSATION, [40, 41, 41.1, 42, 42.1]],
  [TOOL_LENGTH, [43, 43.1, 49]],
  [RETRACT, [98, 99]],
  [WORK_OFFSET, WORK_OFFSETS],
  [BLENDING, [61, 61.1, 64]],
  [ALWAYS, [8, 15, 69, 97]],
  [UNITS_AGAIN, [70, 71]],
  [UNSCALED, [50]],
);

/** The group of every supported M code. */
export const M_CODES = table(
  [STOP, [0, 1, 2, 30]],
  [TOOL_CHANGE, [6]],
  [SPINDLE, [3, 4, 5]],
  [COOLANT, [7, 8, 9]],
  [ALWAYS, [48, 49]],
);

const ADVICE: readonly [codes: RegExp, advice: string][] = [
  [/^G(33|33\.1|74|76|84|95|96)$/, 'it needs an encoder on the spindle. Mill the thread, or use a feed per minute'],
  [/^G31$/, 'probe with G38.2, and read the result from #5061 to #5063'],
  [/^G(51|68)$/, 'scale or rotate the job in the CAM program'],
  [/^G50$/, "with words beside it, it is a lathe's code. Export the job for a mill"],
  [/^G7[01]$/, 'its meaning differs between controllers. For inches write G20, and for mm G21'],
  [/^M(97|98|99)$/, 'write the subroutine with O-words, or turn subprograms off in the CAM program'],
];

export function whyUnsupported(code: string): string {
  const advice = ADVICE.find(([codes]) => codes.test(code))?.[1];
  return `${code} is not supported: ${advice ?? 'remove it, or export the job for Grbl or LinuxCNC'}.`;
}
