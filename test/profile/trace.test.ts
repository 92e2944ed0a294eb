import { expect, test } from 'vitest';
import { measureSetpoints } from '../../src/profile/measure/setpoint-meter.js';
import { TimelineRecorder } from '../../src/profile/trace/timeline.js';
import { TraceRecorder } from '../../src/profile/trace/trace.js';
import { reference } from '../support/machines.js';
import { jobOf, linesThrough, setpointsOf } from './motions.js';

function traceOf(motion, points, size) {
  const recorder = new TraceRecorder(reference, size);
  const measures = measureSetpoints([motion], jobOf(linesThrough(points)), reference, { observers: [recorder] });
  return { measures, ...recorder.finish() };
}

test('a spike of one tick in a minute survives thinning to 50 rows', () => {
  const placeAt = (time) => [time, Math.abs(time - 37.123) < 1e-6 ? 0.05 : 0];
  const { series, toolpath, measures } = traceOf(setpointsOf(placeAt, 60), [[60, 0]], { spans: 50, places: 50 });
  const peak = series.deviation.indexOf(measures.deviation);
  expect(series.time.length).toBeLessThanOrEqual(50);
  expect(measures.deviation).toBeCloseTo(0.05, 9);
  expect(series.time[peak]).toBeLessThanOrEqual(37.123);
  expect(series.time[peak + 1]).toBeGreaterThan(37.123);
  expect(Math.max(...series.acceleration) * 500).toBeCloseTo(measures.peakAcceleration, 6);
  expect(Math.max(...toolpath.y)).toBe(0.05);
});

test('a thinned toolpath keeps its ends, and tells where the tool is at any time', () => {
  const placeAt = (time) => [10 * Math.sin(time), 10 * Math.sin(1.7 * time)];
  const { time, x, y } = traceOf(setpointsOf(placeAt, 40), [[1, 0]], { places: 300 }).toolpath;
  expect(time.length).toBeLessThanOrEqual(300);
  expect([time[0], time.at(-1)]).toEqual([0, 40]);
  for (let i = 1; i < time.length; i++) {
    const [a, b] = placeAt((time[i - 1] + time[i]) / 2);
    expect(Math.hypot((x[i - 1] + x[i]) / 2 - a, (y[i - 1] + y[i]) / 2 - b)).toBeLessThan(0.3);
  }
});

test('a dwell is drawn flat, however wide the spans have grown', () => {
  const recorder = new TraceRecorder(reference, { spans: 20 });
  const rates = { velocity: [1, 0, 0], acceleration: [100, 0, 0], jerk: [0, 0, 0] };
  for (let tick = 0; tick < 5000; tick += tick === 1000 ? 3000 : 1)
    recorder.add({ time: tick / 1000, x: 0, y: 0, z: 0, feed: 1, programmedFeed: 1, deviation: 0, line: 1, ...rates });
  const { time, acceleration } = recorder.finish().series;
  const still = time.filter((_, row) => acceleration[row] === 0);
  expect(still).toEqual([expect.closeTo(1.1, 0), expect.closeTo(3.9, 0)]);
});

test('a timeline stays bounded, and keeps its worst value where it was', () => {
  const recorder = new TimelineRecorder(0.01, Math.min);
  for (let i = 0; i < 100_000; i++) recorder.add(i / 100, i === 77_777 ? 0 : 1);
  const { time, value } = recorder.finish();
  expect(time.length).toBeLessThanOrEqual(4000);
  expect(Math.abs(time[value.indexOf(0)] - 777.77)).toBeLessThan(0.5);
});
