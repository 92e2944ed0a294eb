import { createInterface } from 'node:readline';
import { type Command, Option } from 'commander';
import type { RouterTable } from '../../simulation/router-table.js';
import { place } from '../operate/show.js';
import { anyNumber, jsonOption, machineOption, tcpPort } from '../options.js';
import { print, printJson, STOP_SIGNALS, table, tell } from '../terminal.js';

interface SimFlags {
  readonly machine?: string;
  readonly listen?: number;
  readonly link?: string;
  readonly plate?: number;
  readonly warp?: number;
  readonly stock?: boolean;
  readonly json?: boolean;
}

/** The machine Z of a warped plate, unless `--plate` gives it. */
const BOARD_Z = -5;

export function addSim(program: Command): void {
  program
    .command('sim')
    .description('serve a modelled controller in real time, for `run` or any other sender')
    .addOption(machineOption())
    .option('--listen <port>', 'the TCP port on 127.0.0.1 (default: any free one)', tcpPort)
    .option('--link <path>', 'where the pseudo-terminal appears (default: in a temporary folder)')
    .option('--plate <z>', 'the machine Z in mm at which a probe touches (default: it never does)', anyNumber)
    .addOption(
      new Option('--warp <mm>', `warp that plate by so much, for \`map\` (default plate: ${BOARD_Z})`)
        .argParser(anyNumber)
        .conflicts('stock'),
    )
    .addOption(
      new Option(
        '--stock',
        "add a block with a bore and a corner plate, the profile's tool sensor, and homing",
      ).conflicts('plate'),
    )
    .addOption(jsonOption())
    .action(sim);
}

async function sim({
  machine: profile,
  listen,
  link,
  warp,
  plate = warp === undefined ? undefined : BOARD_Z,
  stock,
  json,
}: SimFlags): Promise<void> {
  const { loadMachine } = await import('../../files/load-machine.js');
  const { boardFor } = await import('../../simulation/boards.js');
  const { serveBoard } = await import('../../simulation/serve.js');
  const machine = loadMachine(profile);
  const router = stock ? (await import('../../simulation/router-table.js')).routerTableFor(machine) : undefined;
  const stopped = new Promise((stop) => {
    for (const signal of STOP_SIGNALS) process.on(signal, stop);
  });
  const { address, terminal, close } = await serveBoard(boardFor(machine, { ...router, plate, warp }), {
    listen,
    link,
  });

  if (json)
    printJson({ tcp: address, serial: terminal ?? null, ...(router && { corner: router.corner, bore: router.bore }) });
  else
    print(
      table([
        ['TCP', address],
        ['serial', terminal ?? 'none: a pseudo-terminal needs socat'],
      ]),
    );
  tell(`A ${machine.controller} controller for "${machine.name}" is running. Give either to --port. Ctrl-C ends it.`);
  const stopReading = router && offerTools(router);
  await stopped;
  stopReading?.();
  await close();
}

/** Says where things are, and takes a new tool's length from each line of the input. Gives the way to stop that. */
function offerTools({ corner, bore, plateThickness, cutter }: RouterTable): () => void {
  const rows = [
    ['corner', `machine ${place(corner)}, under a plate whose top and lips are ${plateThickness} mm thick`],
    ['bore', `${bore.diameter} mm wide, at machine X ${bore.centre[0]}  Y ${bore.centre[1]}`],
    ['cutter', `${cutter.diameter} mm wide. To change it, type by how many mm the new one is longer than the first`],
  ];
  tell(table(rows));
  const reader = createInterface({ input: process.stdin }).on('line', (line) => {
    if (line.trim() && Number.isFinite(Number(line))) cutter.length = Number(line);
    else tell('Give a number, such as 4.5 or -2.');
    tell(`The tool is ${cutter.length} mm longer than the first.`);
  });
  return () => {
    reader.close();
    process.stdin.destroy();
  };
}
