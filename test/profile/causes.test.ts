import { describe, expect, test } from 'vitest';
import { InterpolatorError } from '../../src/profile/causes/interpolator.js';
import { profileJob } from '../../src/profile/profile-job.js';
import { profilePulses } from '../../src/profile/profile-pulses.js';
import { profileRecording } from '../../src/profile/profile-recording.js';
import { readRecording } from '../../src/profile/recording/read.js';
import { verdictOf } from '../../src/profile/verdict.js';
import { mill, reference } from '../support/machines.js';
import { jobOf, linesThrough, pulsesOf, setpointsOf } from './motions.js';
import { FEED, lineAt, recordingOf, rippled, STRAIGHT_TIME, stalled, straightAt, straightJob } from './runs.js';

const expectNear = (value, wanted, share) =>
  expect(Math.abs(value / wanted - 1), `${value} for ${wanted}`).toBeLessThan(share);

function expectPeak({ spectrum: { peaks } }, amplitude, frequency) {
  expectNear(peaks[0].amplitude, amplitude, 0.05);
  expectNear(peaks[0].frequency, frequency, 0.01);
}

test("a ripple in the setpoints is the interpolator's", () => {
  const error = new InterpolatorError(reference);
  error.add(setpointsOf((time) => [FEED * rippled(0.01, 37)(time)], 4, { feed: FEED }));
  const interpolator = error.finish();
  expectNear(interpolator.rms, 0.01 / Math.SQRT2, 0.01);
  expectNear(interpolator.p50, 0.01 / Math.SQRT2, 0.01);
  expectPeak(interpolator, 0.01, 37);
  expect(verdictOf({ causes: { interpolator } })).toEqual([
    'The feed ripples by ±1% at 37 Hz, which comes from the interpolator.',
  ]);
});

describe.each([
  ['with their job', { job: straightJob }],
  ['alone', {}],
])('step pulses %s', (_, options) => {
  function profileOf(reached, lost = 0) {
    const pulses = pulsesOf((time) => [straightAt(reached(time))], STRAIGHT_TIME + lost + 0.01);
    return profilePulses({ file: 'steps.csv', pulses: () => pulses }, reference, options).profile;
  }

  test('show no fault where there is none', () => {
    const { feed, causes, warnings } = profileOf((time) => time);
    expect(feed.rms).toBeLessThan(0.003);
    expect(causes.link.rms).toBeLessThan(0.01);
    expect(causes.link.underruns.count).toBe(0);
    expect(causes.plan.limits[0]).toMatchObject({ limit: 'acceleration', axis: 'x' });
    expect(warnings).toHaveLength(options.job ? 0 : 1);
  });

  test.each([
    [0.02, 12],
    [0.01, 50],
  ])('give a ripple of %d at %d Hz to the link', (share, hertz) => {
    const profile = profileOf(rippled(share, hertz));
    expectPeak(profile.feed, share, hertz);
    expectPeak(profile.causes.link, share, hertz);
    expect(verdictOf(profile).join()).toMatch(`at ${hertz} Hz, which comes from the link`);
  });

  test('give the number, the length and the rhythm of dropouts', () => {
    const profile = profileOf(stalled([1, 2.5, 4, 5.5], 0.3), 1.2);
    const { count, lost, interval, longest } = profile.causes.link.underruns;
    expect(count).toBe(4);
    expectNear(lost, 1.2, options.job ? 0.02 : 0.3);
    expectNear(interval, 1.5, 0.01);
    if (options.job) expect(longest.map(({ line }) => line).sort()).toEqual([1, 2.2, 3.4, 4.6].map(lineAt));
    expect(verdictOf(profile)[0]).toMatch('stood waiting 4 times, about every 1.50 s');
  });
});

test('pulses whose speed wanders for no reason are not put down to their feed', () => {
  const pulses = pulsesOf((time) => [straightAt(rippled(0.2, 1)(time))], STRAIGHT_TIME);
  const { profile } = profilePulses({ file: 'steps.csv', pulses: () => pulses }, reference);
  expect(verdictOf(profile)[0]).toMatch(/^The link and the controller limit this job: its speed wanders by 1[34]/);
});

test('pulses of another job earn a warning', () => {
  const pulses = pulsesOf((time) => [-straightAt(time)], 1);
  const { profile } = profilePulses({ file: 'steps.csv', pulses: () => pulses }, reference, { job: straightJob });
  expect(profile.warnings).toEqual([expect.stringMatching('direction is right')]);
});

