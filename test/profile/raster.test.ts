// A row of marks and gaps of 0.1 mm at 100 mm/s. The controller takes 125 a second, which is 12.5 mm/s.
import { expect, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { interpolateJob } from '../../src/index.js';
import { profileJob } from '../../src/profile/profile-job.js';
import { profileRecording } from '../../src/profile/profile-recording.js';
import { readRecording } from '../../src/profile/recording/read.js';
import { Recorder } from '../../src/profile/recording/recorder.js';
import { verdictOf } from '../../src/profile/verdict.js';
import { reference } from '../support/machines.js';

const [COUNT, PIXEL, FEED, RATE] = [1000, 0.1, 100, 125];
const machine = {
  ...reference,
  controller: 'phstep',
  period: 0.004,
  link: { ...reference.link, pixelsPerSecond: RATE },
};
const PACED_TIME = COUNT / RATE;
const LOST = PACED_TIME - (COUNT * PIXEL) / FEED;

const rowOf = (gap) => openJobFrom('row.nc', `M4 G91 F6000\n${`G1 X0.1 S500\n${gap}\n`.repeat(COUNT / 2)}`, machine);
const profileOf = async (job) => (await profileJob(job, machine)).profile;
const expectNear = (value, wanted) => expect(value / wanted).toBeCloseTo(1, 1.7);

test.each(['G1 X0.1 S0', 'G0 X0.1'])('a raster with gaps of %s loses its time to the controller', async (gap) => {
  const profile = await profileOf(await rowOf(gap));
  const { cutting, rapids, limits, slowdowns } = profile.causes.plan;
  expectNear(cutting + rapids, (COUNT * PIXEL) / FEED);
  expect(limits[0].limit).toBe('pixels');
  expectNear(limits[0].lost, LOST);
  expect(slowdowns[0]).toMatchObject({ limit: 'pixels', programmedFeed: FEED });
  expectNear(profile.feedError, 1 - (PIXEL * RATE) / FEED);
  expect(verdictOf(profile).join(' ')).toMatch(/^The controller limits this job.* Larger pixels/);
});

test('the ramps to a short row are lost to the controller too', async () => {
  const job = await openJobFrom(
    'dot.nc',
    'M4 G91 F6000\nG1 X50 S0\nX0.1 S500\nX0.1 S0\nX0.1 S500\nX0.1 S400\nX50 S0\n',
    machine,
  );
  const { limits } = (await profileOf(job)).causes.plan;
  const lostToAxes = limits.reduce((sum, { axis, lost }) => sum + (axis ? lost : 0), 0);
  // The axes keep only the start and the stop, which cost v/a + a/j.
  expect(lostToAxes).toBeCloseTo(FEED / 500 + 500 / 50_000, 1.7);
});

test("a raster's recording names the controller too", async () => {
  const lines = [];
  const recorder = new Recorder((line) => lines.push(line), { job: 'row.nc', firmware: 'Grbl', machine });
  for await (const _ of recorder.follow(interpolateJob(await rowOf('G1 X0.1 S0'), machine)));
  recorder.report({ state: 'run', position: [0, 0, 0], feed: 1, override: 1, line: 1, time: 1, buffered: 1 });
  recorder.close('done');
  const { profile } = profileRecording(readRecording(lines, 'run.jsonl'));
  expectNear(profile.causes.plan.limits[0].lost, LOST);
  expect(verdictOf(profile).join(' ')).toMatch(/^The controller limits this job.* Larger pixels/);
});
