import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { MachineFault } from '../controllers/transport.js';
import { causeOf, isSystemError } from '../files/file-error.js';
import { packageFile } from '../files/package-file.js';
import { Refusal } from '../machine/refusal.js';
import { addHandCommands } from './commands/by-hand.js';
import { addCurve } from './commands/curve.js';
import { addExport } from './commands/export.js';
import { addFlash } from './commands/flash.js';
import { addFocus } from './commands/focus.js';
import { addHome } from './commands/home.js';
import { addInit } from './commands/init.js';
import { addInspect } from './commands/inspect.js';
import { addMap } from './commands/map.js';
import { addPorts } from './commands/ports.js';
import { addProfile } from './commands/profile.js';
import { addRun } from './commands/run.js';
import { addSend } from './commands/send.js';
import { addSim } from './commands/sim.js';
import { addSimulate } from './commands/simulate.js';
import { addStatus } from './commands/status.js';
import { addTune } from './commands/tune.js';
import { addUi } from './commands/ui.js';
import { addUnlock } from './commands/unlock.js';
import { warnOfIdleOptions } from './idle-options.js';
import { shellHost } from './operate/hand-command.js';
import { onOutputError, tell, writeOut } from './terminal.js';

const EXIT = { refused: 1, usage: 2, fault: 3, defect: 70 } as const;

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof Refusal || error instanceof MachineFault) {
    tell(error.message);
    return error instanceof Refusal ? EXIT.refused : EXIT.fault;
  }
  if (isSystemError(error) && error.path) {
    tell(`${error.path}: ${causeOf(error)}`);
    return EXIT.refused;
  }
  const detail = error instanceof Error ? (process.env.PHSTEP_DEBUG ? error.stack : error.message) : error;
  tell(`phstep has a defect: ${detail}\nPlease report it. PHSTEP_DEBUG=1 shows where it arose.`);
  return EXIT.defect;
}

const { version, description } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
const program = new Command('phstep')
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ writeOut });
addInspect(program);
addExport(program);
addCurve(program);
addSimulate(program);
addProfile(program);
addUi(program);
addSim(program);
addRun(program);
addPorts(program);
addInit(program);
addStatus(program);
addHome(program);
addUnlock(program);
addHandCommands(shellHost(program));
addMap(program);
addFocus(program);
addSend(program);
addTune(program);
addFlash(program);
warnOfIdleOptions(program);

process.stdout.on('error', onOutputError);
// A terminal that has gone may not end the process before the machine has stopped.
process.stderr.on('error', () => {});

program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitStatusOf(error);
});
