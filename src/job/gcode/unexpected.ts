import { isLetter } from './characters.js';
import type { Cursor } from './cursor.js';

/** `{depth}`, `${depth}`, `[depth]`, `<depth>` or `%depth%`, as templates write them. */
const PLACEHOLDER = /\$?\{[^}]{0,60}\}+|\[[a-z_][\w .]{0,60}\]|(?<![#o]\s?)<[a-z_][\w .]{0,60}>|%[a-z_]\w{0,60}%/i;

/** Refuses a line in which a template left a name where a value belongs. */
export function refusePlaceholder(cursor: Cursor, text: string): void {
  const found = PLACEHOLDER.exec(text);
  if (found) cursor.refuse(`${found[0]} is an unfilled placeholder. Put in its value, or mend the template.`);
}

/** Refuses whatever stands at the cursor, with the likeliest cause. */
export function refuseUnexpected(cursor: Cursor, expected: string): never {
  const { bytes, at, lineStart } = cursor;
  const rest = cursor.rest().trimEnd();
  const before = String.fromCharCode(bytes[at - 1]);
  refusePlaceholder(cursor, (before === '[' ? before : '') + rest.slice(0, 80).split('(')[0]);

  if (/^\p{Cc}/u.test(rest)) cursor.refuse('the line holds binary data. The file is damaged: export it again.');
  if (/^[@^]/.test(rest)) cursor.refuse('polar coordinates are not supported. Give X and Y.');
  if (/^[^ -~]/.test(rest)) {
    cursor.refuse(`"${[...rest][0]}" is not a G-code character. Type it again in plain ASCII, or put it in a comment.`);
  }

  // Text that is not G-code reads better from its first letter.
  const start = at > lineStart && isLetter(bytes[at - 1]) ? before : '';
  const found = rest ? `"${(start + rest).slice(0, 20).replace(/\p{Cc}/gu, ' ')}"` : 'the end of the line';
  return cursor.refuse(`expected ${expected}, but found ${found}. Correct the line, or make it a comment.`);
}
