import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Vitest would leave one of two cores idle, and many tests wait for a process or a port.
const maxWorkers = Math.max(2, availableParallelism() - 1);

/** These replace a module. The other files share their workers, which saves loading and compiling the source for each. */
const MOCKING = ['test/operate/stock.test.ts'];

export default defineConfig({
  test: {
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers,
    // No test uses TLS, and loading extra certificates triples the start of each Node process.
    env: { NODE_EXTRA_CA_CERTS: '' },
    projects: [
      { extends: true, test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false } },
      { extends: true, test: { name: 'isolated', include: MOCKING } },
    ],
  },
});
