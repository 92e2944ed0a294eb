import { MachineFault } from './transport.js';

export const busy = (): MachineFault => new MachineFault('The machine is busy. Wait, or stop what it does.');

/** Lets one operation run at a time. A second is refused, not queued: nobody expects a move to start later. */
export class OperationLock<Operation> {
  /** The operation that holds the lock. */
  current?: Operation;
  /** Resolves when the latest operation has ended in any way. */
  released: Promise<unknown> = Promise.resolve();

  async run<T>(operation: Operation, work: () => Promise<T>): Promise<T> {
    if (this.current !== undefined) throw busy();
    this.current = operation;
    const result = (async () => work())().finally(() => {
      this.current = undefined;
    });
    this.released = result.catch(() => {});
    return result;
  }
}
