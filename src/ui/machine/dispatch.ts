import { AXIS_NAMES, mmPerDegree } from '../../machine/machine.js';
import type { JobSession } from '../job-session.js';
import { handWorkOf } from './by-hand.js';
import type { MachineCommand } from './commands.js';
import { HeldJog, LONGEST_JOG } from './held-jog.js';
import { JogQueue, type JogStep } from './jog-queue.js';
import type { MachineSession } from './machine-session.js';

/** Carries out what one page asks of the machine. */
export class MachineDispatcher {
  readonly #jobSession: JobSession;
  readonly #machineSession: MachineSession;
  #heldJog?: HeldJog;
  /** While this page's steps are being made. */
  #steps?: JogQueue;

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
      case 'stop task':
        return machineSession.stopTask();
      case 'hold':
        return machineSession.hold();
      case 'resume':
        return machineSession.operator.resume();
      case 'override':
        return machineSession.operator.override(command.factor);
      case 'list ports':
        return machineSession.listPorts();
      case 'connect':
        return machineSession.connect(command.port);
      case 'describe':
        return machineSession.describeBoard(command.port, command);
      case 'disconnect':
        return machineSession.disconnect();
      case 'jog':
        return this.#step({
          ...command,
          seconds: Math.abs(command.distance) / this.#speedOf(command.axis, command.feed),
        });
      case 'press jog':
        return this.#pressJog(command);
      case 'keep jog':
        return this.#heldJog?.keep();
      case 'release jog':
        return this.#heldJog?.release();
      // Both change the job, which a pause does not allow.
      case 'probe map':
        machineSession.demandRest();
        return machineSession.byHand('map', (operator, signal) =>
          machineSession.mapping.probe(operator, { ...command, signal }),
        );
      case 'rezero map':
        machineSession.demandRest();
        return machineSession.byHand('probe', (operator, signal) =>
          machineSession.mapping.rezero(operator, { ...command, signal }),
        );
      case 'send':
        return this.#send(command.line.trim());
      case 'check':
        return machineSession.check(command.from);
      case 'cancel':
        return machineSession.cancel();
      case 'frame':
        return machineSession.frame(command.ready, command);
      case 'start':
        return machineSession.start(command.ready);
      case 'continue':
      case 'decline':
        return machineSession.answer(command.pause, command.do === 'continue');
      default:
        return machineSession.byHand(...handWorkOf(command));
    }
  }

  /** Ends the jogs of a page that has gone. */
  letGo(): void {
    this.#heldJog?.release();
    this.#steps?.clear();
  }

  /** Alone, `?`, `!` and `~` mean what they do to Grbl, and need not wait. */
  #send(line: string): Promise<void> | void {
    const session = this.#machineSession;
    const { link } = session.state;
    if (line === '?' && link) return session.console.addStatus(link);
    if (line === '!' || line === '~') return this.obey({ do: line === '!' ? 'hold' : 'resume' });
    const task = /^\$H/i.test(line) ? 'home' : 'send';
    return session.byHand(task, (operator, signal) => session.console.send(operator, line, signal));
  }

  #step(step: JogStep): Promise<void> | void {
    if (this.#steps) return this.#steps.add(step);
    return this.#machineSession.byHand('jog', (operator, signal) => {
      this.#steps = new JogQueue((count) => this.#machineSession.showDroppedSteps(count));
      this.#steps.add(step);
      return this.#steps
        .drain(({ axis, distance, feed }) => operator.jog({ [axis]: distance }, { feed, signal }), signal)
        .finally(() => {
          this.#steps = undefined;
        });
    });
  }

  #pressJog({ axis, direction, feed }: Extract<MachineCommand, { do: 'press jog' }>): Promise<void> {
    const reach = LONGEST_JOG * this.#speedOf(axis, feed);
    return this.#machineSession.byHand('jog', (operator, stop) => {
      this.#heldJog = new HeldJog();
      const signal = AbortSignal.any([stop, this.#heldJog.signal]);
      return operator.jog({ [axis]: direction * reach }, { feed, signal, clip: true });
    });
  }

  /** In mm/s, or for A in degrees a second: its feed is that of the surface at the profile's radius. */
  #speedOf(axis: JogStep['axis'], feed: number): number {
    const { axes, rotary } = this.#jobSession.machine;
    if (axis !== 'a') return Math.min(feed, axes[AXIS_NAMES.indexOf(axis)].maxVelocity);
    return rotary ? Math.min(feed / mmPerDegree(rotary), rotary.maxVelocity) : feed;
  }
}
