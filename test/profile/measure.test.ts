import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PulseMeter } from '../../src/profile/measure/pulse-meter.js';
import { measureSetpoints } from '../../src/profile/measure/setpoint-meter.js';
import { reference } from '../support/machines.js';
import { alongPolyline, jobOf, linesThrough, pulsesOf, setpointsOf } from './motions.js';

function measurePulses(pulses, instructions, options) {
  const meter = new PulseMeter(jobOf(instructions), reference, options);
  for (const pulse of pulses) meter.step(...pulse);
  return meter.finish();
}

function measureAlong(taken, programmed) {
  const { placeAt, duration } = alongPolyline(taken, 10);
  return measureSetpoints([setpointsOf(placeAt, duration + 0.001)], jobOf(linesThrough(programmed)), reference);
}

const around = (radius, rate) => (time) => [radius * Math.cos(rate * time) - 10, radius * Math.sin(rate * time)];
const ends = { line: 1, from: [0, 0, 0], feed: 50, power: 0 };

describe('deviation', () => {
  test('counts the corner that the motion cuts off, which lies farther than the motion strays', () => {
    const cut = 0.1;
    const measures = measureAlong(
      [
        [5 - cut, 0],
        [5, cut],
        [5, 5],
      ],
      [
        [5, 0],
        [5, 5],
      ],
    );
    expect(measures.deviation).toBeCloseTo(cut / Math.SQRT2, 6);
    expect(measures.endError).toBe(0);
  });

  test('finds the path again after a hairpin that the motion leaves out', () => {
    expect(
      measureAlong(
        [
          [8, 0],
          [0, 0.01],
          [0, 5],
        ],
        [
          [10, 0],
          [0, 0.01],
          [0, 5],
        ],
      ).deviation,
    ).toBeCloseTo(2, 2);
  });

  test('counts what is left of a job that ends early', () => {
    const measures = measureAlong(
      [[5, 0]],
      [
        [5, 0],
        [5, 4],
        [5, 3],
      ],
    );
    expect([measures.deviation, measures.endError]).toEqual([4, 3]);
  });

  test('is taken from an arc itself', () => {
    const circle = { ...ends, kind: 'arc', to: [0, 0, 0], normal: 2, centre: [-10, 0, 0], sweep: 4 * Math.PI };
    const motion = setpointsOf(around(10.01, 2 * Math.PI), 2);
    expect(measureSetpoints([motion], jobOf([circle]), reference).deviation).toBeCloseTo(0.01, 3);
  });

  test('is taken from a spline itself', () => {
    const points = [
      [0, 0, 0],
      [0, 10, 0],
      [-10, 10, 0],
    ];
    const shape = { degree: 2, points, weights: [1, Math.SQRT1_2, 1], knots: [0, 0, 0, 1, 1, 1] };
    const quarter = { ...ends, kind: 'spline', to: points[2], ...shape };
    const motion = setpointsOf(around(9.99, Math.PI / 2), 1);
    expect(measureSetpoints([motion], jobOf([quarter]), reference).deviation).toBeCloseTo(0.01, 3);
  });

  test('stays within a step for ideal steppers on paths that cross and retrace themselves', () => {
    const coordinate = fc.constantFrom(0, 0.001, 0.05, 0.2, 1, 2);
    const paths = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 12 });
    const property = fc.property(paths, (points) => {
      const { placeAt, duration } = alongPolyline(points, 50);
      expect(measurePulses(pulsesOf(placeAt, duration), linesThrough(points)).deviation).toBeLessThan(1 / 80);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('follows more passes over one line than it can hold', () => {
    const points = Array.from({ length: 6000 }, (_, i) => [i % 2 ? 0 : 1, 0]);
    const motion = setpointsOf((time) => [1 - Math.abs(((time * 250) % 2) - 1)], 24);
    expect(measureSetpoints([motion], jobOf(linesThrough(points)), reference).deviation).toBeLessThan(1e-9);
  });
});

describe('rates', () => {
  const [amplitude, rate] = [5, 2 * Math.PI];
  const swing = (time) => [amplitude * (1 - Math.cos(rate * time))];
  const job = linesThrough([
    [10, 0],
    [0, 0],
  ]);

  test('of setpoints are those of the closed form', () => {
    const { duration, axisPeaks } = measureSetpoints([setpointsOf(swing, 1)], jobOf(job), reference);
    expect(duration).toBe(1);
    expect(axisPeaks.velocity[0] / (amplitude * rate)).toBeCloseTo(1, 4);
    expect(axisPeaks.acceleration[0] / (amplitude * rate ** 2)).toBeCloseTo(1, 4);
  });

  test('of step pulses are too, within what a step hides', () => {
    const ratio = measurePulses(pulsesOf(swing, 1), job).peakAcceleration / (amplitude * rate ** 2);
    expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
  });

  test('count a sudden stop', () => {
    const motion = setpointsOf((time) => [10 * time ** 3], 1);
    const { peakAcceleration } = measureSetpoints([motion], jobOf(linesThrough([[10, 0]])), reference);
    expect(peakAcceleration / (30 / 0.001)).toBeCloseTo(1, 2);
  });
});

describe('feed error', () => {
  test('is the RMS of a ripple', () => {
    const rate = 2 * Math.PI * 5;
    const motion = setpointsOf((time) => [50 * (time + (0.02 * Math.sin(rate * time)) / rate)], 2.6);
    const { feedError } = measureSetpoints([motion], jobOf(linesThrough([[130, 0]])), reference);
    expect(feedError).toBeCloseTo(0.02 / Math.SQRT2, 4);
  });

  test('leaves out a dwell, and a rapid that retraces the cut', () => {
    const [plunge, retract] = linesThrough([
      [0, 0, -10, 5],
      [0, 0, 0, Infinity],
    ]);
    const drill = (time) => [0, 0, time < 2 ? -5 * time : Math.min(0, -10 + 20 * Math.max(0, time - 5))];
    const lines = new Set();
    const observers = [{ add: ({ time, line }) => time > 5.01 && lines.add(line) }];
    const job = [plunge, { kind: 'dwell', line: 9, seconds: 3 }, retract];
    const measures = measurePulses(pulsesOf(drill, 5.5), job, { observers });
    expect(measures.feedError).toBeLessThan(1e-6);
    expect(measures.duration).toBeCloseTo(5.5, 2);
    expect([...lines]).toEqual([2]);
  });
});
