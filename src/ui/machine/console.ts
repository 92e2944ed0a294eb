import { minus } from '../../math/vector.js';
import type { Operator } from '../../operate/operator.js';
import { place } from '../../operate/words.js';
import { describe, isAbort } from '../problem.js';
import type { ConsoleLine, LinkState } from './state.js';

/** Enough for the settings of any controller. The log goes to each page with each status. */
const MOST_LINES = 300;
const LONGEST_LINE = 400;

/** The lines that were typed for the controller, and what it has said. */
export class MachineConsole {
  #log: readonly ConsoleLine[] = [];

  constructor(private readonly onChange: () => void) {}

  get log(): readonly ConsoleLine[] {
    return this.#log;
  }

  async send(operator: Operator, line: string, signal: AbortSignal): Promise<void> {
    this.add('sent', line);
    await operator.send(line, { signal }).then(
      (said) => this.add('answer', ...said, 'ok'),
      (error) => this.add('fault', isAbort(error) ? 'Stopped.' : describe(error)),
    );
  }

  addStatus({ status: { state, position, workOffset }, isSilent }: LinkState): void {
    this.add('answer', isSilent ? 'no answer' : `${state} at ${place(minus(position, workOffset))}`);
  }

  add(kind: ConsoleLine['kind'], ...texts: string[]): void {
    const first = (this.#log.at(-1)?.id ?? 0) + 1;
    const lines = texts.map((text, index) => ({ id: first + index, kind, text: text.slice(0, LONGEST_LINE) }));
    this.#log = [...this.#log, ...lines].slice(-MOST_LINES);
    this.onChange();
  }
}
