import { LIMITS, spell } from '../limits.js';
import { LF, OPEN_BRACKET, OPEN_NAME } from './characters.js';
import type { Cursor, Mark } from './cursor.js';
import { type Key, MAX_ARGUMENTS, type Parameters } from './parameters.js';
import { refuseUnexpected } from './unexpected.js';
import type { Values } from './values.js';

/** A construct that the program is inside. */
interface Scope {
  readonly kind: 'call' | 'if' | 'while' | 'do' | 'repeat';
  readonly label: Key;
  readonly line: number;
  /** Where a loop goes round to, or where a call returns. */
  readonly mark: Mark;
  /** The rounds of a `repeat` that are still to come. */
  rounds: number;
}

/** Moves the cursor past the `O` of the next O-word, and returns false at the end of the file. */
export type OWordSearch = () => boolean;

const ENDS = { call: 'endsub', if: 'endif', while: 'endwhile', do: 'while', repeat: 'endrepeat' } as const;

const show = (label: Key): string => (typeof label === 'number' ? `O${label}` : `O<${label}>`);

/** LinuxCNC's O-words: subroutines, conditions and loops. They move the cursor, so no line is kept in memory. */
export class Flow {
  hasCalled = false;

  private readonly scopes: Scope[] = [];
  private readonly subroutines = new Map<Key, Mark>();

  constructor(
    private readonly cursor: Cursor,
    private readonly values: Values,
    private readonly parameters: Parameters,
    private readonly findOWord: OWordSearch,
  ) {}

  /** Follows the O-word whose `O` has just been passed, and ends its line. Returns false for a bare program number. */
  follow(): boolean {
    const label = this.readLabel();
    const keyword = this.values.readKeyword();
    if (keyword) this.obey(label, keyword);
    else this.endLine();
    return keyword !== '';
  }

  /** Refuses a file that ends inside a construct. */
  checkClosed(): void {
    const scope = this.scopes.at(-1);
    if (scope) this.refuseUnclosed(scope.label, ENDS[scope.kind], scope.line);
  }

  private obey(label: Key, keyword: string): void {
    switch (keyword) {
      case 'sub':
        this.define(label);
        this.skipPast(label, 'endsub');
        break;
      case 'call':
        this.call(label);
        break;
      case 'return':
      case 'endsub':
        this.leaveCall(label, keyword);
        break;
      case 'if':
        this.chooseBranch(label);
        break;
      case 'elseif':
      case 'else':
        // The branch before this one was taken.
        this.close(label, keyword, 'if');
        this.cursor.endLine();
        this.skipPast(label, 'endif');
        break;
      case 'endif':
        this.close(label, keyword, 'if');
        this.endLine();
        break;
      case 'do':
        this.endLine();
        this.open('do', label);
        break;
      case 'while':
        this.testLoop(label);
        break;
      case 'endwhile':
        this.endLine();
        this.cursor.seek(this.close(label, keyword, 'while').mark);
        break;
      case 'repeat':
        this.repeat(label);
        break;
      case 'endrepeat':
        this.endLine();
        this.goRound(this.close(label, keyword, 'repeat'));
        break;
      case 'break':
      case 'continue':
        this.leaveRound(label, keyword);
        break;
      default:
        this.cursor.refuse(`"${keyword.slice(0, 20)}" cannot follow an O-word. Give a program number its own line.`);
    }
  }

  private define(label: Key): Mark {
    const { cursor, subroutines } = this;
    this.endLine();
    const body = cursor.markNextLine();
    const known = subroutines.get(label);
    if (known && known.offset !== body.offset) {
      cursor.refuse(`${show(label)} is also defined at line ${known.line - 1}. Rename one of them.`);
    }
    if (subroutines.set(label, body).size > LIMITS.names) {
      cursor.refuse(`the program has more than ${spell(LIMITS.names)} subroutines. Use fewer.`);
    }
    return body;
  }

  private call(label: Key): void {
    const { cursor } = this;
    const values: number[] = [];
    while (cursor.peekCode() === OPEN_BRACKET) values.push(this.values.readBracket());
    if (values.length > MAX_ARGUMENTS) cursor.refuse(`a call takes at most ${MAX_ARGUMENTS} arguments. Pass fewer.`);
    this.endLine();
    this.hasCalled = true;
    this.open('call', label);
    cursor.seek(this.subroutines.get(label) ?? this.defineFromBelow(label));
    this.parameters.enterCall(values);
  }

  private defineFromBelow(label: Key): Mark {
    const { line } = this.cursor;
    if (this.search(label, ['sub'])) return this.define(label);
    return this.cursor.refuse(`${show(label)} is not defined in this file. Copy the subroutine into it.`, line);
  }

