import type { Product, ProductState } from '../state.js';
import type { JobInputs } from './job-inputs.js';
import { runInWorker } from './run-in-worker.js';

/** What is made from the open job only when it is asked for. Each is kept until the job or a value changes. */
export class Products {
  #state: Partial<Record<Product, ProductState>> = {};
  #bytes: Partial<Record<Product, Uint8Array>> = {};
  #abort = new AbortController();

  constructor(private readonly onChange: () => void) {}

  get state(): Partial<Record<Product, ProductState>> {
    return this.#state;
  }

  bytesOf(product: Product): Uint8Array | undefined {
    return this.#bytes[product];
  }

  make(product: Product, order: JobInputs): void {
    if (this.#state[product]) return;
    this.#set(product, { work: { stage: 'reading', share: 0 } });
    void runInWorker({ make: product, order }, this.#abort.signal, (result) => {
      if ('finding' in result) return this.#set(product, result.finding);
      this.#bytes[product] = result.bytes;
      this.#set(product, { isReady: true });
    });
  }

  clear(): void {
    this.#abort.abort();
    [this.#state, this.#bytes, this.#abort] = [{}, {}, new AbortController()];
  }

  #set(product: Product, state: ProductState): void {
    this.#state = { ...this.#state, [product]: state };
    this.onChange();
  }
}
