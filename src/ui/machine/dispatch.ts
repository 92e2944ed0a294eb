import { AXIS_NAMES } from '../../machine/machine.js';
import type { JobSession } from '../job-session.js';
import type { MachineCommand } from './commands.js';
import { HeldJog, LONGEST_JOG } from './held-jog.js';
import type { MachineSession } from './machine-session.js';

/** Carries out what one page asks of the machine. */
export class MachineDispatcher {
  readonly #jobSession: JobSession;
  readonly #machineSession: MachineSession;
  #jog?: HeldJog;

  constructor(jobSession: JobSession, machineSession: MachineSession) {
    this.#jobSession = jobSession;
    this.#machineSession = machineSession;
  }

  /** All that decides whether a command is taken happens before this returns, so commands act in their order. */
  obey(command: MachineCommand): Promise<void> | void {
    const machineSession = this.#machineSession;
    switch (command.do) {
      case 'stop':
        return machineSession.stop();
      case 'hold':
        return machineSession.operator.hold();
      case 'resume':
        return machineSession.operator.resume();
      case 'override':
        return machineSession.operator.override(command.factor);
      case 'list ports':
        return machineSession.listPorts();
      case 'connect':
        return machineSession.connect(command.port);
      case 'disconnect':
        return machineSession.disconnect();
      case 'jog': {
        const { axis, distance, feed } = command;
        return machineSession.byHand('jog', (operator, signal) => operator.jog({ [axis]: distance }, { feed, signal }));
      }
      case 'press jog':
        return this.#pressJog(command);
      case 'keep jog':
        return this.#jog?.keep();
      case 'release jog':
        return this.letGo();
      case 'zero': {
        const zeros = Object.fromEntries(command.axes.map((axis) => [axis, 0]));
        return machineSession.byHand('zero', (operator) => operator.zero(zeros));
      }
      case 'probe':
        return machineSession.byHand('probe', (operator, signal) =>
          operator.probe({ thickness: command.thickness, signal }),
        );
      case 'home':
        return machineSession.byHand('home', (operator, signal) => operator.home({ signal }));
      case 'unlock':
        return machineSession.byHand('unlock', (operator) => operator.unlock());
      case 'check':
        return machineSession.check(command.from);
      case 'cancel':
        return machineSession.cancel();
      case 'frame':
        return machineSession.frame(command.ready);
      case 'start':
        return machineSession.start(command.ready);
      case 'continue':
        return machineSession.continue(command.pause);
    }
  }

  /** Ends a jog that this page holds. */
  letGo(): void {
    this.#jog?.release();
  }

  #pressJog({ axis, direction, feed }: Extract<MachineCommand, { do: 'press jog' }>): Promise<void> {
    const reach = LONGEST_JOG * Math.min(feed, this.#jobSession.machine.axes[AXIS_NAMES.indexOf(axis)].maxVelocity);
    return this.#machineSession.byHand('jog', (operator, stop) => {
      this.#jog = new HeldJog();
      const signal = AbortSignal.any([stop, this.#jog.signal]);
      return operator.jog({ [axis]: direction * reach }, { feed, signal, clip: true });
    });
  }
}
