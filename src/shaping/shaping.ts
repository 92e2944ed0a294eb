import { isCoreXy, type Kinematics, peakAccelerationsOf } from '../machine/kinematics.js';
import { type Axis, axesOf, type Machine, type Resonance, withAxes } from '../machine/machine.js';
import { type AxisShaper, designShaper, RIGID } from './design.js';

/** The input shapers of a machine. */
export interface Shaping {
  /** One for each axis. */
  readonly shapers: readonly AxisShaper[];
  /** The ticks by which the tool runs behind the plan, on every axis alike. */
  readonly delay: number;
  /** The ticks for which the motors move on after the plan has come to rest. It is 0 on a rigid machine. */
  readonly duration: number;
}

type ShapedMachine = Kinematics & Pick<Machine, 'period'>;

/** Copies of a machine share their `Resonance` objects, so each shaper is designed once. */
const designs = new WeakMap<Resonance, { readonly period: number; readonly shaper: AxisShaper }>();

function shaperOf({ resonance }: Axis, period: number): AxisShaper {
  if (!resonance) return RIGID;
  const known = designs.get(resonance);
  if (known?.period === period) return known.shaper;
  const shaper = designShaper(resonance, period);
  designs.set(resonance, { period, shaper });
  return shaper;
}

export function shapingOf(machine: ShapedMachine): Shaping {
  const shapers = axesOf(machine).map((axis) => shaperOf(axis, machine.period));
  const times = shapers.flatMap(({ taps }) => taps.map(({ time }) => time));
  const delay = Math.abs(Math.min(...times));
  return { shapers, delay, duration: delay + Math.max(...times) };
}

/** For each axis, the farthest that its tool can be from the planned place in any motion within the limits, in mm. */
export const toolErrorsOf = (machine: ShapedMachine): number[] =>
  peakAccelerationsOf(machine).map((peak, axis) => shaperOf(machine.axes[axis], machine.period).compliance * peak);

/**
 * The acceleration that each axis may be planned with, if the tool is to stay within `allowed` mm of the plan. An axis
 * that needs less than an equal share keeps its limit, and leaves the rest to the others. On CoreXY, where each axis is
 * moved by both motors, the more flexible axis decides for both.
 */
export function accelerationsWithin(machine: ShapedMachine, allowed: number): number[] {
  const errors = toolErrorsOf(machine);
  let [room, most] = [allowed ** 2, Infinity];
  for (const [i, error] of errors.toSorted((a, b) => a - b).entries()) {
    const share = room / (errors.length - i);
    if (error ** 2 > share * (1 + 1e-9)) {
      most = Math.sqrt(share);
      break;
    }
    room -= error ** 2;
  }
  if (isCoreXy(machine)) errors.fill(Math.max(errors[0], errors[1]), 0, 2);
  return machine.axes.map((axis, i) => axis.maxAcceleration * Math.min(1, most / errors[i]));
}

/** The same machine with no `resonance`, whose motion is not shaped. */
export const asRigid = (machine: Machine): Machine => withAxes(machine, ({ resonance, ...axis }) => axis);
