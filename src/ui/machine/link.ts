import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeBoard, openTransport } from '../../controllers/connect.js';
import type { ProfileChoices } from '../../controllers/describe.js';
import type { Machine } from '../../machine/machine.js';
import { parseMachine } from '../../machine/profile.js';
import { type ConnectOptions, connect, type Operator } from '../../operate/operator.js';
import { place } from '../../operate/words.js';
import { boardFor } from '../../simulation/boards.js';
import { routerTableFor } from '../../simulation/router-table.js';
import { serveBoard } from '../../simulation/serve.js';
import { SIMULATOR } from './state.js';

/** A connected machine, real or modelled. */
export interface MachineConnection {
  readonly port: string;
  readonly operator: Operator;
  /** The profile that it runs with. */
  readonly machine: Machine;
  /** What a user could not know of a simulator. */
  readonly greeting?: string;
  close(): Promise<void>;
}

/** What the simulator's probe touches, unless a tool sensor calls for a router's table: a sheet that is not quite flat. */
const SHEET = { plate: -10, warp: 0.3 };

/** Without a profile, one is made from the controller's settings. */
export async function openPort(port: string, options: ConnectOptions): Promise<MachineConnection> {
  const operator = await connect(port, options);
  try {
    const machine = options.machine ?? parseMachine(await operator.describe());
    return { port, operator, machine, close: () => operator.close() };
  } catch (error) {
    await operator.close();
    throw error;
  }
}

/** The text of a profile for whatever board is on a port, and what its owner is to do next. */
export async function readProfile(port: string, options: ProfileChoices & { readonly signal: AbortSignal }) {
  const transport = await openTransport(port, options.baud, options.signal);
  const { firmware, profile, isBlank, lacksRadius } = await describeBoard(transport, options);
  const advice = [
    `The page now has a profile for ${firmware}. Read it through, save it, and connect.`,
    isBlank && "This firmware stores no settings: set each axis's steps and limits before anything moves.",
    lacksRadius && 'The board has a rotary axis, which is left out until you give the radius of the work.',
  ];
  return { profile, advice: advice.filter(Boolean).join(' ') };
}

/** Its resume points are kept apart, so that a rehearsal cannot wipe out where a real run stopped. */
export async function openSimulator(machine: Machine, signal: AbortSignal): Promise<MachineConnection> {
  const table = machine.toolSensor && routerTableFor(machine);
  const greeting =
    table &&
    `On the table is a block with its corner at machine ${place(table.corner)}, under a ${table.plateThickness} mm plate. The cutter is ${table.cutter.diameter} mm wide.`;
  const board = await serveBoard(boardFor(machine, { ...(table ?? SHEET), mist: true }), { link: false });
  let stateFolder: string | undefined;
  const clearAway = async (): Promise<void> => {
    await board.close();
    if (stateFolder) await rm(stateFolder, { recursive: true, force: true });
  };
  try {
    stateFolder = await mkdtemp(join(tmpdir(), 'phstep-'));
    const operator = await connect(board.address, { machine, stateFolder, signal });
    return { port: SIMULATOR, operator, machine, greeting, close: () => operator.close().finally(clearAway) };
  } catch (error) {
    await clearAway();
    throw error;
  }
}
