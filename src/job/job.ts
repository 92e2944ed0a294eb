import type { ArcSegment, LineSegment, SplineSegment } from '../geometry/segment.js';
import { ORIGIN, plus, type Vec3 } from '../math/vector.js';
import type { Anchors } from './anchor.js';
import type { FeedTable } from './feed-law.js';
import type { HeightMap } from './height-map.js';
import type { Layer } from './layer.js';
import type { JobNeeds } from './needs.js';

/** The work offset, tool length and Z shifts under which a job has named a height, and the line that first did so. */
export interface NamedHeight {
  readonly workOffset: number;
  readonly toolLength: number;
  readonly heightShifts?: number;
  readonly line: number;
}

/** The coordinates in which a G-code move was given. Moves share one object until it changes. */
export interface CoordinateFrame {
  /** The work offset in force: 0 for G54. */
  readonly workOffset: number;
  /** The machine position of work zero: the work offset, G92 and the tool length together. */
  readonly origin: Vec3;
  /** The machine angle of work zero, where the machine has a rotary axis. */
  readonly rotaryOrigin?: number;
  readonly toolLength: number;
  /** What each axis of the move's end counts from, and what each axis of the origin does. A rotary axis comes fourth. */
  readonly anchors: Anchors;
  readonly originAnchors: Anchors;
  /** Missing while Z counts from the start or from a place on the machine. */
  readonly height?: NamedHeight;
  /** Whether the job has kept its start position for later, by G92, G10 L20, G28.1 or a parameter. */
  readonly keepsStart: boolean;
  /** How often the job has set its Z zero from where it stood, by G92 or G10 L20, if it has. */
  readonly heightZeroings?: number;
  /** How far it has moved that zero without regard to where it stood, by G52, G10 L2 or G92.1 to G92.3, if it has. */
  readonly heightShifts?: number;
  /**
   * The axes that are tied to the machine: last placed by G53, G28 or G30, or counted from a zero that G10 L2 gave. All
   * are, once the job has read a machine coordinate from a parameter.
   */
  readonly machineAxes: readonly boolean[];
}

/** The rotary axis's machine angles in degrees. It turns evenly along its move. */
export interface Turn {
  readonly from: number;
  readonly to: number;
}

/** What every move has. Points are machine coordinates in mm; a move starts where the one before it ended. */
interface MoveBase {
  /** The programmed feed in mm/s; Infinity for a rapid. A turn counts into the length, by its arc at the profile's radius. */
  readonly feed: number;
  /** Missing where the rotary axis stands still. Only a line or an arc has one, and a line's ends may then be one point. */
  readonly turn?: Turn;
  /** Whether G93 gave a line's duration, so that its feed depends on its length. */
  readonly isTimed?: boolean;
  /** Where a height map has bent it: by how much the job itself raises Z along it. */
  readonly flatRise?: number;
  /** Whether it is a later part of the same programmed move as the one before it, so that G61 does not stop between. */
  readonly continues?: boolean;
  /** Whether it is the way that a probe goes. It then follows the pause that stands for the probing. */
  readonly isProbe?: boolean;
  /** Whether phstep has added it, as the way down into a job. It is none of the job's cuts. */
  readonly isApproach?: boolean;
  /** The `S` value in force. */
  readonly power: number;
  /** Without it, the move was given in the work offset that was in force when the job started. */
  readonly frame?: CoordinateFrame;
}

/** With a `chordError` it stands for a part of a curve, from which it strays by at most that many mm. */
export type LineMove = LineSegment & MoveBase & { readonly chordError?: number };
export type ArcMove = ArcSegment & MoveBase;
/** With a `feedTable` it runs from rest to rest under that law, and its `feed` is the highest in the table. */
export type SplineMove = SplineSegment & MoveBase & { readonly feedTable?: FeedTable };
export type Move = LineMove | ArcMove | SplineMove;

/** G38.2 to G38.5, as programmed. */
export interface JobProbe {
  readonly from: Vec3;
  readonly to: Vec3;
  readonly feed: number;
  /** Whether it ends where contact is lost, and whether the job may go on if that contact never changes. */
  readonly isAway: boolean;
  readonly mayMiss: boolean;
  /** Whether the reading has no result for it, and takes it to trip at its end. */
  readonly isAssumed: boolean;
}

export interface ProbeResult {
  readonly hasTripped: boolean;
  /** From the programmed end to where the move ended. So it holds under a new work zero too. */
  readonly shortfall: Vec3;
}

