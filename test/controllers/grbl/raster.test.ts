// Rasters from the file to the pins of the modelled Grbl.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeLines } from '../../../src/controllers/grbl/lines.js';
import { openJobFrom } from '../../../src/files/open-job.js';
import { interpolateJob } from '../../../src/index.js';
import { sendPlainly } from '../../../src/simulation/plain-sender.js';
import { say, started } from '../../firmware-sim/talk.js';
import { reference } from '../../support/machines.js';

const [START, STEPS_PER_MM] = [20, 80];

/** The lines for a row of pixels, each given as [steps, power], with room to speed up at both ends. */
async function linesFor(pixels, feed, { machine = reference, workOffset = [0, 0, 0] } = {}) {
  const row = pixels.map(([steps, power]) => `X${steps / STEPS_PER_MM} S${power}`);
  const text = [`M4 G91 G1 F${60 * feed} X${START} S0`, ...row, `X${START} S0`].join('\n');
  const job = await openJobFrom('row.nc', text, machine);
  return Array.from(encodeLines(interpolateJob(job, machine), machine, { workOffset }), ({ text }) => text);
}

test("each step is burned with its own pixel's energy, whatever the period and the work offset", async () => {
  const pixel = fc.tuple(fc.constantFrom(4, 7, 8, 24), fc.constantFrom(0, 400, 1000));
  const cases = fc.record({
    pixels: fc.array(pixel, { minLength: 150, maxLength: 250 }),
    feed: fc.constantFrom(25, 100),
    period: fc.constantFrom(0.001, 0.004),
    offset: fc.constantFrom(0, -312.3456),
  });
  const holds = fc.asyncProperty(cases, async ({ pixels, feed, period, offset }) => {
    const texts = await linesFor(pixels, feed, { machine: { ...reference, period }, workOffset: [offset, 0, 0] });
    const { board } = started();
    const pulses = [];
    board.onStep = (time) => pulses.push({ time, output: board.toolOutput });
    Array.from(sendPlainly(board, [`G92X${-offset}`, ...texts]));

    let step = START * STEPS_PER_MM;
    for (const [steps, power] of pixels) {
      const own = pulses.slice(step, step + steps);
      expect(own.map(({ output }) => output > 0)).toEqual(Array(steps).fill(power > 0));
      const speed = (steps - 1) / STEPS_PER_MM / (own.at(-1).time - own[0].time);
      expect(Math.abs((own[0].output * feed) / speed - power / 1000)).toBeLessThan(0.1);
      step += steps;
    }
    expect(board.steps).toEqual([step + START * STEPS_PER_MM, 0, 0]);
    expect(say(board, '$G\n')[0]).toContain('G90');
  });
  await fc.assert(holds, { seed: 5, numRuns: 8 });
});

test('a pixel takes 8 bytes, and a tick may hold several', async () => {
  const machine = { ...reference, controller: 'grblhal', period: 0.004 };
  const pixels = Array.from({ length: 1000 }, (_, i) => [8, 300 + (i % 7) * 100]);
  const texts = await linesFor(pixels, 90, { machine });
  expect(texts.filter((text) => /^X\.1S[3-9]00$/.test(text)).length).toBeGreaterThan(970);
});
