/** What a job may ask for. Each lies far above real files, and keeps a broken one from taking all time or memory. */
export const LIMITS = {
  /** Bytes in one line of G-code. */
  lineLength: 1_000_000,
  /** Levels of brackets in an expression, and of calls, loops and conditions in a program. */
  nesting: 100,
  /** Steps of work beyond reading the file once: a line that is read again, or a move of a drill cycle. */
  steps: 2_000_000,
  /** Moves of one drill cycle line. */
  expansion: 100_000,
  /** Control points of one NURBS curve. */
  controlPoints: 10_000,
  /** Named parameters, and subroutines. */
  names: 10_000,
  /** Full turns of one arc. */
  turns: 10_000,
  /** The order of a NURBS curve. */
  splineOrder: 16,
  /** Distance from the machine's origin along each axis, in mm. */
  coordinate: 1_000_000,
  /** The angle of a rotary axis, in degrees. */
  angle: 100_000_000,
  /** The time of a job at its programmed feeds, in seconds. */
  duration: 30 * 24 * 3600,
} as const;

/** A whole number as messages print it. `toLocaleString` would take longer to load than a small job takes to plan. */
export const spell = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');
