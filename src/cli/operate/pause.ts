import { Command, CommanderError } from 'commander';
import { MachineFault } from '../../controllers/transport.js';
import { Refusal } from '../../machine/refusal.js';
import type { Operator } from '../../operate/operator.js';
import type { Pause, PauseApproach } from '../../operate/run/pause.js';
import { addHandCommands } from '../commands/by-hand.js';
import { table, tell, warn } from '../terminal.js';
import { Stopped } from './connection.js';
import { dropTypedAhead, hasKeys, type Questions } from './keyboard.js';
import { approachRows, whereabouts } from './show.js';

const HELP = table([
  ['  Enter', 'go back to the work, start the tool and go on'],
  ['  jog z10 x-5', 'move by so many mm; `jog` alone takes the arrow keys'],
  ['  zero z', 'make the present height Z 0; `zero z0.1` makes it 0.1'],
  ['  probe 1.5', 'find Z 0 with a touch plate of that thickness'],
  ['  help', 'list the rest: goto, spindle, coolant, macro and more'],
  ['  stop', 'end the run here'],
]);

function announcementOf({ reason, line, tool, toolComment, message, measuresTool }: Pause): string {
  const change =
    tool === undefined ? 'change the tool' : `put in tool ${tool} (M6)${toolComment ? `: ${toolComment}` : ''}`;
  const what = { stop: 'the job pauses (M0)', optional: 'the job pauses (M1)', 'tool-change': change };
  const measuring = measuresTool ? ' Enter measures it at the sensor.' : '';
  return `Line ${line}: ${what[reason]}. The tool is off.${measuring}${message ? `\n${message}` : ''}`;
}

/** Lets the operator set the machine up in an M0, M1 or M6, and resolves when the job is to go on. */
export async function attendPause(operator: Operator, pause: Pause, questions: Questions): Promise<void> {
  const { signal } = pause;
  let news = `${announcementOf(pause)}\n${HELP}`;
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
  const { state, workSystem } = operator.status;
  if (answer === '') throw new MachineFault(`The job cannot go on while the machine's state is ${state}.`);
  const prompt = new Command('paused>')
    .description('Enter goes on with the job, and `stop` ends the run.')
    .helpOption(false)
    .helpCommand('help [command]', 'list these, or explain one')
    .exitOverride()
    .configureOutput({ writeOut: (text) => tell(text.trimEnd()), outputError: () => {} });
  const declare = (name: string, description: string): Command => prompt.command(name).description(description);
  addHandCommands({
    isPause: true,
    declare,
    async perform(_command, work) {
      const said = await work(operator, signal);
      if (typeof said === 'string') tell(said);
    },
  });
  declare('status', 'show the position and the work offset').action(() => tell(`${workSystem} is in force.`));
  declare('unlock', 'clear an alarm').action(() => operator.unlock());
  declare('send', 'send one line to the controller')
    .argument('<line...>')
    .allowUnknownOption()
    .action(async (words: string[]) => {
      for (const said of await operator.send(words.join(' '), { signal })) tell(said);
    });
  await prompt.parseAsync(answer.split(/\s+/), { from: 'user' }).catch((error) => {
    if (!(error instanceof CommanderError)) throw error;
    if (answer === 'help' || error.exitCode === 0) return;
    const cause =
      error.code === 'commander.help' ? 'there is no such command' : error.message.replace(/^error: |\.$/g, '');
    throw new Refusal(JSON.stringify(answer), undefined, `${cause}. Type help for the list.`);
  });
}
