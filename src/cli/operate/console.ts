import { MachineFault } from '../../controllers/transport.js';
import { Refusal } from '../../machine/refusal.js';
import type { Operator } from '../../operate/operator.js';
import { print, tell } from '../terminal.js';
import { hasKeys, listenForKeys, Questions } from './keyboard.js';
import { whereabouts } from './show.js';

/** Sends one line and prints its answer. `?`, `!` and `~` alone mean what they do to Grbl. */
export async function converse(operator: Operator, line: string, signal: AbortSignal): Promise<void> {
  const text = line.trim();
  if (text === '?') print(whereabouts(operator.status));
  else if (text === '!') operator.hold();
  else if (text === '~') operator.resume();
  else print([...(await operator.send(text, { signal })), 'ok'].join('\n'));
}

/** Sends each line of the input. At a terminal an error is shown and the console goes on; a script stops at it. */
export async function runConsole(operator: Operator, signal: AbortSignal): Promise<void> {
  const questions = new Questions();
  const next = async (): Promise<string | undefined> => questions.pasted.shift() ?? questions.ask('> ', signal);
  if (hasKeys()) tell(`${operator.firmware}. ?: the status.  In a move, Space: hold, r: resume.  Ctrl-D: leave.`);
  try {
    for (let line = await next(); line !== undefined; line = await next()) {
      if (!line.trim()) continue;
      const stopListening = listenForKeys((key) => {
        if (key === 'space' || key === '!') operator.hold();
        else if (key === 'r' || key === '~') operator.resume();
      });
      try {
        await converse(operator, line, signal);
      } catch (error) {
        if (!hasKeys() || !(error instanceof Refusal || error instanceof MachineFault)) throw error;
        tell(error.message);
        if (questions.pasted.splice(0).length > 0) tell('The lines that were pasted after it have not been sent.');
      } finally {
        stopListening();
      }
    }
  } finally {
    questions.close();
    if (signal.aborted && operator.status.state === 'idle') await operator.send('M5 M9');
  }
}
