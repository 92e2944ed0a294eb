// A router with a block, a touch plate and a tool sensor, on either kind of controller, in virtual time.
import { onTestFinished } from 'vitest';
import { FaultyWire } from '../../firmware-sim/wire-faults.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { parseMachine } from '../../src/machine/profile.js';
import { connect } from '../../src/operate/operator.js';
import { boardFor } from '../../src/simulation/boards.js';
import { routerTableFor } from '../../src/simulation/router-table.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { scratch } from '../support/command.js';

export const CONTROLLERS = ['grbl', 'phstep'];
export const STEP = 1 / 40;

const axis = (name, low) =>
  `axes.${name} = { steps_per_mm = 40, max_velocity = 200, max_acceleration = 1000, max_jerk = 1e5, travel = [${low}, 0], home = "max" }\n`;

export const routerProfile = (controller, extra = '') =>
  parseMachine(`controller = "${controller}"\ntolerance = 0.05\nperiod = 0.002\ntool = { kind = "spindle", spin_up = 0.1 }
${axis('x', -160)}${axis('y', -120)}${axis('z', -60)}${extra}`);

export const SENSOR = 'tool_sensor = { position = [-8, -8, -10], feed = 20, change_position = [-30, -5] }\n';

/** The block's corner is at X -120, Y -90, Z -36. `change` alters the table. */
export async function router(controller, { profile = '', change = (table) => table, homed = true } = {}) {
  const machine = routerProfile(controller, profile);
  const table = change(routerTableFor(machine));
  const board = boardFor(machine, table);
  const shop = { machine, table, board, trail: [], messages: [], stateFolder: scratch() };
  /** Where the cutter's tip really is. */
  shop.tip = () => board.steps.map((steps, i) => steps * STEP - (i === 2 ? table.cutter.length : 0));
  board.onStep = (_time, axis) => shop.trail.push({ at: shop.tip(), axis, tool: board.toolOutput });
  shop.reconnect = async () => {
    await shop.operator?.close();
    shop.wire = new FaultyWire(board);
    shop.transport = new VirtualTransport(shop.wire);
    shop.operator = await connect(shop.transport, { machine, stateFolder: shop.stateFolder });
    shop.operator.on('message', (text) => shop.messages.push(text));
  };
  shop.putIn = (length) => {
    table.cutter.length = length;
  };
  shop.job = (text) => openJobFrom('job.nc', text, machine);
  shop.run = async (text, { fromLine, resume, ...rest } = {}) => {
    const prepared = await shop.operator.prepare(await shop.job(text), { fromLine, resume });
    await shop.operator.run(prepared, rest);
    return prepared;
  };
  /** Goes to a place that counts from the block's corner. */
  shop.goTo = (x, y, z) =>
    shop.operator.goTo(
      { x: table.corner[0] + x, y: table.corner[1] + y, z: table.corner[2] + z + table.cutter.length },
      { onMachine: true },
    );
  await shop.reconnect();
  onTestFinished(() => shop.operator.close());
  if (homed) await shop.operator.home();
  return shop;
}

/** The largest difference between two points on any axis. */
export const errorOf = (found, truth) => Math.max(...truth.map((value, axis) => Math.abs(found[axis] - value)));
