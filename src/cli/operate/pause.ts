import { MachineFault } from '../../controllers/transport.js';
import { Refusal } from '../../machine/refusal.js';
import type { Operator } from '../../operate/operator.js';
import type { Pause, PauseApproach } from '../../operate/run/pause.js';
import { table, tell, warn } from '../terminal.js';
import { Stopped } from './connection.js';
import { jogByKeys } from './jog-keys.js';
import { dropTypedAhead, hasKeys, type Questions } from './keyboard.js';
import { approachRows, whereabouts } from './show.js';
import { parseCoordinates } from './words.js';

const HELP = table([
  ['  Enter', 'go back to the work, start the tool and go on'],
  ['  jog z10 x-5', 'move by so many mm; `jog` alone takes the arrow keys'],
  ['  zero z', 'make the present height Z 0; `zero z0.1` makes it 0.1'],
  ['  probe 1.5', 'find Z 0 with a touch plate of that thickness'],
  ['  send LINE, unlock', 'as the commands of those names'],
  ['  stop', 'end the run here'],
]);

/** Lets the operator set the machine up in an M0, M1 or M6, and resolves when the job is to go on. */
export async function attendPause(operator: Operator, pause: Pause, questions: Questions): Promise<void> {
  const { reason, line, tool, signal } = pause;
  const change = tool === undefined ? 'change the tool' : `put in tool ${tool}`;
  const what = { stop: 'the job pauses (M0)', optional: 'the job pauses (M1)', 'tool-change': `${change} (M6)` };
  let news = `Line ${line}: ${what[reason]}. The tool is off.\n${HELP}`;
  for (;;) {
    // An Enter that was pressed during a probe must not start the spindle with the clip still on.
    await dropTypedAhead();
    tell(news);
    const answer = (await questions.ask('paused> ', signal))?.trim();
    if (answer === undefined) tell('The input has ended, so nobody can say when to go on.');
    if (answer === undefined || answer === 'stop') throw new Stopped();
    if (answer === '' && operator.status.state === 'idle') return;
    try {
      await obey(operator, answer, signal);
      news = whereabouts(operator.status);
    } catch (error) {
      // A script cannot read the message, and its next line would go on with the wrong zero.
      if (!hasKeys() || !(error instanceof Refusal || error instanceof MachineFault)) throw error;
      news = error.message;
    }
  }
}

/** Shows the way back to the job, and asks at a terminal. A script cannot read it, so its Enter has agreed already. */
export async function confirmApproach(
  operator: Operator,
  { approach, warnings, signal }: PauseApproach,
  questions: Questions | undefined,
): Promise<boolean> {
  await dropTypedAhead();
  tell(table(approachRows(approach, operator.status.workOffset)));
  warn(warnings);
  return !questions || !hasKeys() || /^\s*y(es)?\s*$/i.test((await questions.ask('Go on? [y/N] ', signal)) ?? '');
}

async function obey(operator: Operator, answer: string, signal: AbortSignal): Promise<void> {
  const [, verb, rest] = /^(\S*)\s*(.*)$/.exec(answer) ?? [];
  const coordinates = parseCoordinates(rest, verb === 'zero' ? 0 : undefined);
  if (verb === 'jog' && coordinates) await operator.jog(coordinates, { signal });
  else if (verb === 'jog' && !rest && hasKeys()) await jogByKeys(operator, signal);
  else if (verb === 'zero' && coordinates) await operator.zero(coordinates);
  else if (verb === 'probe' && rest) await operator.probe({ thickness: Number(rest), signal });
  else if (verb === 'send' && rest) for (const said of await operator.send(rest, { signal })) tell(said);
  else if (verb === 'unlock' && !rest) await operator.unlock();
  else if (verb === '')
    throw new MachineFault(`The job cannot go on while the machine's state is ${operator.status.state}.`);
  else throw new Refusal(JSON.stringify(answer), undefined, `this is none of:\n${HELP}`);
}
