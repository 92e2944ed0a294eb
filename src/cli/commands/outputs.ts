import { once } from 'node:events';
import { Argument, type Command } from 'commander';
import { CONTROLLERS } from '../../machine/controllers.js';
import type { Coolant } from '../../operate/by-hand.js';
import type { Operator } from '../../operate/operator.js';
import type { CommandHost } from '../operate/hand-command.js';
import { nonNegativeNumber } from '../options.js';
import { tell } from '../terminal.js';

export function addOutputs(host: CommandHost): void {
  /** phstep's firmware turns everything off when its host goes, so the command stays. */
  async function keepOn(operator: Operator, signal: AbortSignal): Promise<void> {
    if (host.isPause || CONTROLLERS[(await operator.profile()).controller].protocol === 'gcode') return;
    tell('It stays on until Ctrl-C.');
    const lost = once(operator, 'lost', { signal }).then(([fault]) => Promise.reject(fault));
    await lost.catch((error) => Promise.reject(signal.aborted ? signal.reason : error));
  }

  host
    .declare('spindle', 'start or stop the spindle')
    .argument('<speed>', 'an S value, or off', (text) => (text === 'off' ? 0 : nonNegativeNumber(text)))
    .option('--reverse', 'turn it anticlockwise, as M4 does')
    .action((speed: number, { reverse }: { reverse?: boolean }, command: Command) => {
      if (reverse && speed === 0) command.error('error: --reverse needs a speed.');
      return host.perform(command, async (operator, signal) => {
        await operator.spindle(reverse ? -speed : speed);
        if (speed > 0) await keepOn(operator, signal);
        return speed > 0 ? `The spindle is on, at S${speed}.` : 'The spindle is off.';
      });
    });
  host
    .declare('coolant', 'switch the coolant')
    .addArgument(new Argument('<kind>').choices(['flood', 'mist', 'off']))
    .action((kind: Coolant, _flags: unknown, command: Command) =>
      host.perform(command, async (operator, signal) => {
        await operator.coolant(kind);
        if (kind !== 'off') await keepOn(operator, signal);
      }),
    );
}
