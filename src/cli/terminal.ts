import { fstatSync, writeFileSync } from 'node:fs';
import { causeOf } from '../files/file-error.js';

/** Control characters but for newline and tab, and those that reorder text. */
const UNPRINTABLE = /[^\P{Cc}\n\t]|\p{Bidi_Control}/gu;

const hex = (character: string, digits: number): string => character.charCodeAt(0).toString(16).padStart(digits, '0');

/** Shows control characters as escapes, so that a file's name or comment cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (found) => (found > '\xff' ? `\\u${hex(found, 4)}` : `\\x${hex(found, 2)}`));
}

let hasLostOutput = false;

/**
 * Hears that stdout could not be written. A reader that leaves early, as `head` does, is no fault. Nor does any such
 * error end the process, since the machine may have to be stopped first.
 */
export function onOutputError(error: NodeJS.ErrnoException): void {
  if (hasLostOutput || error.code === 'EPIPE') return;
  hasLostOutput = true;
  tell(`standard output: ${causeOf(error)}`);
  process.on('exit', () => {
    process.exitCode ||= 1;
  });
}

/** Writes on stdout. Node's own stream would not notice that a file has taken only a part of the text. */
export function writeOut(text: string): void {
  try {
    if (fstatSync(1).isFile()) writeFileSync(1, text);
    else process.stdout.write(text);
  } catch (error) {
    onOutputError(error as NodeJS.ErrnoException);
  }
}

/** Prints a result on stdout. */
export function print(text: string): void {
  writeOut(`${printable(text)}\n`);
}

/** Prints progress, a warning or an error on stderr. */
export function tell(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  writeOut(`${JSON.stringify(value, null, 2).replace(UNPRINTABLE, (found) => `\\u${hex(found, 4)}`)}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) tell(`warning: ${warning}`);
}

/** Lays rows out in columns. */
export function table(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widthOf(column))).join('   '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

/** `12.34 s` under a minute, then `1:05` or `2:01:05`. */
export function formatDuration(seconds: number): string {
  if (seconds < 59.995) return `${seconds.toFixed(2)} s`;
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const pad = (value: number): string => String(value).padStart(2, '0');
  return hours ? `${hours}:${pad(minutes)}:${pad(whole % 60)}` : `${minutes}:${pad(whole % 60)}`;
}

/** The ways to ask a command to end. SIGBREAK is Ctrl-Break on Windows. */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;
