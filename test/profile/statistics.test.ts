import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Distribution } from '../../src/profile/statistics/distribution.js';
import { Signal } from '../../src/profile/statistics/signal.js';

function figuresOf(valueAt, seconds, lineAt = () => 0) {
  const signal = new Signal(0.001);
  for (let tick = 0; tick < 1000 * seconds; tick++) {
    const value = valueAt(tick / 1000);
    if (value !== undefined) signal.add(tick / 1000, lineAt(tick / 1000), value);
  }
  return signal.finish();
}

const sine = (amplitude, hertz) => (time) => amplitude * Math.sin(2 * Math.PI * hertz * time);

test('quantiles are those of the sorted magnitudes, and the histogram holds every value', () => {
  const value = fc
    .tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -12, max: 2 }))
    .map(([a, b]) => a * 10 ** b);
  fc.assert(
    fc.property(fc.array(value, { minLength: 1, maxLength: 300 }), (values) => {
      const distribution = new Distribution();
      for (const value of values) distribution.add(value);
      const sorted = values.map(Math.abs).sort((a, b) => a - b);
      const { p50, p99, worst } = distribution.statistics;
      for (const [found, share] of [
        [p50, 0.5],
        [p99, 0.99],
      ]) {
        const exact = sorted[Math.ceil(share * sorted.length) - 1];
        expect(Math.abs(found - exact)).toBeLessThanOrEqual(0.003 * exact);
      }
      expect(worst).toBe(sorted.at(-1));
      if (worst > 0) expect(distribution.histogram.reduce((sum, { share }) => sum + share, 0)).toBeCloseTo(1, 9);
    }),
    { seed: 8 },
  );
});

describe('the spectrum', () => {
  test('gives the frequency and the amplitude of any sine, in a short signal or a long one', () => {
    const within = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(within(1e-6, 1), within(15, 450), within(0.5, 7), (amplitude, hertz, seconds) => {
        const [peak] = figuresOf((time) => 0.3 + sine(amplitude, hertz)(time), seconds).spectrum.peaks;
        expect(Math.abs(peak.frequency - hertz)).toBeLessThan(0.1);
        expect(Math.abs(peak.amplitude / amplitude - 1)).toBeLessThan(0.01);
      }),
      { seed: 8, numRuns: 30 },
    );
  });

  test('tells two sines apart across gaps, and finds none in noise', () => {
    const noise = fc.sample(fc.noBias(fc.integer({ min: -1000, max: 1000 })), { seed: 8, numRuns: 9000 });
    const noiseAt = (time) => noise[Math.round(1000 * time)] / 1e5;
    const both = (time) => (time % 3 < 2.5 ? sine(0.02, 7)(time) + sine(0.01, 60)(time) + noiseAt(time) : undefined);
    const { peaks } = figuresOf(both, 9).spectrum;
    expect(peaks.map(({ frequency }) => Math.round(frequency))).toEqual([7, 60]);
    expect(peaks.map(({ amplitude }) => amplitude.toFixed(3))).toEqual(['0.020', '0.010']);
    expect(figuresOf(noiseAt, 9).spectrum.peaks).toEqual([]);
  });
});

test('the worst places are the tops of separate bumps', () => {
  const heights = [3, -9, 1, 7, 2, 8, 4];
  const bumps = (time) => heights[Math.floor(time)] * Math.sin(Math.PI * (time % 1)) ** 2;
  expect(figuresOf(bumps, 7, (time) => 1 + Math.floor(time)).places).toEqual(
    [1, 5, 3, 6, 0].map((i) => ({ time: i + 0.5, line: i + 1, value: heights[i] })),
  );
});

test('the ticks that one delay holds up are one place', () => {
  const signal = new Signal(0.001, { delays: true });
  for (let tick = 0; tick < 3000; tick++) signal.add(tick / 1000, 0, tick < 1000 ? 0 : Math.max(0, 1.6 - tick / 1000));
  expect(signal.finish().places).toEqual([{ time: 1, line: 0, value: expect.closeTo(0.6) }]);
});
