import { LIMITS, spell } from '../limits.js';
import type { Cursor } from './cursor.js';

/** A parameter's number, or its name in lower case. */
export type Key = number | string;

/** Gives the parameters that report the interpreter's state, and undefined for any other. */
export type SystemParameters = (key: Key) => number | undefined;

/** #1 to #30 hold a call's arguments, and are its own. */
export const MAX_ARGUMENTS = 30;

const LAST_FREE_NUMBER = 5000;

const show = (key: Key): string => (typeof key === 'number' ? `#${key}` : `#<${key}>`);
const isLocal = (key: Key): boolean => (typeof key === 'number' ? key <= MAX_ARGUMENTS : !key.startsWith('_'));
const isFreeNumber = (key: Key): boolean => typeof key === 'number' && key >= 1 && key <= LAST_FREE_NUMBER;

/** A program's variables. A name that begins with `_` is global; any other belongs to the current call. */
export class Parameters {
  private readonly globals = new Map<Key, number>([
    ['_value', 0],
    ['_value_returned', 0],
  ]);
  private locals = new Map<Key, number>();
  private readonly callers: Map<Key, number>[] = [];
  private readonly names = new Set<Key>();

  constructor(
    private readonly cursor: Cursor,
    private readonly system: SystemParameters,
  ) {}

  find(key: Key): number | undefined {
    return this.scopeOf(key).get(key) ?? (isFreeNumber(key) ? 0 : this.system(key));
  }

  get(key: Key): number {
    return this.find(key) ?? this.cursor.refuse(`${show(key)} has no value. Set it before this line.`);
  }

  set(key: Key, value: number): void {
    const scope = this.scopeOf(key);
    if (!isFreeNumber(key) && !scope.has(key)) this.admit(key);
    scope.set(key, value);
  }

  enterCall(values: readonly number[]): void {
    this.callers.push(this.locals);
    this.locals = new Map();
    for (let i = 0; i < values.length; i++) this.locals.set(i + 1, values[i]);
  }

  leaveCall(result: number | undefined): void {
    this.locals = this.callers.pop() ?? this.locals;
    this.globals.set('_value', result ?? 0).set('_value_returned', Number(result !== undefined));
  }

  private scopeOf(key: Key): Map<Key, number> {
    return isLocal(key) ? this.locals : this.globals;
  }

  private admit(key: Key): void {
    if (typeof key === 'number' || (!isLocal(key) && this.system(key) !== undefined)) {
      this.cursor.refuse(`${show(key)} cannot be set. Use #1 to #${LAST_FREE_NUMBER}, or a name of your own.`);
    }
    if (this.names.add(key).size > LIMITS.names) {
      this.cursor.refuse(`the program names more than ${spell(LIMITS.names)} parameters. Use fewer.`);
    }
  }
}
