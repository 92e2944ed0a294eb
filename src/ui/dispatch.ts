import { AXIS_NAMES } from '../machine/machine.js';
import type { Command } from './commands.js';
import type { Desk } from './desk.js';
import { HeldJog, LONGEST_JOG } from './machine/held-jog.js';
import type { Station } from './machine/station.js';

/** Carries out the commands of one page. */
export class Dispatcher {
  readonly #desk: Desk;
  readonly #station: Station;
  #jog?: HeldJog;

  constructor(desk: Desk, station: Station) {
    this.#desk = desk;
    this.#station = station;
  }

  /** All that decides whether a command is taken happens before this returns, so commands act in their order. */
  obey(command: Command): Promise<void> | void {
    const [desk, station] = [this.#desk, this.#station];
    switch (command.do) {
      case 'stop':
        return station.stop();
      case 'hold':
        return station.operator.hold();
      case 'resume':
        return station.operator.resume();
      case 'override':
        return station.operator.override(command.factor);
      case 'try':
        station.demandRest();
        return desk.try(command.trial);
      case 'options':
        station.demandRest();
        return desk.setOptions(command.options);
      case 'list ports':
        return station.listPorts();
      case 'connect':
        return station.connect(command.port);
      case 'disconnect':
        return station.disconnect();
      case 'jog': {
        const { axis, distance, feed } = command;
        return station.byHand('jog', (operator, signal) => operator.jog({ [axis]: distance }, { feed, signal }));
      }
      case 'press jog':
        return this.#pressJog(command);
      case 'keep jog':
        return this.#jog?.keep();
      case 'release jog':
        return this.letGo();
      case 'zero': {
        const zeros = Object.fromEntries(command.axes.map((axis) => [axis, 0]));
        return station.byHand('zero', (operator) => operator.zero(zeros));
      }
      case 'probe':
        return station.byHand('probe', (operator, signal) => operator.probe({ thickness: command.thickness, signal }));
      case 'home':
        return station.byHand('home', (operator, signal) => operator.home({ signal }));
      case 'unlock':
        return station.byHand('unlock', (operator) => operator.unlock());
      case 'check':
        return station.check(command.from);
      case 'cancel':
        return station.cancel();
      case 'frame':
        return station.frame(command.ready);
      case 'start':
        return station.start(command.ready);
      case 'continue':
        return station.continue(command.pause);
    }
  }

  /** Ends a jog that this page holds. */
  letGo(): void {
    this.#jog?.release();
  }

  #pressJog({ axis, direction, feed }: Extract<Command, { do: 'press jog' }>): Promise<void> {
    const reach = LONGEST_JOG * Math.min(feed, this.#desk.machine.axes[AXIS_NAMES.indexOf(axis)].maxVelocity);
    return this.#station.byHand('jog', (operator, stop) => {
      this.#jog = new HeldJog();
      const signal = AbortSignal.any([stop, this.#jog.signal]);
      return operator.jog({ [axis]: direction * reach }, { feed, signal, clip: true });
    });
  }
}
