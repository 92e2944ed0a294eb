import { Refusal } from '../../machine/refusal.js';

const LONGEST_LINE = 79;

/** Makes a line that a person typed safe to send. Comments go, since `!`, `?` and `~` act even inside one. */
export function cleanLine(line: string): string {
  const text = (line.trimStart().startsWith('$') ? line : line.replace(/\([^)\n]*\)|;.*/g, ''))
    .replace(/\t/g, ' ')
    .trim();
  const refusal = (reason: string): Refusal => new Refusal(JSON.stringify(line.slice(0, 40)), undefined, reason);
  if (/[\r\n]/.test(text)) throw refusal('this is more than one line. Send them one at a time.');
  const [character] = /[!?~]|[^ -~]/u.exec(text) ?? [];
  if (character) throw refusal(`the controller would take ${JSON.stringify(character)} for a command. Remove it.`);
  if (text.replaceAll(' ', '').length > LONGEST_LINE) {
    throw refusal(`a line holds at most ${LONGEST_LINE} characters. Split it.`);
  }
  return text.length > LONGEST_LINE ? text.replaceAll(' ', '') : text;
}
