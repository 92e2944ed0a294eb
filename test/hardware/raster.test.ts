import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PhstepBoard } from '../../firmware-sim/phstep/board.js';
import { edgesOf } from '../../src/controllers/phstep/tick-power.js';
import { UNO } from '../../src/controllers/phstep/wire/capabilities.js';
import { profile } from '../controllers/phstep/profiles.js';
import { workshop } from '../controllers/phstep/workshop.js';
import { AvrBoard, FirstAvrBoard } from '../support/avr-board.js';
import { rowJob, shadesOf, watchBurn } from '../support/burn.js';

const FAST = { maxVelocity: 600, maxAcceleration: 10_000, maxJerk: 2_500_000 };
const [FEED, OVERSCAN] = [250, 5];

async function burn(shades, { machine = profile({}, FAST), ...options } = {}, prepare = (_shop) => {}) {
  const shop = await workshop({ machine, ...options });
  const judge = watchBurn(shop);
  prepare(shop);
  await shop.run(rowJob(shades, FEED, OVERSCAN));
  return judge(shades, FEED, OVERSCAN);
}

describe('a row of pixels', () => {
  test.each([
    ['photo', 0.04],
    ['dither', 0.06],
  ])("of a %s burns at the job's speed, judged at the image's PWM pin", async (kind, bound) => {
    const { shadeError, pixelRate } = await burn(shadesOf(kind, 300), { Board: AvrBoard, wiring: { pwm: true } });
    expect(shadeError).toBeLessThan(bound);
    expect(pixelRate).toBeCloseTo(2500, -1);
  });

  test('burns right on the image of protocol 1, more slowly', async () => {
    const { shadeError, pixelRate } = await burn(shadesOf('dither', 80), { Board: FirstAvrBoard });
    expect(shadeError).toBeLessThan(0.06);
    expect(pixelRate).toBeCloseTo(200, -1);
  });

  test.each([0.0003, 0.001, 0.004])('has its edges in place at a period of %s s', async (period) => {
    expect((await burn(shadesOf('dither', 500), { machine: profile({ period }, FAST) })).shadeError).toBeLessThan(
      0.025,
    );
  });

  test('keeps its picture through a hold', async () => {
    const holdOnce = (shop) => {
      shop.atX(10, () => shop.controller.hold());
      shop.controller.on(
        'status',
        ({ state }) => state === 'held' && outputs.push(shop.board.toolOutput) && shop.controller.resume(),
      );
    };
    const outputs = [];
    expect((await burn(shadesOf('dither', 1000), {}, holdOnce)).shadeError).toBeLessThan(0.025);
    expect(outputs).toEqual([0]);
  });

  test('that an override hurries beyond the link keeps its energy, and does not run dry', async () => {
    const shades = shadesOf('photo', 5000).map((shade) => Math.round(500 * shade) / 1000);
    const { pixelRate, meanError } = await burn(shades, {}, ({ controller }) => controller.override(2));
    expect(pixelRate).toBeGreaterThan(4500);
    expect(Math.abs(meanError)).toBeLessThan(0.003);
  });

  test.each([
    ['the image', AvrBoard],
    ['the model', PhstepBoard],
  ])('on %s ends in the dark when the host is lost, with no edge left to light the beam', async (_, Board) => {
    const shop = await workshop({ Board, machine: profile({}, { ...FAST, maxAcceleration: 5000 }) });
    const changes = [];
    shop.board.onPower = (time, output) => changes.push({ time, output });
    const lost = new Promise((resolve) => shop.atX(10, () => resolve(shop.transport.close())));
    shop.run(rowJob(shadesOf('photo', 3000), FEED, 8)).catch(() => {});
    await lost;
    shop.abandon(0.35);
    expect(changes.findIndex(({ output }) => output === 0)).toBe(changes.length - 1);
    // From 250 mm/s at 5,000 mm/s², after the two or three ticks that stay.
    expect(shop.pulses.at(-1).time - changes.at(-1).time).toBeCloseTo(0.05, 2);
  });
});

test('a tick keeps its energy, however few edges it may have', () => {
  const span = fc.record({
    length: fc.integer({ min: 1, max: 100 }),
    duty: fc.double({ min: 0, max: 1, noNaN: true }),
  });
  const cases = [
    fc.array(span, { minLength: 1, maxLength: 12 }),
    fc.integer({ min: 1, max: 6 }),
    fc.constantFrom(1, 64),
  ];
  const property = fc.property(...cases, (parts, most, slots) => {
    const whole = parts.reduce((sum, { length }) => sum + length, 0);
    const spans = parts.map(({ length, duty }) => ({ length: length / whole, duty }));
    const edges = edgesOf(spans, 7, { ...UNO, slots }, most);
    const duties = Array.from({ length: slots }, (_, slot) => edges.findLast((edge) => edge.slot <= slot)?.power ?? 7);
    const given = duties.reduce((sum, duty) => sum + duty) / slots / 255;
    const wanted = spans.reduce((sum, { length, duty }) => sum + length * duty, 0);
    expect(edges.length).toBeLessThanOrEqual(most);
    // Each edge may move by half a slot, and each duty by half a level.
    expect(Math.abs(given - wanted)).toBeLessThan(0.51 / 255 + (slots > 1 ? spans.length / 2 / slots : 0));
  });
  fc.assert(property, { seed: 11, numRuns: 300 });
});
