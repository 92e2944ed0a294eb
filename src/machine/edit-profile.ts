import { parseMachine, parseToml } from './profile.js';
import { Refusal } from './refusal.js';

/** A key with its tables, as in `axes.x.max_jerk`, and its new value. Without a value the key is taken out. */
export type ProfileEdit = readonly [key: string, value: number | string | undefined];

type TomlTable = Record<string, unknown>;

const VALUE = /"(?:[^"\\\r\n]|\\.)*"|'[^'\r\n]*'|[^\s,#}]+/.source;

/** The text of a profile with other values. Comments and every other key stay as they are. The result is checked. */
export function editProfile(text: string, file: string, edits: readonly ProfileEdit[]): string {
  const edited = edits.reduce((before, edit) => withEdit(before, file, edit), text);
  parseMachine(edited, file);
  return edited;
}

/**
 * TOML can spell a key under a header, with dots or in an inline table. So each place that looks right is tried, and the
 * parser says which of them gives the wanted document.
 */
function withEdit(text: string, file: string, [key, value]: ProfileEdit): string {
  const wanted = parseToml(text, file);
  const [name, ...tables] = key.split('.').reverse();
  const table = tables.reduceRight((parent, child) => (parent[child] ?? {}) as TomlTable, wanted);
  if (table[name] === value) return text;
  const literal = JSON.stringify(value);
  const drafts = name in table ? replacing(text, name, literal) : adding(text, table, `${name} = ${literal}`);
  table[name] = value;
  const edited = drafts.find((draft) => readsAs(draft, wanted));
  if (edited === undefined) throw new Refusal(file, undefined, `there is no place to write ${key}. Set it by hand.`);
  return edited;
}

/** Each match holds the tables that stand before the key, all up to its value, and the value. */
const settingsNamed = (text: string, name: string): RegExpExecArray[] => [
  ...text.matchAll(new RegExp(`(?<![\\w"'.-])(((?:[\\w"'-]+\\s?\\.\\s?)*)["']?${name}["']?\\s*=\\s*)(${VALUE})`, 'g')),
];

function replacing(text: string, name: string, literal: string | undefined): string[] {
  return settingsNamed(text, name).flatMap(({ 0: whole, 1: head, index }) => {
    const [before, after] = [text.slice(0, index), text.slice(index + whole.length)];
    if (literal) return before + head + literal + after;
    return [`${before}# ${whole}${after}`, before.replace(/,\s*$/, '') + after, before + after.replace(/^\s*,\s*/, '')];
  });
}

/** A new key goes after the table's last one that has a plain value. */
function adding(text: string, table: TomlTable, setting: string): string[] {
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const last = Object.keys(table).findLast((key) => typeof table[key] !== 'object');
  return (last ? settingsNamed(text, last) : []).flatMap(({ 0: whole, 2: tables, index }) => {
    const [before, after] = [text.slice(0, index + whole.length), text.slice(index + whole.length)];
    return [
      before + after.replace(/^.*/, (comment) => comment + newline + tables + setting),
      `${before}, ${tables}${setting}${after}`,
    ];
  });
}

function readsAs(text: string, wanted: TomlTable): boolean {
  try {
    return canonical(parseToml(text, '')) === canonical(wanted);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

const canonical = (document: TomlTable): string =>
  JSON.stringify(document, (_, value) =>
    typeof value === 'object' ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value,
  );
