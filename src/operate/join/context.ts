import type { ProbeResult, Setup } from '../../job/job.js';
import { type Machine, ROTARY_AXIS } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { type Place, placeOf, pointOf, shifted } from '../axes.js';

/** The machine's position and offsets. */
export interface MachineContext {
  readonly machine: Machine;
  readonly setup: Setup;
  /** The machine position of work zero, and the top of the Z travel if the machine is homed, or whether it could be. */
  readonly workZero: Vec3;
  readonly top?: number;
  readonly isUnhomed?: boolean;
  /** The machine Z that clears the work of a run that was stopped, which may be higher than this job shows. */
  readonly overStopped?: number;
}

/** The same, and what is known of the job's earlier run. */
export interface JoinContext extends MachineContext {
  /** The work position from which the job was started, and the axes on which that is unknown and only assumed. */
  readonly start: Place;
  readonly unknownStart: readonly number[];
  /** The Z of each work offset when the job began and when it last went on to cut, and the offsets zeroed since. */
  readonly firstOffsets: readonly number[];
  readonly lastOffsets: readonly number[];
  readonly rezeroed?: ReadonlySet<number>;
  /** What the job's probing moves have found so far. */
  readonly probes: readonly ProbeResult[];
  /** Whether the machine still stands where the job left it, under the same zero. */
  readonly isOnPath: boolean;
}

type Offsets = Pick<Setup, 'activeOffset'> & { readonly rotary?: { workOffsets: readonly number[]; g92: number } };

/** The machine position of work zero on all four axes. */
export const withRotaryZero = (workZero: Vec3, { rotary, activeOffset }: Offsets): Place => [
  ...workZero,
  rotary ? (rotary.workOffsets[activeOffset] ?? 0) + rotary.g92 : 0,
];

export const zeroOf = ({ workZero, setup }: MachineContext): Place => withRotaryZero(workZero, setup);

/** Where the machine stands, in work coordinates. */
export const workPlaceOf = (context: MachineContext): Place => shifted(placeOf(context.setup), zeroOf(context), -1);

/** The setup with the machine at another place. */
export const setupAt = (setup: Setup, place: Place): Setup => ({
  ...setup,
  position: pointOf(place),
  ...(setup.rotary && { rotary: { ...setup.rotary, position: place[ROTARY_AXIS] } }),
});

export const offsetHeightsOf = ({ workOffsets }: Pick<Setup, 'workOffsets'>): number[] =>
  workOffsets.map(([, , z]) => z);

/** For a job that starts where the machine stands. */
export function freshContext(now: MachineContext): JoinContext {
  const heights = offsetHeightsOf(now.setup);
  const start = workPlaceOf(now);
  return { ...now, start, unknownStart: [], firstOffsets: heights, lastOffsets: heights, probes: [], isOnPath: true };
}
