import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// Vitest would leave one of two cores idle, and many tests wait for a process or a port.
const maxWorkers = Math.max(2, availableParallelism() - 1);

// No test uses TLS, and loading extra certificates triples the start of each Node process.
const common = { testTimeout: 120_000, hookTimeout: 120_000, env: { NODE_EXTRA_CA_CERTS: '' } };

/** These replace a module. The other files share their workers, which saves loading and compiling the source for each. */
const MOCKING = ['test/operate/stock.test.ts'];

export default defineConfig({
  test: {
    maxWorkers,
    projects: [
      { test: { ...common, name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false } },
      { test: { ...common, name: 'isolated', include: MOCKING } },
    ],
  },
});
