// Zeros, resets and restarts between two parts of a job. Each expected place is worked out from the job's own numbers.
import { describe, expect, test } from 'vitest';
import { reference } from '../support/machines.js';
import { sleep, stopAt, workshop } from '../support/workshop.js';

const router = { ...reference, tool: { ...reference.tool, kind: 'spindle', spinUp: 0.1 } };
const SQUARE = 'G0 Z5\nG0 X0 Y0\nM3 S800\nG1 Z-1 F900\nX10\nY10\nX0\nG0 Z5\n';

const lowest = (steps) => Math.min(...steps.map(({ z }) => z));

describe('a zero in a pause', () => {
  test.each([
    ['G92', 'G92 Z3\nG0 Z8\nT2 M6\nG1 Z-1 F900'],
    ['a tool length', 'G43.1 Z-6\nG0 Z8\nT2 M6\nG1 Z-1 F900'],
    ['a tool length that follows the first move', 'G0 Z8\nT2 M6\nG0 X3\nG43.1 Z2\nG1 Z-1 F900'],
  ])("is the job's own, under %s", async (_, job) => {
    const shop = await workshop(router, { plate: -4 });
    await shop.run(job, { onPause: () => shop.operator.probe({ thickness: 1 }) });
    expect(shop.position()[2]).toBeCloseTo(-4 - 1 - 1, 1);
  });

  test('is refused on an axis whose zero the job gives in machine coordinates', async () => {
    const shop = await workshop(router);
    await shop.run('G10 L2 P1 Z-2\nG0 X1 Z8\nM0\nG1 X2 Z0 F900', {
      async onPause() {
        await expect(shop.operator.zero({ z: 0 })).rejects.toThrow('sets its own Z zero');
        await shop.operator.zero({ x: 0 });
      },
    });
    expect(shop.position()).toEqual([3, 0, -2]);
  });
});

describe('a pause ends', () => {
  test.each([
    ['by a stop', () => Promise.reject(new Error('by hand'))],
    ['by going on', () => {}],
  ])('%s with the tool off, whatever was sent in it', async (_, end) => {
    const shop = await workshop(router);
    const onPause = () => shop.operator.send('M3 S1000').then(end);
    await shop.run('G0 Z5\nM0\nG0 X3', { onPause }).catch((error) => expect(error.message).toBe('by hand'));
    expect(shop.board.toolOutput).toBe(0);
    expect(shop.steps.filter(({ tool }) => tool > 0)).toEqual([]);
  });

  test('in a fault if a reset has cleared G92', async () => {
    const shop = await workshop(router);
    await shop.operator.send('G92 X-20');
    const onPause = () => Promise.resolve(shop.board.pressReset()).then(() => sleep(shop, 2));
    await expect(shop.run('G0 X1\nM0\nG0 X2', { onPause })).rejects.toThrow('Zero X again');
    await expect(shop.run('G0 X1\nM0\nG0 X2', { resume: true })).rejects.toThrow('cleared G92');
    expect(shop.position()).toEqual([21, 0, 0]);
  });

  test('in a fault after a power cut, though Z has been zeroed since', async () => {
    const shop = await workshop(router);
    const onPause = async () => {
      shop.board.powerCycle();
      await sleep(shop, 2);
      await shop.operator.zero({ z: 5 });
    };
    await expect(shop.run('G0 X9 Z5\nM0\nG0 X2', { onPause })).rejects.toThrow('restarted in the pause');
    expect(shop.position()).toEqual([9, 0, 5]);
  });
});

