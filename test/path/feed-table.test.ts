import { describe, expect, test } from 'vitest';
import { openSpline } from '../../src/files/open-job.js';
import { planJob } from '../../src/plan/plan.js';
import { measureSetpoints } from '../../src/profile/measure/setpoint-meter.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { reference } from '../support/machines.js';
import { rowsOf } from '../support/plans.js';
import { readJob } from '../support/traces.js';

// Tschirnhausen's cubic x = 10(3t − t³), y = 30t², with s = 10(3t + t³) and the curvature 1 / (15(1 + t²)²).
const CUBIC = { points: JSON.parse('[[0, 0], [10, 0], [20, 10], [20, 30]]') };
const lengthAt = (t) => 10 * (3 * t + t ** 3);
const curvatureAt = (t) => 1 / (15 * (1 + t * t) ** 2);
const removal = (wall) => ({ constantRemoval: { feed: 20, radius: 5, depth: 2, wall } });

/** The speed between each two setpoints on the curve, and the parameter half way. */
async function speedsUnder(feedLaw, pieces = [CUBIC]) {
  const job = await openSpline(pieces, reference, { feedLaw });
  const motions = [...interpolate(planJob(job, reference))];
  const points = rowsOf(motions)
    .map(({ point }) => point)
    .filter(([, y, z]) => y > 0 && z === 0);
  const speeds = points.slice(1).map(([x, y], k) => ({
    t: Math.sqrt((y + points[k][1]) / 60),
    speed: Math.hypot(x - points[k][0], y - points[k][1]) / reference.period,
  }));
  return { job, motions, speeds };
}

describe('a job under a feed law', () => {
  test.each([
    [{ byLength: [5, 17] }, (t) => 5 + (12 * lengthAt(t)) / 40],
    [{ byLength: [10, 50, 10] }, (t) => 10 + 2 * lengthAt(t) * (1 - lengthAt(t) / 40)],
    // From rest at 20 mm/s².
    [{ byTime: [0, 40] }, (t) => Math.sqrt(40 * lengthAt(t))],
    [removal('right'), (t) => 20 / (1 + 4 * curvatureAt(t))],
    [removal('left'), (t) => 20 / (1 - 4 * curvatureAt(t))],
  ])('keeps to %j, and is measured against it', async (law, feedAt) => {
    const { job, motions, speeds } = await speedsUnder(law);
    const steady = speeds.filter(({ t }) => lengthAt(t) > 2 && lengthAt(t) < 37);
    expect(steady.length).toBeGreaterThan(500);
    expect(Math.max(...steady.map(({ t, speed }) => Math.abs(speed / feedAt(t) - 1)))).toBeLessThan(1e-3);
    const { feedError } = measureSetpoints(motions, job, reference);
    expect(feedError).toBeGreaterThan(0);
    expect(feedError).toBeLessThan(1e-3);
  });

  test('goes on through a joint at which the curvature jumps', async () => {
    const line = { points: JSON.parse('[[20, 30], [20, 70]]') };
    const { speeds } = await speedsUnder({ byLength: [10, 30] }, [CUBIC, line]);
    for (const { speed } of speeds.filter(({ t }) => Math.abs(t - 1) < 0.002)) expect(speed).toBeCloseTo(20, 1);
  });

  test("is held to the machine's limits", async () => {
    const { speeds } = await speedsUnder({ byLength: [5, 5000] }, [{ points: JSON.parse('[[0, 0], [0, 200]]') }]);
    expect(Math.max(...speeds.map(({ speed }) => speed))).toBeCloseTo(reference.axes[1].maxVelocity, 2);
  });

  test.each([
    [{ byLength: [5, -9, 5] }, /a.json:1: the feed of byLength must stay above 0/],
    [{ byLength: [0, 5] }, /takes for ever/],
    [{ byLength: '5' }, /byLength must be a list/],
    [{ byLength: [5], byTime: [5] }, /one key/],
    [removal('inside'), /"wall" must be "left" or "right"/],
    [{ constantRemoval: { feed: 20, radius: 20, depth: 2, wall: 'left' } }, /more tightly than the cutter's radius/],
  ])('is refused for %j', async (feedLaw, message) => {
    await expect(readJob('a.json', JSON.stringify({ ...CUBIC, feedLaw }))).rejects.toThrow(message);
  });
});
