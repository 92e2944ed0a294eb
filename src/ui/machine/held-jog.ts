import { JOG_BEAT } from './state.js';

/** The beats that may be missed before the jog stops. */
const PATIENCE = 4;

/** The longest that one press moves, in seconds. It bounds the move even if this process dies in the middle. */
export const LONGEST_JOG = 5;

/** A dead man's handle: its signal aborts when it is released, or no longer kept. */
export class HeldJog {
  readonly #released = new AbortController();
  readonly #silence = setTimeout(() => this.release(), PATIENCE * JOG_BEAT).unref();

  get signal(): AbortSignal {
    return this.#released.signal;
  }

  keep(): void {
    this.#silence.refresh();
  }

  release(): void {
    this.#released.abort();
  }
}
