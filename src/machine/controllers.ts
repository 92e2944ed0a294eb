/** What one kind of controller can do. Code asks this table, and never tests a controller's name. */
export interface Capabilities {
  readonly title: string;
  /** What it is sent: lines of Grbl's G-code, or phstep's binary frames. */
  readonly protocol: 'gcode' | 'frames';
  /** The sizes of its receive buffer and its planner, where it does not state them. Too many blocks do no harm. */
  readonly receiveBytes: number;
  readonly plannerBlocks: number;
  /** Whether it can always brake within what it has buffered, however short the lines are. */
  readonly longLookAhead: boolean;
  /** The steps a second that its usual board can give, where that is a limit in practice. */
  readonly stepRate?: number;
  /** Where homing puts the travel: below zero, or at a place that `$$` does not list. */
  readonly travel: 'negative' | 'unlisted';
  /** Whether it may hold back an `ok` until a spindle or a pump has started. */
  readonly waitsForSpindle?: boolean;
}

const GCODE = { protocol: 'gcode', longLookAhead: false, travel: 'negative' } as const;
const TABLE = {
  grbl: { ...GCODE, title: 'Grbl', receiveBytes: 128, plannerBlocks: 36, stepRate: 30_000 },
  grblhal: {
    ...GCODE,
    title: 'grblHAL',
    receiveBytes: 1024,
    plannerBlocks: 100,
    longLookAhead: true,
    waitsForSpindle: true,
  },
  fluidnc: {
    ...GCODE,
    title: 'FluidNC',
    receiveBytes: 256,
    plannerBlocks: 120,
    travel: 'unlisted',
    waitsForSpindle: true,
  },
  phstep: {
    title: 'phstep',
    protocol: 'frames',
    receiveBytes: 0,
    plannerBlocks: 0,
    longLookAhead: true,
    travel: 'unlisted',
  },
} as const;

export type ControllerName = keyof typeof TABLE;

export const CONTROLLERS: Readonly<Record<ControllerName, Capabilities>> = TABLE;
