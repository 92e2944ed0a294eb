import { createInterface, emitKeypressEvents, type Interface, type Key } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const DRAIN_MS = 50;

export const hasKeys = (): boolean => process.stdin.isTTY === true;

/** A terminal in raw mode sends no signal of its own. */
export const interrupt = (): void => void process.emit('SIGINT', 'SIGINT');

/** Hears single keys by name (`space`, `up`, `r`, `+`), until the function that it returns is called. */
export function listenForKeys(onKey: (name: string) => void): () => void {
  if (!hasKeys()) return () => {};
  const listener = (text: string | undefined, { name, ctrl }: Key): void => {
    if (ctrl && name === 'c') interrupt();
    else if (!ctrl) onKey(name ?? text ?? '');
  };
  emitKeypressEvents(process.stdin);
  process.stdin.setRawMode(true).on('keypress', listener).on('error', interrupt).resume();
  return () => process.stdin.off('keypress', listener).setRawMode(false).pause().off('error', interrupt);
}

/** Throws away what was typed while nothing listened, so that it cannot answer the next question. */
export async function dropTypedAhead(): Promise<void> {
  if (hasKeys()) await setTimeout(DRAIN_MS).finally(listenForKeys(() => {}));
}

/** Answers to questions, a line each, from a terminal or a pipe. */
export class Questions {
  /** The further lines that came with the latest answer at a terminal, as in a paste. They answer nothing. */
  pasted: string[] = [];
  #pipe?: { readonly reader: Interface; readonly lines: AsyncIterator<string> };
  #history: string[] = [];

  /** Undefined at the end of the input. Rejects with the signal's reason. */
  async ask(prompt: string, signal: AbortSignal): Promise<string | undefined> {
    signal.throwIfAborted();
    const done = new AbortController();
    const aborted = new Promise<never>((_, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal });
    });
    const answer = hasKeys() ? this.#fromTerminal(prompt, done.signal) : this.#fromPipe();
    return Promise.race([answer, aborted]).finally(() => done.abort());
  }

  close(): void {
    this.#pipe?.reader.close();
    if (this.#pipe) process.stdin.destroy();
  }

  /** Each question gets its own reader, which leaves the keys free between questions. */
  #fromTerminal(prompt: string, done: AbortSignal): Promise<string | undefined> {
    const reader = createInterface({ input: process.stdin, output: process.stderr, prompt, history: this.#history });
    return new Promise((resolve) => {
      let answered = false;
      this.pasted = [];
      done.addEventListener('abort', () => reader.close());
      reader.on('SIGINT', interrupt).on('history', (history) => {
        this.#history = history;
      });
      reader.on('line', (line) => {
        if (answered) this.pasted.push(line);
        answered = true;
        resolve(line);
      });
      reader.once('close', () => {
        if (!answered) process.stderr.write('\n');
        resolve(undefined);
      });
      reader.prompt();
    });
  }

  async #fromPipe(): Promise<string | undefined> {
    if (!this.#pipe) {
      const reader = createInterface({ input: process.stdin });
      this.#pipe = { reader, lines: reader[Symbol.asyncIterator]() };
    }
    return (await this.#pipe.lines.next()).value;
  }
}