  private leaveCall(label: Key, keyword: string): void {
    const result = this.cursor.peekCode() === OPEN_BRACKET ? this.values.readBracket() : undefined;
    this.endLine();
    if (keyword === 'return') this.unwind((scope) => scope.kind === 'call');
    this.cursor.seek(this.close(label, keyword, 'call').mark);
    this.parameters.leaveCall(result);
  }

  private chooseBranch(label: Key): void {
    let keyword = 'if';
    while ((keyword === 'if' || keyword === 'elseif') && this.readArgument() === 0) {
      keyword = this.skipTo(label, ['endif', 'elseif', 'else']);
    }
    if (keyword === 'else' || keyword === 'endif') this.endLine();
    if (keyword !== 'endif') this.open('if', label);
  }

  /** A `while` either ends a `do` loop, or begins a loop of its own. */
  private testLoop(label: Key): void {
    const start = this.cursor.markThisLine();
    const holds = this.readArgument() !== 0;
    const scope = this.scopes.at(-1);
    if (scope?.kind === 'do' && scope.label === label) {
      if (holds) this.cursor.seek(scope.mark);
      else this.scopes.pop();
    } else if (holds) this.open('while', label, start);
    else this.skipPast(label, 'endwhile');
  }

  private repeat(label: Key): void {
    const rounds = Math.round(this.readArgument());
    if (rounds > 0) this.open('repeat', label).rounds = rounds - 1;
    else this.skipPast(label, 'endrepeat');
  }

  private goRound(scope: Scope): void {
    if (scope.rounds-- === 0) return;
    this.scopes.push(scope);
    this.cursor.seek(scope.mark);
  }

  private leaveRound(label: Key, keyword: string): void {
    this.endLine();
    const loop = this.unwind((scope) => scope.kind === 'call' || (scope.label === label && scope.kind !== 'if'));
    if (!loop || loop.kind === 'call') this.refuseStray(label, keyword);
    if (keyword === 'continue') this.obey(label, this.skipTo(label, [ENDS[loop.kind]]));
    else {
      this.scopes.pop();
      this.skipPast(label, ENDS[loop.kind]);
    }
  }

  private open(kind: Scope['kind'], label: Key, mark = this.cursor.markNextLine()): Scope {
    const scope = { kind, label, line: this.cursor.line, mark, rounds: 0 };
    if (this.scopes.push(scope) > LIMITS.nesting) {
      this.cursor.refuse(`calls and loops are nested more than ${LIMITS.nesting} deep. Check that a recursion ends.`);
    }
    return scope;
  }

  private close(label: Key, keyword: string, kind: Scope['kind']): Scope {
    const scope = this.scopes.pop();
    return scope?.kind === kind && scope.label === label ? scope : this.refuseStray(label, keyword);
  }

  /** Drops the scopes inside the innermost one that `isTarget`, and gives that one. */
  private unwind(isTarget: (scope: Scope) => boolean): Scope | undefined {
    this.scopes.length = this.scopes.findLastIndex(isTarget) + 1;
    return this.scopes.at(-1);
  }

  /** Leaves the cursor after the next of `keywords` that has this label, and gives the keyword. */
  private search(label: Key, keywords: readonly string[]): string | undefined {
    while (this.findOWord()) {
      // A computed label can only be a call's, and its parameters may have no values here.
      const next = this.cursor.peek();
      const isSame = next !== OPEN_BRACKET && this.readLabel() === label;
      const keyword = isSame ? this.values.readKeyword() : '';
      if (keywords.includes(keyword)) return keyword;
      this.cursor.endLine();
    }
    return undefined;
  }

  private skipTo(label: Key, keywords: readonly string[]): string {
    const { line } = this.cursor;
    return this.search(label, keywords) ?? this.refuseUnclosed(label, keywords[0], line);
  }

  private skipPast(label: Key, keyword: string): void {
    this.skipTo(label, [keyword]);
    this.cursor.endLine();
  }

  private readLabel(): Key {
    return this.cursor.peek() === OPEN_NAME ? this.values.readName() : this.values.readWhole('an O-word');
  }

  private readArgument(): number {
    const value = this.values.readBracket();
    this.endLine();
    return value;
  }

  private endLine(): void {
    if (this.cursor.peekCode() !== LF) refuseUnexpected(this.cursor, 'the end of the line after an O-word');
    this.cursor.endLine();
  }

  private refuseStray(label: Key, keyword: string): never {
    this.cursor.refuse(
      `${show(label)} ${keyword} matches nothing that is open here. Check the labels and their order.`,
    );
  }

  private refuseUnclosed(label: Key, keyword: string, line: number): never {
    this.cursor.refuse(`${show(label)} is never closed. Add "${show(label)} ${keyword}".`, line);
  }
}