describe('resuming', () => {
  test('after the machine was off is refused until each axis is zeroed, whatever is jogged meanwhile', async () => {
    const shop = await workshop(router);
    await stopAt(shop, SQUARE, ([, y]) => y > 4);
    await shop.operator.close();
    shop.board.powerCycle();
    shop.wait(2);
    await (await shop.reconnect()).jog({ z: 6 });
    await shop.reconnect();
    await expect(shop.run(SQUARE, { resume: true })).rejects.toThrow('zero X, Y, Z again');
    const [x, y, z] = shop.position();
    await shop.operator.zero({ z });
    await expect(shop.run(SQUARE, { resume: true })).rejects.toThrow('zero X, Y again');
    await shop.operator.zero({ x, y });
    await shop.run(SQUARE, { resume: true });
    expect(shop.position()).toEqual([0, 10, 5]);
  });

  test('takes a jog to machine zero for no restart', async () => {
    const shop = await workshop(router);
    await stopAt(shop, SQUARE, ([, y]) => y > 4);
    await shop.operator.jog({ x: 0, y: 0, z: 0 }, { absolute: true });
    await shop.reconnect();
    expect((await shop.run(SQUARE, { resume: true })).warnings).toEqual([]);
  });

  test('is refused in another work offset', async () => {
    const shop = await workshop(router);
    for (const line of ['G10 L2 P2 X30', 'G55']) await shop.operator.send(line);
    await stopAt(shop, SQUARE, ([, y]) => y > 4);
    shop.board.pressReset();
    await sleep(shop, 2);
    await expect(shop.run(SQUARE, { resume: true })).rejects.toThrow('Send G55');
    await shop.operator.send('G55');
    await shop.run(SQUARE, { resume: true });
    expect(shop.position()).toEqual([30, 10, 5]);
  });

  test('keeps G54 against a start-up line', async () => {
    const shop = await workshop(router);
    for (const line of ['G10 L2 P2 X30', '$N0=G55', 'G54']) await shop.operator.send(line);
    await stopAt(shop, SQUARE, ([, y]) => y > 4);
    await shop.run(SQUARE, { resume: true });
    expect(shop.position()).toEqual([0, 10, 5]);
  });

  test("is refused if a new zero would shift the job's G92", async () => {
    const shop = await workshop(router);
    const job = `G92 Z0\n${SQUARE}`;
    await shop.operator.jog({ z: -3 });
    await stopAt(shop, job, ([, y]) => y > 4);
    await shop.operator.zero({ z: -1 });
    await expect(shop.run(job, { resume: true })).rejects.toThrow('work zero has moved in Z');
  });

  test('has a frame that stays out of the cut', async () => {
    const shop = await workshop(router);
    await stopAt(shop, SQUARE, ([, y]) => y > 4);
    await shop.operator.frame(await shop.operator.prepare(await shop.job(SQUARE), { resume: true }));
    expect(shop.position()[2]).toBe(5);
  });
});

describe('the approach', () => {
  test.each([
    ['to a height that the job has not chosen', 'G0 X10\nT1 M6\nG0 X12\nG0 Z5\nG1 Z4 F900'],
    ['only to retract', 'G1 X10 Z-3 F900\nT1 M6\nG0 Z4\nG0 X12'],
  ])('does not plunge %s', async (_, job) => {
    const shop = await workshop(router);
    let first: number;
    await shop.run(job, {
      async onPause() {
        await shop.operator.jog({ x: -5, z: -10 }, { absolute: true });
        first = shop.steps.length;
      },
    });
    expect(lowest(shop.trail(first).filter(({ x }) => x > -5))).toBe(4);
  });

  test('takes no ramp for a plunge', async () => {
    const shop = await workshop(router);
    const job = await shop.job('G1 Z-1 F60\nX30 Z-1.05 F2000\nY10\n');
    const { approach } = await shop.operator.prepare(job, { fromLine: 3 });
    expect(approach.at(-1)).toMatchObject({ kind: 'plunge', feed: 1 });
  });
});

test('with subroutines, line 1 is the whole job, and a call is refused', async () => {
  const shop = await workshop(router);
  const job = 'o1 sub\nG0 Y#1\no1 endsub\nG0 X4\nG0 X0\no1 call [2]\nG0 Z1\n';
  await expect(shop.run(job, { fromLine: 6 })).rejects.toThrow(/^job.nc:6: in a job with subroutines/);
  await shop.run(job, { fromLine: 1 });
  expect(Math.max(...shop.trail().map(({ x }) => x))).toBe(4);
});