describe('a recording', () => {
  const profileOf = (faults, keep = Infinity) =>
    profileRecording(readRecording(recordingOf(reference, faults).slice(0, keep), 'run.jsonl')).profile;
  const at = (starts, lasts) => (time) => (starts.some((start) => time >= start && time < start + 0.01) ? lasts : 0);

  test('gives delays that the buffer absorbs to the host alone', () => {
    const profile = profileOf({
      lateAt: at(
        Array.from({ length: 12 }, (_, i) => 0.255 + i / 2),
        0.08,
      ),
    });
    const { host, link } = profile.causes;
    expect(host.worst).toBe(0.08);
    expectNear(host.spectrum.peaks[0].frequency, 2, 0.03);
    expect(link.underruns.count).toBe(0);
    expect(link.worst).toBeLessThan(0.001);
    expectNear(link.buffer.p50, 0.2, 0.003);
    expect(verdictOf(profile).join()).toMatch('80 ms at worst, which the 200 ms that the controller holds absorb');
  });

  test.each([
    ['host', { lateAt: at([1.805], 0.6) }],
    ['planner', { handed: (time) => (time < 2.4 ? 2 : Infinity) }],
    ['link', {}],
    ['link', { lateAt: at([1.805], 0.05) }],
  ])('blames a dropout on the %s', (cause, faults) => {
    const { underruns } = profileOf({ reached: stalled([2], 0.4), ...faults }).causes.link;
    expect(underruns).toMatchObject({ count: 1, longest: [{ cause }] });
    expect(Math.abs(underruns.longest[0].line - lineAt(2))).toBeLessThanOrEqual(1);
    expectNear(underruns.lost, 0.4, 0.05);
  });

  test('is drawn as it ran: standing through a stall of the host, with the stall beside it', () => {
    const lines = recordingOf(reference, { reached: stalled([2], 0.4), lateAt: at([1.805], 0.6) });
    const [{ trace, timing }] = profileRecording(readRecording(lines, 'run.jsonl'), { traced: true }).views;
    const standing = trace.series.time.filter((time, row) => time > 1 && time < 5 && trace.series.feedHigh[row] < 1);
    expect(standing[0]).toBeCloseTo(2, 1);
    expect(standing.at(-1)).toBeCloseTo(2.4, 1);
    expect(timing.late.time[timing.late.value.indexOf(0.6)]).toBeCloseTo(1.81, 1);
  });

  test('shows a ripple of the plan at its own frequency, though reports come less often', () => {
    const lines = recordingOf(reference, {}).map((line) => {
      const entry = JSON.parse(line);
      for (const row of entry.rows ?? []) row[1] = straightAt(rippled(0.1, 7)(row[0]));
      return JSON.stringify(entry);
    });
    expectPeak(profileRecording(readRecording(lines, 'run.jsonl')).profile.feed, 0.1, 7);
  });

  test('takes a machine that is steadily slow for no dropout', () => {
    const profile = profileOf({ reached: (time) => 0.6 * time });
    expect(profile.causes.link.underruns.count).toBe(0);
    expectNear(profile.causes.link.mean, -0.4, 0.1);
    expect(verdictOf(profile)[0]).toMatch('The link and the controller limit this job');
  });

  test('takes no dwell for a dropout or a feed error, however long the controller makes it', () => {
    const lines = recordingOf(reference, { reached: stalled([2], 1.5) }).flatMap((line) => {
      const entry = JSON.parse(line);
      for (const row of entry.rows ?? []) if (row[0] > 2) row[0] += 1;
      if (entry.planned > 2.001) entry.planned += 1;
      const rest = entry.kind === 'run' ? [{ kind: 'rest', t: 0, planned: 2 }] : [];
      return [entry, ...rest].map((value) => JSON.stringify(value));
    });
    const { causes, feed } = profileRecording(readRecording(lines, 'run.jsonl')).profile;
    expect(causes.link.underruns.count).toBe(0);
    expect(feed.rms).toBeLessThan(0.02);
  });

  test('takes no hold for a dropout', () => {
    const held = { reached: stalled([2], 1), stateAt: (time) => (time >= 2 && time < 3 ? 'held' : 'run') };
    const { causes, feed } = profileOf(held);
    expect(causes.link.underruns.count).toBe(0);
    expect(feed.p99).toBeLessThan(0.02);
  });

  test('that a crash cut short is profiled as far as it goes', () => {
    const { duration, warnings } = profileOf({}, 300);
    expect(duration).toBeGreaterThan(2);
    expect(warnings).toEqual([expect.stringMatching('breaks off')]);
  });
});

describe("a job's plan", () => {
  const profileOf = async (instructions, machine) => (await profileJob(jobOf(instructions), machine)).profile;

  test('loses v/a to its two ramps, and gains most from a higher feed', async () => {
    const profile = await profileOf(linesThrough([[300, 0]], FEED), reference);
    const { cutting, limits } = profile.causes.plan;
    expectNear(cutting, 300 / FEED, 0.001);
    expectNear(
      limits.reduce((sum, { lost }) => sum + lost, 0),
      FEED / 500 + 500 / 50_000,
      0.05,
    );
    expect(profile.trials[0].setting).toBe('feed');
    expectNear(profile.trials[0].saves, 300 / FEED / 3 - FEED / 2 / 500, 0.01);
    expect(verdictOf(profile)[0]).toMatch('The programmed feed limits this job');
  });

  const jerky = { ...reference, axes: reference.axes.map((axis) => ({ ...axis, maxJerk: 500 })) };
  test.each([
    ['velocity', 'z', mill, [[0, 0, -50]]],
    [
      'acceleration',
      'y',
      mill,
      [
        [0, 4],
        [0, 0],
        [0, 4],
        [0, 0],
      ],
    ],
    ['jerk', 'x', jerky, [[10, 0]]],
  ])('is slowed by the %s of %s where that binds', async (limit, axis, machine, points) => {
    const profile = await profileOf(linesThrough(points, 30), machine);
    expect(profile.causes.plan.slowdowns[0]).toMatchObject({ limit, axis });
    expect(profile.trials[0].setting).toBe(`max_${limit}`);
    expect(verdictOf(profile)[0]).toMatch(`The ${limit} of ${axis.toUpperCase()} limits this job`);
  });

  test('is quantised as whole steps in a window must be', async () => {
    const feed = 7 * Math.SQRT2;
    const { quantisation } = (await profileOf(linesThrough([[100, 0]], feed), reference)).causes;
    // The window is 15.84 steps long, so it holds 15 or 16.
    const share = (feed * 0.02 * 80) % 1;
    expectNear(quantisation.rms, Math.sqrt(share * (1 - share)) / 80 / 0.02 / feed, 0.02);
  });
});
