// The day that docs/laser.md walks through, judged by the motors' steps and the beam at each.
import { describe, expect, test } from 'vitest';
import { loadLayers, openJob } from '../../src/index.js';
import { boxOf, CONTROLLERS, dayAt } from '../support/day.js';
import { mill, reference } from '../support/machines.js';

const lit = (steps) => steps.filter(({ power }) => power > 0);
const peakOf = (steps) => steps.reduce((peak, { power }) => Math.max(peak, power), 0);
const secondsOf = (steps) => steps.at(-1).time - steps[0].time;
/** Within one level of an 8-bit PWM, and Grbl's offset of one. */
const about = (power) => expect.toSatisfy((value) => Math.abs(value - power) < 8);

describe.each(CONTROLLERS)('on %s', (controller) => {
  const machine = { ...reference, controller };

  test("a laser's day: focus, a lit frame, three colours and a photo", async () => {
    const { operator, take, power } = await dayAt(machine);
    await operator.focus({ power: 20, seconds: 3 });
    const spot = take();
    expect([boxOf(spot), peakOf(spot), spot.at(-1).x, power()]).toEqual([[0, 0, 0.5, 0], about(20), 0, 0]);
    expect(secondsOf(spot)).toSatisfy((seconds) => seconds > 2 && seconds <= 3);

    const layerSettings = loadLayers('examples/coaster.toml');
    const coaster = await operator.prepare(await openJob('examples/coaster.svg', machine, { layerSettings }));
    expect(coaster.warnings).toContainEqual(expect.stringMatching(/:7: a filled shape is only outlined/));
    await operator.frame(coaster, { power: 20 });
    const frame = lit(take());
    expect([boxOf(frame), peakOf(frame), power()]).toEqual([[4.9, 4.9, 55.1, 55.1], about(20), 0]);
    expect(frame.filter(({ x, y }) => Math.max(Math.abs(x - 30), Math.abs(y - 30)) < 25)).toEqual([]);

    await operator.run(coaster);
    const burnt = lit(take());
    const partOf = ({ x, y }) => {
      const radius = Math.hypot(x - 30, y - 30);
      return radius < 13 ? 'star' : radius < 19 ? 'rings' : Math.hypot(x - 12, y - 48) < 3 ? 'hole' : 'edge';
    };
    const order = burnt.map(partOf).filter((part, k, all) => part !== all[k - 1]);
    const parts = order.map((part) => burnt.filter((step) => partOf(step) === part));
    expect(order).toEqual(['star', 'rings', 'hole', 'edge']);
    expect(parts.map(peakOf)).toEqual([150, 400, 1000, 1000].map(about));
    expect(parts.slice(2).map(boxOf)).toEqual([
      [10.1, 46.1, 13.9, 49.9],
      [4.9, 4.9, 55.1, 55.1],
    ]);
    // Two passes of the offset outline at 15 mm/s.
    expect(secondsOf(parts[3])).toBeCloseTo((2 * (4 * 34 + 2 * Math.PI * 8.1)) / 15, 0);

    const photo = await operator.prepare(await openJob('examples/greys.nc', machine));
    expect([photo.bounds.min[0], photo.cutBounds.min[0], photo.cutBounds.max[0]]).toEqual([7, 10, 20]);
    await operator.frame(photo, { power: 20, seconds: 3 });
    const rounds = lit(take());
    expect(boxOf(rounds)).toEqual([10, 10, 20, 13.5]);
    expect(secondsOf(rounds)).toSatisfy((seconds) => seconds > 1.5 && seconds <= 3);
    await operator.run(photo);
    const picture = lit(take());
    const shadeAt = (middle) => peakOf(picture.filter(({ x }) => Math.abs(x - middle) < 0.8));
    expect([boxOf(picture), power()]).toEqual([[10, 10, 20, 13.5], 0]);
    expect([11, 13, 15, 17, 19].map(shadeAt)).toEqual([100, 200, 300, 400, 500].map(about));
  });

  test('a frame is dark unless asked, and a stop puts a beam out', async () => {
    const { operator, take, power, stopWhen } = await dayAt(machine);
    await operator.frame(await operator.prepare(await openJob('examples/greys.nc', machine)));
    expect(lit(take())).toEqual([]);
    const signal = stopWhen(({ x }) => x < 0.2);
    await expect(operator.focus({ power: 50, seconds: 60, signal })).rejects.toThrow('by hand');
    expect([secondsOf(take()) < 0.5, power()]).toEqual([true, 0]);
  });

  test('a beam goes out by itself when the host dies', async () => {
    const { operator, board, transport, power, when, take } = await dayAt(machine);
    when(
      ({ x }) => x > 0.2,
      () => Object.assign(transport, { write() {} }),
    );
    await expect(operator.focus({ power: 50, seconds: 60 })).rejects.toThrow();
    for (const end = board.now + 10; board.now < end; ) board.advance(end);
    expect([secondsOf(take()) < 10, power()]).toEqual([true, 0]);
  });
});

test.each([
  [reference, { power: 51 }, 'Give at most S50'],
  [reference, { power: 10, seconds: 121 }, 's at most'],
  [reference, { power: 10, seconds: 0.1 }, 'Give more seconds'],
  [reference, { seconds: 5 }, "beam's power"],
  [mill, { power: 10 }, 'only a laser'],
])('a wrong beam is refused before anything moves (%#)', async (machine, beam, reason) => {
  const { operator, take } = await dayAt(machine);
  const prepared = await operator.prepare(await openJob('examples/greys.nc', machine));
  await expect(operator.frame(prepared, beam)).rejects.toThrow(reason);
  await expect(operator.focus(beam)).rejects.toThrow(reason);
  expect(take()).toEqual([]);
});
