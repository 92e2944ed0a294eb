import { limitsOfAxis, positionAt, stepsAt } from '../../machine/kinematics.js';
import { AXIS_NAMES, type Axis, type Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { MachineFault } from '../transport.js';
import type { Session } from './session.js';
import { pack } from './wire/layout.js';
import { COMMAND } from './wire/messages.js';

/** Moves one axis to a coordinate, and gives its coordinate at the moment when a watched input ended the move. */
export type AxisMove = (axis: number, to: number, feed: number, watched?: number) => Promise<Vec3 | undefined>;

/** How far home is from its switch, in mm. */
export const PULL_OFF = 1;
/** mm: how far the search may brake beyond the switch, and its length where no travel is stated. */
const [OVERRUN, LONGEST_SEARCH] = [0.5, 1000];
/** mm/s. */
const [SEARCH_FEED, LOCATING_FEED] = [25, 1];
/** Z first, to lift the tool clear. */
const ORDER = [2, 0, 1];

const towardsHome = ({ home }: Axis): number => (home === 'max' ? 1 : -1);

/** Homes each axis that has a switch. Unless all of them succeed, the board is left locked. */
export async function homeAxes(session: Session, move: AxisMove): Promise<void> {
  const axes = ORDER.filter((axis) => session.machine.axes[axis].home);
  if (axes.length === 0) {
    throw new MachineFault('The profile names no homing switch. Add home = "min" or "max" to each axis that has one.');
  }
  await session.command(COMMAND.homing);
  try {
    for (const axis of axes) await homeAxis(session, axis, move);
    const steps = Object.assign([...session.status.position], stepsAtHome(session.machine, session.position));
    await session.command(COMMAND.place, pack(session.identity.payloads.place, steps));
  } catch (error) {
    if (session.isOpen) await session.command(COMMAND.lock);
    throw error;
  }
  await session.command(COMMAND.unlock);
}

async function homeAxis(session: Session, axis: number, move: AxisMove): Promise<void> {
  const { machine } = session;
  const { travel } = machine.axes[axis];
  const [towards, limit] = [towardsHome(machine.axes[axis]), 1 << axis];
  const feed = Math.min(SEARCH_FEED, Math.sqrt(2 * limitsOfAxis(machine, axis).maxAcceleration * OVERRUN));
  const fault = (text: string): MachineFault =>
    new MachineFault(`The ${AXIS_NAMES[axis]} limit switch ${text}`, { positionLost: true });

  const leave = async (from: number): Promise<void> => {
    await move(axis, from - towards * PULL_OFF, feed);
    if (session.status.inputs & limit) {
      throw fault(`is still active ${PULL_OFF} mm away. Jog clear of it, or check its wiring and normally_closed.`);
    }
  };
  const find = async (reach: number, speed: number): Promise<void> => {
    const touch = await move(axis, session.position[axis] + towards * reach, speed, limit);
    if (!touch)
      throw fault(`was not found within ${Math.round(reach)} mm. Check its wiring, and the axis's home and invert.`);
    await leave(touch[axis]);
  };

  if (session.status.inputs & limit) await leave(session.position[axis]);
  await find(travel ? 1.1 * (travel[1] - travel[0]) + 2 * PULL_OFF : LONGEST_SEARCH, feed);
  await find(2 * PULL_OFF, Math.min(LOCATING_FEED, feed));
}

/** The whole steps for a position whose homed axes stand at home. They are rounded inwards, to lie within the travel. */
function stepsAtHome(machine: Machine, position: Vec3): number[] {
  const { axes } = machine;
  const home = axes.map((axis, i) => (axis.home ? (axis.travel?.[axis.home === 'max' ? 1 : 0] ?? 0) : position[i]));
  const target = [...home];
  for (;;) {
    const steps = stepsAt(machine, target).map(Math.round);
    const place = positionAt(machine, steps);
    const beyond = axes.findIndex((axis, i) => axis.home && towardsHome(axis) * (place[i] - home[i]) > 1e-9);
    if (beyond < 0) return steps;
    target[beyond] -= towardsHome(axes[beyond]) / (4 * axes[beyond].stepsPerMm);
  }
}