/** Something that the machine does at rest, between two moves. */
export type MachineEvent = { readonly line: number } & (
  | { readonly kind: 'dwell'; readonly seconds: number }
  /** M5, M3 or M4, or a new `S` for a running spindle. A laser's `S` travels with the moves, and makes no event. */
  | {
      readonly kind: 'tool';
      readonly state: 'off' | 'forward' | 'reverse';
      readonly power: number;
      /** Set where neither the job nor the setup gives an `S`, so that the controller's own should hold. */
      readonly keepsPower?: true;
    }
  | { readonly kind: 'coolant'; readonly mist: boolean; readonly flood: boolean }
  /** M0, M1, M6, or a probing move: a plan is good only up to here. */
  | {
      readonly kind: 'pause';
      readonly reason: 'stop' | 'optional' | 'tool-change' | 'probe';
      readonly tool?: number;
      /** What the job has to say here, by `(MSG, …)`, and how it describes the tool. */
      readonly message?: string;
      readonly toolComment?: string;
      readonly probe?: JobProbe;
      readonly frame?: CoordinateFrame;
    }
);

/** How the corners of the following moves are taken: G61 stops at each, and G64 rounds them. */
export interface Blending {
  readonly kind: 'blending';
  readonly line: number;
  readonly exactStop: boolean;
  /** G64's `P` in mm; without it the profile's tolerance holds. */
  readonly tolerance?: number;
  /** Whether input shaping is switched off, so that the frame rings. */
  readonly unshaped?: boolean;
}

/** Cutter compensation in the XY plane for the following moves: G40, G41 or G42. */
export interface Compensation {
  readonly kind: 'compensation';
  readonly line: number;
  /** The cutter's radius in mm: positive to the right of travel, negative to the left, and 0 for off. */
  readonly offset: number;
}

export type Instruction = Move | MachineEvent | Blending | Compensation;

/** The rotary axis's part of a `Setup`, in degrees. */
export interface RotarySetup {
  readonly position: number;
  readonly workOffsets: readonly number[];
  readonly g92: number;
  readonly g28: number;
  readonly g30: number;
}

/** Where the machine stands when a job starts, in machine coordinates. */
export interface Setup {
  readonly position: Vec3;
  /** The origins of G54 to G59.3, or of as many of them as the controller keeps. */
  readonly workOffsets: readonly Vec3[];
  /** Which of them is in force: 0 for G54. */
  readonly activeOffset: number;
  readonly g92: Vec3;
  readonly toolLength: number;
  readonly g28: Vec3;
  readonly g30: Vec3;
  /** Without it, a rotary axis and all its offsets are at zero. */
  readonly rotary?: RotarySetup;
  /** The `S` value that the controller has, which holds for a spindle until the job gives one. */
  readonly power?: number;
  /** The most changes of a laser's power in a second, where the connected controller takes fewer than its kind usually does. */
  readonly pixelRate?: number;
  /** What the job's probing moves have found so far, in their order. */
  readonly probes?: readonly ProbeResult[];
}

export type JobOffsets = Pick<Setup, 'workOffsets' | 'activeOffset' | 'g92' | 'toolLength'> & {
  readonly rotary?: Pick<RotarySetup, 'workOffsets' | 'g92'>;
};

/** The machine position of work zero: the work offset in force, G92 and the tool length together. */
export const workZeroOf = ({ workOffsets, activeOffset, g92, toolLength }: JobOffsets): Vec3 =>
  plus(plus(workOffsets[activeOffset], g92), [0, 0, toolLength]);

/** At rest at the origin with every offset zero: how a job starts offline. */
export const OFFLINE_SETUP: Setup = {
  position: ORIGIN,
  workOffsets: Array.from({ length: 9 }, () => ORIGIN),
  activeOffset: 0,
  g92: ORIGIN,
  toolLength: 0,
  g28: ORIGIN,
  g30: ORIGIN,
};

/** A job that can be read any number of times, each time as a stream. */
export interface Job {
  /** The file name that refusals cite. */
  readonly name: string;
  /** Reads the job from its start, and throws a `Refusal` at its first fault. Offline, `setup` is all zeros. */
  instructions(setup?: Setup): Iterable<Instruction>;
  /** What the latest reading has found so far, each as `file:line: text`. */
  readonly warnings: readonly string[];
  /** The share of the file that the latest reading has passed, from 0 to 1. */
  readonly progress: number;
  /** The colours and named layers of an SVG or a DXF file, with their settings. */
  readonly layers?: readonly Layer[];
  /** The map that its moves follow, and whether they follow any: an exported job has that in its lines. */
  readonly heightMap?: HeightMap;
  readonly isLevelled?: boolean;
  /** Where it is laid round a cylinder: that one's radius, and 1 if the rotary turns forward as Y grows, or else −1. */
  readonly wrapped?: { readonly radius: number; readonly sign: number };
  /** Whether the latest reading has called a subroutine, so that its lines did not come in their order. */
  readonly hasCalls?: boolean;
  /** What the job asks of the machine, as far as the latest reading has found. Its `$H` is known before any. */
  readonly needs?: JobNeeds;
  /** The offsets as the latest reading of G-code has left them. */
  readonly offsets?: JobOffsets;
  /** Set by a reading that finds the job fit to look at but not to run, as a slicer's is. */
  readonly unrunnable?: { readonly line: number; readonly reason: string };
}

export function isMove(instruction: Instruction): instruction is Move {
  return instruction.kind === 'line' || instruction.kind === 'arc' || instruction.kind === 'spline';
}
