import { AXIS_NAMES } from '../machine/machine.js';
import { editsOf } from '../tuning/edit-profile.js';
import type { PageCommand } from './commands.js';
import type { JobSession } from './job-session.js';
import { MachineDispatcher } from './machine/dispatch.js';
import type { MachineSession } from './machine/machine-session.js';

/** Carries out the commands of one page. */
export class Dispatcher {
  readonly #jobSession: JobSession;
  readonly #machineSession: MachineSession;
  readonly #machine: MachineDispatcher;

  constructor(jobSession: JobSession, machineSession: MachineSession) {
    this.#jobSession = jobSession;
    this.#machineSession = machineSession;
    this.#machine = new MachineDispatcher(jobSession, machineSession);
  }

  /** All that decides whether a command is taken happens before this returns, so commands act in their order. */
  obey(command: PageCommand): Promise<void> | void {
    const [jobSession, machineSession] = [this.#jobSession, this.#machineSession];
    switch (command.do) {
      case 'try':
        machineSession.demandRest();
        return jobSession.profiles.try(command.trial);
      case 'list profiles':
        return jobSession.profiles.list();
      case 'choose profile':
        machineSession.demandRest();
        return jobSession.profiles.choose(command.source);
      case 'reset profile':
        machineSession.demandRest();
        return jobSession.profiles.reset();
      case 'save profile':
        machineSession.demandRest();
        return jobSession.profiles.save(command.name);
      case 'modes':
        machineSession.demandRest();
        return jobSession.profiles.edit(editsOf(AXIS_NAMES.indexOf(command.axis), command.modes));
      case 'remove height map':
        machineSession.demandRest();
        return jobSession.setHeightMap(undefined);
      case 'make':
        return jobSession.make(command.product);
      case 'options': {
        machineSession.demandRest();
        const { feed, power, depth, passes, scale, kerf } = command.options;
        return jobSession.setOptions({ feed, power, depth, passes, scale, kerf });
      }
      case 'change options':
        machineSession.demandRest();
        return jobSession.setOptions(command.options);
      default:
        return this.#machine.obey(command);
    }
  }

  /** The page has gone. */
  letGo(): void {
    this.#machine.letGo();
  }
}
