import type { ControllerName } from './controllers.js';
import type { Servo } from './servo.js';

/** One way in which a frame rings: a mass on a spring and a damper. */
export interface Mode {
  /** The undamped natural frequency in Hz. */
  readonly frequency: number;
  /** The share of critical damping. */
  readonly damping: number;
}

export const SHAPER_NAMES = ['none', 'zv', 'mzv', 'ei'] as const;
export type ShaperName = (typeof SHAPER_NAMES)[number];

/** How the tool hangs on an axis's motor. */
export interface Resonance {
  /** One or two, in series. */
  readonly modes: readonly Mode[];
  /** The share by which each true frequency may differ from the stated one. */
  readonly uncertainty: number;
  /** The input shaper that the profile asks for. Without it phstep chooses. */
  readonly shaper?: ShaperName;
}

/** One linear axis, in mm and seconds. */
export interface Axis {
  readonly stepsPerMm: number;
  readonly maxVelocity: number;
  readonly maxAcceleration: number;
  readonly maxJerk: number;
  /** The lowest and highest machine coordinate, where the profile states them. */
  readonly travel?: readonly [number, number];
  /** For phstep's firmware: whether the motor turns the other way. */
  readonly invert?: boolean;
  /** For phstep's firmware: the end that has the homing switch. */
  readonly home?: 'min' | 'max';
  /** Missing where the axis is taken to be rigid. */
  readonly resonance?: Resonance;
}

/** The rotary axis A, which turns the work about a line along X. In degrees and seconds. */
export interface RotaryAxis {
  readonly stepsPerDegree: number;
  readonly maxVelocity: number;
  readonly maxAcceleration: number;
  readonly maxJerk: number;
  /** The distance from the axis, in mm, at which the tolerance holds. */
  readonly radius: number;
  /** The lowest and highest machine angle. Without it the axis turns without end. */
  readonly travel?: readonly [number, number];
}

export interface Tool {
  readonly kind: 'laser' | 'spindle' | 'pen';
  /** The `S` value that means full power or full speed. */
  readonly maxPower: number;
  /** The share by which a pixel's power may be changed, to join it to its neighbours where the controller sets the pace. */
  readonly powerTolerance?: number;
  /** How far a laser's rapids between two cuts may stray from the programmed path, where that is more than the tolerance. */
  readonly rapidTolerance?: number;
  /** The work height at which a spindle or a pen travels between cuts. */
  readonly safeHeight: number;
  /** How long a spindle takes to reach its speed. */
  readonly spinUp: number;
  /** For phstep's firmware: the frequency of the tool's PWM, in Hz. */
  readonly pwmFrequency?: number;
  /** For a pen that a servo lifts, and not Z. */
  readonly servo?: Servo;
}

/** Whether the tool leaves the work by rising in Z. A laser travels dark instead, and a servo lifts its own pen. */
export const liftsByZ = ({ kind, servo }: Tool): boolean => kind !== 'laser' && !servo;

/** An entry of the tool table, which `T`, `D` and `H` words name by number. */
export interface Cutter {
  readonly diameter?: number;
  readonly length?: number;
}

/** A switch that is fixed to the table and wired to the probe's input. Places are machine coordinates. */
export interface ToolSensor {
  /** Where the search starts: above the sensor, and high enough for the longest tool. */
  readonly position: readonly [number, number, number];
  /** How far down it goes at most, and how fast in mm/s. */
  readonly depth: number;
  readonly feed: number;
  /** The X and Y at which tools are changed. */
  readonly changePosition: readonly [number, number];
}

/** A checked machine profile, in mm and seconds. */
export interface Machine {
  readonly name: string;
  readonly controller: ControllerName;
  /** The most that motion may stray from the programmed path, all causes together. */
  readonly tolerance: number;
  /** The interpolator's fixed step. */
  readonly period: number;
  readonly tool: Tool;
  readonly cutters: Readonly<Record<number, Cutter>>;
  readonly toolSensor?: ToolSensor;
  /** The G-code file of each macro, by its name. */
  readonly macros?: Readonly<Record<string, string>>;
  readonly link: {
    readonly baud: number;
    /** The most `G1` lines that a G-code controller is sent in a second. */
    readonly linesPerSecond: number;
    /** The most changes of a laser's power that the controller takes in a second. Without it, as its kind usually does. */
    readonly pixelsPerSecond?: number;
    /** The lines that a G-code controller looks ahead. Without it, as its kind usually does. */
    readonly plannerBlocks?: number;
  };
  /** For phstep's firmware: the switches that open when they act. */
  readonly normallyClosed?: readonly ('limits' | 'probe' | 'stop')[];
  /** With `corexy`, the first entry of `axes` describes the motor that moves by x + y, and the second x − y. */
  readonly kinematics?: 'corexy';
  readonly axes: readonly [Axis, Axis, Axis];
  readonly rotary?: RotaryAxis;
  /**
   * In place of `rotary`, where the rotary is plugged into Y's driver: its radius, the mm of Y that turn it by a degree,
   * and the share of the profile's tolerance that `tolerance` is, so that it holds at that radius.
   */
  readonly rotaryOnY?: { readonly radius: number; readonly yPerDegree: number; readonly toleranceShare: number };
}

/** The shortest period that a profile may give. */
export const LEAST_PERIOD = 0.0001;

/** The damping of a mode whose profile gives none. */
export const USUAL_DAMPING = 0.1;

/** The lowest and highest frequency of a mode, in Hz. */
export const RESONANCE_RANGE = [5, 500] as const;

/** The least and greatest radius of a rotary axis, in mm. */
export const RADIUS_RANGE = [0.1, 10_000] as const;

export const AXIS_NAMES = ['x', 'y', 'z'] as const;

/** The place of A among a machine's axes, after X, Y and Z. */
export const ROTARY_AXIS = AXIS_NAMES.length;

export const axisNamesOf = ({ rotary }: Pick<Machine, 'rotary'>): readonly ('x' | 'y' | 'z' | 'a')[] =>
  rotary ? [...AXIS_NAMES, 'a'] : AXIS_NAMES;

/** X, Y, Z and any rotary axis, whose entry has degrees in place of mm. */
export function axesOf({ axes, rotary }: Pick<Machine, 'axes' | 'rotary'>): readonly Axis[] {
  if (!rotary) return axes;
  const { stepsPerDegree, radius, ...limits } = rotary;
  return [...axes, { stepsPerMm: stepsPerDegree, ...limits }];
}

/** The length of an arc of one degree. */
export const mmPerDegree = ({ radius }: Pick<RotaryAxis, 'radius'>): number => (radius * Math.PI) / 180;

/** The mm that a degree of A counts for in a move's length: 0 on a machine that has no A. */
export const turnScaleOf = ({ rotary }: Pick<Machine, 'rotary'>): number => (rotary ? mmPerDegree(rotary) : 0);

export const withAxes = (machine: Machine, change: (axis: Axis, index: number) => Axis): Machine => ({
  ...machine,
  axes: machine.axes.map(change) as [Axis, Axis, Axis],
});
