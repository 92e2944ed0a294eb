import { constants } from 'node:os';
import { type Command, Option } from 'commander';
import type { Operator } from '../../operate/operator.js';
import { machineOption, positiveInteger } from '../options.js';
import { STOP_SIGNALS, tell, warn } from '../terminal.js';

export interface PortFlags {
  readonly port: string;
  readonly baud?: number;
  readonly machine?: string;
}

const RESTARTED =
  'the controller has restarted, and counts its position from where the machine stands. Set the work zero again, or home it if it has switches.';

/** The operator's wish to stop. The command then ends as the shell expects of that signal. */
export class Stopped extends Error {
  constructor(readonly signal: (typeof STOP_SIGNALS)[number] = 'SIGINT') {
    super('stopped by the operator');
  }
}

export function addPortOptions(command: Command): Command {
  const port = new Option('-p, --port <port>', 'a serial port, or tcp://host:port').env('PHSTEP_PORT');
  return command
    .addOption(port.makeOptionMandatory())
    .option('--baud <rate>', "of a serial port (default: the profile's, or 115200)", positiveInteger);
}

/** Declares a command that works on a connected machine. */
export function machineCommand(program: Command, name: string, description: string): Command {
  return addPortOptions(program.command(name).description(description)).addOption(machineOption());
}

/** Connects, works and lets go of the port. Ctrl-C and the like abort the work, and wait until the machine is safe. */
export async function withOperator(
  flags: PortFlags,
  work: (operator: Operator, signal: AbortSignal) => Promise<void>,
  { warnsOfRestart = true } = {},
): Promise<void> {
  const { loadMachine } = await import('../../files/load-machine.js');
  const { connect } = await import('../../operate/operator.js');
  const machine = flags.machine === undefined ? undefined : loadMachine(flags.machine);
  await stoppable(async (signal) => {
    const operator = await connect(flags.port, { machine, baud: flags.baud, signal });
    operator.on('message', tell);
    if (warnsOfRestart && operator.restarted) warn([RESTARTED]);
    await work(operator, signal).finally(() => operator.close());
  });
}

/** Turns Ctrl-C and the like into an abort of the work, and then into the exit status. */
export async function stoppable(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const stop = new AbortController();
  for (const signal of STOP_SIGNALS) process.on(signal, () => stop.abort(new Stopped(signal)));
  try {
    await work(stop.signal);
    stop.signal.throwIfAborted();
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    process.exitCode = 128 + (constants.signals[error.signal] ?? constants.signals.SIGINT);
  }
}
