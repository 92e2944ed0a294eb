import type { Command } from 'commander';
import { anyNumber, jsonOption, machineOption, tcpPort } from '../options.js';
import { print, printJson, STOP_SIGNALS, table, tell } from '../terminal.js';

interface SimFlags {
  readonly machine?: string;
  readonly listen?: number;
  readonly link?: string;
  readonly plate?: number;
  readonly json?: boolean;
}

export function addSim(program: Command): void {
  program
    .command('sim')
    .description('serve a modelled controller in real time, for `run` or any other sender')
    .addOption(machineOption())
    .option('--listen <port>', 'the TCP port on 127.0.0.1 (default: any free one)', tcpPort)
    .option('--link <path>', 'where the pseudo-terminal appears (default: in a temporary folder)')
    .option('--plate <z>', 'the machine Z in mm at which a probe touches (default: it never does)', anyNumber)
    .addOption(jsonOption())
    .action(sim);
}

async function sim({ machine: profile, listen, link, plate, json }: SimFlags): Promise<void> {
  const { loadMachine } = await import('../../files/load-machine.js');
  const { boardFor } = await import('../../simulation/boards.js');
  const { serveBoard } = await import('../../simulation/serve.js');
  const machine = loadMachine(profile);
  const stopped = new Promise((stop) => {
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
  const { address, terminal, close } = await serveBoard(boardFor(machine, { plate }), { listen, link });

  if (json) printJson({ tcp: address, serial: terminal ?? null });
  else
    print(
      table([
        ['TCP', address],
        ['serial', terminal ?? 'none: a pseudo-terminal needs socat'],
      ]),
    );
  tell(`A ${machine.controller} controller for "${machine.name}" is running. Give either to --port. Ctrl-C ends it.`);
  await stopped;
  await close();
}
