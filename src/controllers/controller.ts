import type { EventEmitter } from 'node:events';
import type { Setup } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import type { Vec4 } from '../math/vector4.js';
import type { Motion } from '../runtime/setpoints.js';

/** `holding` still brakes, and `held` is at rest. `door` is a hold by the safety door. */
export type MachineState = 'idle' | 'run' | 'jog' | 'home' | 'holding' | 'held' | 'door' | 'alarm' | 'sleep' | 'check';

/** What a controller last said of itself, in mm and seconds. */
export interface Status {
  readonly state: MachineState;
  /** Machine coordinates. */
  readonly position: Vec3;
  /** The work position is `position` less this. */
  readonly workOffset: Vec3;
  /** The same two for the rotary axis A, in degrees, where the controller has one. */
  readonly rotary?: { readonly position: number; readonly workOffset: number };
  /** The work offset in force, from `G54` on. Missing while the controller has been too busy to be asked. */
  readonly workSystem?: string;
  /** The present speed in mm/s. */
  readonly feed: number;
  /** The tool's present `S` value; 0 when it is off. */
  readonly power: number;
  /** The feed override; 1 is the planned feed. */
  readonly override: number;
  /** The switches that are triggered now, such as `x limit` or `probe`. */
  readonly inputs: readonly string[];
}

/** How far the motors have really come in a run, which is less than what has been sent. */
export interface Progress {
  /** The source line. Everything before it is done. */
  readonly line: number;
  /** The planned time of that place, in seconds. */
  readonly time: number;
  /** The planned seconds of motion that have been sent beyond it. */
  readonly buffered: number;
}

/** What a controller has been told of one axis, in mm and seconds. */
export interface AxisSettings {
  readonly stepsPerMm: number;
  readonly maxVelocity: number;
  readonly maxAcceleration: number;
  /** The machine coordinates that it can reach, where it has a home to count them from. */
  readonly travel?: readonly [number, number];
  /** By how much the controller has narrowed `travel` at an end, to stay clear of a limit switch. */
  readonly switchClearance?: number;
}

/** The controller's own settings. What it leaves to the host is missing. */
export interface Settings {
  readonly controller: Machine['controller'];
  readonly axes?: readonly [AxisSettings, AxisSettings, AxisSettings];
  /** The rotary axis A, with degrees in place of mm. */
  readonly rotary?: AxisSettings;
  /** Undefined where it does not say. On CoreXY the first two of `axes` hold the motors' steps and limits. */
  readonly kinematics?: 'cartesian' | 'corexy';
  /** Whether it raises an alarm at a move that would leave the travel. */
  readonly softLimits?: boolean;
  /** Undefined where the controller does not say what tool it drives. */
  readonly laserMode?: boolean;
  /** The `S` value of full power. */
  readonly maxPower?: number;
  /** Whether it understands M7. */
  readonly mist?: boolean;
  /** The room in mm that its planner takes to keep speed through a joint. */
  readonly junctionDeviation?: number;
  /** The size of its planner, where it has stated that. */
  readonly plannerBlocks?: number;
  /** What `$$` lists, by number and in the controller's own units. */
  readonly numbered?: ReadonlyMap<number, number>;
}

/** Some of the coordinates: X, Y and Z in mm, and A in degrees. */
export interface Coordinates {
  readonly x?: number;
  readonly y?: number;
  readonly z?: number;
  readonly a?: number;
}

/** One of a job's own lines of G-code. */
export interface ProgramLine {
  readonly text: string;
  readonly line: number;
  /** The polyline along which it moves the machine, in machine coordinates and without its start. A comes fourth. */
  readonly path: readonly (Vec3 | Vec4)[];
}

/** A straight move that ends where the probe's contact changes. */
export interface ProbeMove {
  /** Where it ends at the latest, in machine coordinates. */
  readonly to: Vec3;
  /** In mm/s. */
  readonly feed: number;
  /** Whether it starts in contact and ends where that is lost, as G38.4 does. */
  readonly isAway?: boolean;
}

export interface ControllerEvents {
  /** A few times a second, for as long as the link is open. */
  status: [Status];
  /** With each status of a run, and once more when the run has ended in any way. */
  progress: [Progress];
  /** Something that the controller or its driver has to say, in words. */
  message: [string];
  /** The link is gone for good. */
  lost: [Error];
}

/**
 * A machine, real or modelled. A driver takes all its time from its `Transport`.
 *
 * One operation that returns a promise runs at a time. It rejects with a `MachineFault`, or with the reason of its
 * `signal`. Before a moving operation rejects, it brings the machine to rest and turns the tool off, keeping the
 * position if the fault allows.
 */
export interface Controller extends EventEmitter<ControllerEvents> {
  /** Its name and version. */
  readonly firmware: string;
  /** Whether it has restarted and lost its position, as the link opened or since its last home, zero or run. */
  readonly restarted: boolean;
  /** The latest status. It is fresh when an operation has just ended. */
  readonly status: Status;

  settings(): Promise<Settings>;
  /** Its position and offsets, for a job to start from. */
  setup(): Promise<Setup>;

  /**
   * Follows motion that starts at the present position, and resolves once the machine rests at its end with tool and
   * coolant off. At a `pause` it only comes to rest: a caller who wants to wait ends the stream there.
   * A controller that reads G-code can be given the `program` that the motion was planned from, to send that instead.
   */
  run(
    motion: AsyncIterable<Motion> | Iterable<Motion>,
    signal?: AbortSignal,
    program?: Iterable<ProgramLine>,
  ): Promise<void>;
  /** Brakes along the path. A laser goes off, and a spindle keeps turning. */
  hold(): void;
  resume(): void;
  /** Scales the feed of a run, from 0.1 to 2, as far as the axes allow. */
  override(factor: number): void;

  /**
   * Moves straight to a machine position at `feed` mm/s with the tool off. An abort brakes, and is no error. With an
   * `angle`, A turns to that machine angle on the way, and counts into the length by its arc at the profile's radius.
   */
  jog(to: Vec3, feed: number, signal?: AbortSignal, angle?: number): Promise<void>;
  home(signal?: AbortSignal): Promise<void>;
  /**
   * Probes with the tool off, and brakes beyond the place where the contact changed. Gives that place, or undefined if
   * the move came to its end. A contact that has changed before the start is a fault.
   */
  probe(move: ProbeMove, signal?: AbortSignal): Promise<Vec3 | undefined>;
  /** Shifts the work origin in force, for good, so that the present position has these work coordinates. */
  zero(work: Coordinates): Promise<void>;
  /** Stores the machine position of a work offset's origin. `index` is 0 for G54, and one that `setup` lists. */
  setWorkOffset(index: number, origin: Coordinates): Promise<void>;
  /** Clears an alarm, or drops what an earlier host left on hold, and moves nothing. */
  unlock(): Promise<void>;
  /** Sends one line in the controller's own language, waits for the motion that it causes, and gives the answer. */
  send(line: string, signal?: AbortSignal): Promise<string[]>;

  /** Stops what is under way, and closes the transport. */
  close(): Promise<void>;
}
