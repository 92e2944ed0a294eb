import type { Transport } from './transport.js';

/** The clock of a link to a real machine. */
export const WALL_CLOCK: Pick<Transport, 'now' | 'after'> = {
  now: () => performance.now() / 1000,
  after(seconds, callback) {
    const timer = setTimeout(callback, Math.ceil(1000 * seconds));
    return () => clearTimeout(timer);
  },
};
