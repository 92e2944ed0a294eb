// The profiler on CoreXY and with a rotary axis.
import { describe, expect, test } from 'vitest';
import { sourceOf } from '../../src/job/text.js';
import { captureFrom } from '../../src/profile/input.js';
import { measureSetpoints } from '../../src/profile/measure/setpoint-meter.js';
import { measurePlan, profileJob } from '../../src/profile/profile-job.js';
import { profilePulses } from '../../src/profile/profile-pulses.js';
import { profileRecording } from '../../src/profile/profile-recording.js';
import { readRecording } from '../../src/profile/recording/read.js';
import { Recorder } from '../../src/profile/recording/recorder.js';
import { verdictOf } from '../../src/profile/verdict.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { reference } from '../support/machines.js';
import { jobOf, planOf } from '../support/plans.js';
import { pulsesOf, setpointsOf } from './motions.js';

const coreXy = { ...reference, kinematics: 'corexy' };
/** A degree is half a mm. */
const rotary = { stepsPerDegree: 40, radius: 90 / Math.PI, maxVelocity: 40, maxAcceleration: 2000, maxJerk: 200_000 };
const fourAxes = { ...reference, rotary };

function captureOf(pulses, letters) {
  const rows = pulses.map(([time, motor, steps]) => `${time},${letters[motor]},${steps}\n`);
  return captureFrom(sourceOf('steps.csv', rows.join('')));
}

/** The profile of a run that followed its plan exactly. */
async function profileOfRun(text, machine) {
  const lines = [];
  let time = 0;
  const recorder = new Recorder(
    (line) => lines.push(line),
    { job: 'job.nc', firmware: 'Grbl', machine },
    () => time,
  );
  for await (const _ of recorder.follow(interpolate(planOf(text, machine))));
  for (time = 0.1; time < 1; time += 0.1)
    recorder.report({ state: 'run', position: [0, 0, 0], feed: 1, override: 1, line: 1, time, buffered: 0.2 });
  recorder.close('done');
  const recording = readRecording(lines, 'run.jsonl');
  return { version: recording.header.version, ...profileRecording(recording).profile };
}

describe('on CoreXY', () => {
  const DIAGONAL = 'G1 X100 Y-100 F9000\n';

  test("a capture holds the motors' pulses", () => {
    const pulses = pulsesOf((time) => [(16 + 12) * time, (16 - 12) * time], 1);
    const job = jobOf('G1 X16 Y12 F1200\n', coreXy);
    const { profile } = profilePulses(captureOf(pulses, 'xyz'), coreXy, { job });
    expect(profile.deviation).toBeLessThan(1 / 80);
    expect(profile.feedError).toBeLessThan(0.01);
    expect(profilePulses(captureOf(pulses, 'xyz'), reference, { job }).profile.warnings.join()).toMatch(/stray/);
  });

  test('the verdict names the motor that binds', async () => {
    const { profile } = await profileJob(jobOf(DIAGONAL, coreXy), coreXy);
    expect(verdictOf(profile).join()).toMatch(/velocity of motor X-Y limits/);
  });

  test('so does a recording', async () => {
    const { version, causes } = await profileOfRun(DIAGONAL, coreXy);
    expect([version, causes.plan.limits[0]]).toMatchObject([2, { limit: 'velocity', axis: 'y', motor: 'x-y' }]);
  });
});

describe('with a rotary axis', () => {
  const TURN = 'G93 G1 A80 F60\n';

  test('a deviation is taken at the radius', () => {
    const run = setpointsOf((time) => [10 * time], 1);
    const swing = run.x.map((x) => 0.1 * Math.sin((Math.PI * x) / 10));
    const job = jobOf('G1 X10 F600\n', fourAxes);
    expect(measureSetpoints([{ ...run, axes: [...run.axes, swing] }], job, fourAxes).deviation).toBeCloseTo(0.05, 6);
  });

  test("a turn alone has a speed, and A's own peaks", () => {
    const { measures, slowdowns, interpolator } = measurePlan(jobOf(TURN, fourAxes), fourAxes, {});
    expect(measures.axisPeaks.velocity).toEqual([0, 0, 0, expect.closeTo(40, 3)]);
    expect(measures.feedError).toBeCloseTo(0.5, 3);
    expect(Math.max(measures.deviation, measures.endError, interpolator.worst)).toBeLessThan(1e-9);
    expect(slowdowns.limits[0]).toMatchObject({ limit: 'velocity', axis: 'a' });
  });

  test('a recording keeps the angles', async () => {
    const { causes, feedError } = await profileOfRun(TURN, fourAxes);
    expect(causes.plan.limits[0]).toMatchObject({ limit: 'velocity', axis: 'a' });
    expect(feedError).toBeCloseTo(0.5, 2);
  });

  test('a step log has rows for it', () => {
    const pulses = pulsesOf((time) => [8 * time, 6 * time], 1);
    const job = jobOf('G93 G1 X8 A12 F60\n', fourAxes);
    const { profile } = profilePulses(captureOf(pulses, 'xa'), fourAxes, { job });
    expect(profile.deviation).toBeLessThan(1 / 80);
    expect(profile.feedError).toBeLessThan(0.01);
  });
});
