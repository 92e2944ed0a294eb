/** What one kind of controller can do. Code asks this table, and never tests a controller's name. */
export interface Capabilities {
  readonly title: string;
  /** What it is sent: lines of Grbl's G-code, or phstep's binary frames. */
  readonly protocol: 'gcode' | 'frames';
  /** The sizes of its receive buffer and its planner, where it does not state them. Too many blocks do no harm. */
  readonly receiveBytes: number;
  readonly plannerBlocks: number;
  /** The planner blocks of its default build. */
  readonly usualPlannerBlocks: number;
  /** The changes of laser power a second that its usual board takes. */
  readonly pixelRate: number;
  /** The steps a second that its usual board can give, where that is a limit in practice. */
  readonly stepRate?: number;
  /**
   * Where homing puts the travel: below zero; the same, less the pull-off if hard limits are on; from each switch, so
   * above zero on an axis that homes downwards; or at a place that the settings do not list.
   */
  readonly travel: 'negative' | 'within-pull-off' | 'from-switch' | 'unlisted';
  /** Whether its status goes on giving the last `S` when the tool is off. */
  readonly reportsIdleSpeed?: boolean;
  /** Whether `F` on CoreXY is the speed along the motors' travel, which in X and Y is √2 times the tool's. */
  readonly feedIsOfMotors?: boolean;
  /** Whether a setting can leave A out of the length that `F` refers to. A line that moves A and more goes under G93. */
  readonly offersRotaryFix?: boolean;
  /** Where it states whether it is set up for CoreXY: by the option `C` in `$I`, or in its configuration. */
  readonly coreXySign?: 'option' | 'configuration';
  /** The first version that lists its axes' settings. */
  readonly oldestVersion?: string;
}

/** What Grbl's 32-bit ports are reported to burn. It was not measured here. */
export const PIXEL_RATE_32_BIT = 2500;

/** The most by which single precision changes a coordinate between a line's text and its steps, as a share of it. */
export const FLOAT_ERROR = 4e-7;

const GCODE = { protocol: 'gcode' } as const;
const TABLE = {
  grbl: {
    ...GCODE,
    title: 'Grbl',
    receiveBytes: 128,
    plannerBlocks: 36,
    usualPlannerBlocks: 15,
    pixelRate: 400,
    travel: 'negative',
    stepRate: 30_000,
    feedIsOfMotors: true,
    coreXySign: 'option',
  },
  grbl_esp32: {
    ...GCODE,
    title: 'Grbl_Esp32',
    receiveBytes: 128,
    plannerBlocks: 36,
    usualPlannerBlocks: 16,
    pixelRate: PIXEL_RATE_32_BIT,
    travel: 'from-switch',
  },
  grblhal: {
    ...GCODE,
    title: 'grblHAL',
    receiveBytes: 1024,
    plannerBlocks: 100,
    usualPlannerBlocks: 100,
    pixelRate: PIXEL_RATE_32_BIT,
    travel: 'within-pull-off',
    offersRotaryFix: true,
    coreXySign: 'option',
  },
  fluidnc: {
    ...GCODE,
    title: 'FluidNC',
    receiveBytes: 256,
    plannerBlocks: 120,
    usualPlannerBlocks: 16,
    pixelRate: PIXEL_RATE_32_BIT,
    travel: 'unlisted',
    reportsIdleSpeed: true,
    coreXySign: 'configuration',
    oldestVersion: '3.7.15',
  },
  phstep: {
    title: 'phstep',
    protocol: 'frames',
    receiveBytes: 0,
    plannerBlocks: 0,
    usualPlannerBlocks: 0,
    pixelRate: 3000,
    travel: 'unlisted',
  },
} as const;

export type ControllerName = keyof typeof TABLE;

export const CONTROLLERS: Readonly<Record<ControllerName, Capabilities>> = TABLE;
