// Random jobs with random stops, jogs, zeros and joins, judged by the motors' steps against a model of the stock.
// PHSTEP_LIBRARY names the index.js of another release to judge, and PHSTEP_FIRST_SEED starts a long run further on.
import { expect, test, vi } from 'vitest';
import { trial } from './stock/trial.js';

vi.mock('node:fs/promises', () => import('./stock/memory-disk.js'));

const { PHSTEP_LONG, PHSTEP_LIBRARY, PHSTEP_FIRST_SEED = 0 } = process.env;
const library = await import(PHSTEP_LIBRARY ?? '../../src/index.js');
const [BATCHES, CASES] = PHSTEP_LONG ? [20, 500] : [1, 60];
const firstSeeds = Array.from({ length: BATCHES }, (_, batch) => Number(PHSTEP_FIRST_SEED) + batch * CASES);

test.each(firstSeeds)(
  'the tip cuts what the job does and no more, from seed %i',
  { timeout: 600_000 },
  async (first) => {
    let refusals = 0;
    for (let seed = first; seed < first + CASES; seed++) {
      const { fault, refusal, story } = await trial(library, seed);
      expect(fault, `seed ${seed}\n${story}\n`).toBeUndefined();
      if (refusal) refusals++;
    }
    // A release that refuses everything is safe, and no use.
    expect(refusals).toBeLessThan(CASES / 10);
  },
);

test.each([2699, 5095, 5201, 6717, 6952])(
  'a restart at a line that moves nowhere owes no cut there, seed %i',
  async (seed) => {
    const { fault, refusal, story } = await trial(library, seed);
    expect(story).toMatch('fromLine');
    expect([fault, refusal]).toEqual([undefined, undefined]);
  },
);
