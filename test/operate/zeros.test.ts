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

  test('is refused before the change to a tool of another length, and taken at that', async () => {
    const shop = await workshop(router);
    await shop.run('G0 Z20\nM1\nT2 M6\nG43.1 Z8\nG1 Z-1 F900', {
      async onPause({ reason }) {
        if (reason === 'optional') await expect(shop.operator.zero({ z: 0 })).rejects.toThrow('set Z at that M6');
        else await shop.operator.zero({ z: 0 });
      },
    });
    expect(shop.position()[2]).toBe(19);
  });

  test.each([
    ['holds for the rest', '', 3],
    ['is refused where the job would ignore it', 'G49', -1],
  ])('by a tool length that is sent %s', async (_, head, end) => {
    const shop = await workshop(router);
    const refusals = [];
    const onPause = () => shop.operator.send('g43.1 z4').catch(({ message }) => refusals.push(message));
    await shop.run(`${head}\nG0 Z20\nT2 M6\nG1 Z-1 F900`, { onPause });
    expect(refusals).toEqual(head ? [expect.stringContaining('would ignore this one')] : []);
    expect(shop.position()[2]).toBe(end);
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

describe("a job's own zero", () => {
  const PARKS = ['G28 G91 Z0\nG90', 'G53 G0 X0 Y0', 'G53 G0 Z0\nG53 G0 X0 Y0'];
  const jobOf = (zero, park, between) =>
    `${zero} X0 Y0 Z0\nG0 X5 Y5 Z2\nG1 Z-1 F900\n${park}\n${between}\nG0 X5 Y8\nG0 Z2\nG1 Z-1\nG1 X10`;

  test.each(['G92', 'G10 L20 P1'].flatMap((zero) => PARKS.map((park) => [zero, park])))(
    'by %s outlasts %j and a pause, with or without a jog',
    async (zero, park) => {
      for (const away of [{ x: 0 }, { x: 3, y: -2, z: -4 }]) {
        const shop = await workshop(router);
        await shop.operator.jog({ x: 20, y: 20, z: -10 });
        await shop.run(jobOf(zero, park, 'T2 M6'), { onPause: () => shop.operator.jog(away) });
        expect(shop.position()).toEqual([30, 28, -11]);
      }
    },
  );

  test('outlasts a stop at home, and can be probed anew there', async () => {
    const shop = await workshop(router, { plate: -12 });
    const job = jobOf('G92', PARKS[0], 'G0 X7\nT2 M6');
    await shop.operator.jog({ x: 20, y: 20, z: -10 });
    await stopAt(shop, job, ([x]) => x > 26);
    await shop.run(job, { resume: true, onPause: () => shop.operator.probe({ thickness: 1 }) });
    expect(shop.position()).toEqual([30, 28, expect.closeTo(-14, 1)]);
  });

  test.each([
    ['before a first pause stays', 'G92 X0 Z0\nT1 M6', [10, 0, -1]],
    ['after it is where the operator has jogged', 'T1 M6\nG92 X0 Z0', [-10, 0, 9]],
  ])('that is set %s', async (_, head, end) => {
    const shop = await workshop(router);
    await shop.run(`${head}\nG0 Z2\nG1 X10 Z-1 F900`, { onPause: () => shop.operator.jog({ x: -20, z: 10 }) });
    expect(shop.position()).toEqual(end);
  });

  test('that is set anew before a stop is the one to resume with', async () => {
    const shop = await workshop(router);
    const job = 'G92 Z0\nG0 X5 Z2\nT2 M6\nG1 Z-1 F900';
    const onPause = async () => {
      await shop.operator.jog({ z: -5 });
      await shop.operator.zero({ z: 0 });
      throw new Error('by hand');
    };
    await expect(shop.run(job, { onPause })).rejects.toThrow('by hand');
    await shop.run(job, { resume: true, onPause: () => {} });
    expect(shop.position()).toEqual([5, 0, -4]);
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

  test.each(['G92 Z0', 'G43.1 Z-6'])('is refused if the job would add its %s to a new zero', async (head) => {
    const shop = await workshop(router);
    const job = `${head}\n${SQUARE}`;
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
    expect(lowest(shop.trail(first).filter(({ x }) => x > -5))).toBeGreaterThanOrEqual(4);
  });

  test.each([
    ['a rapid across', 'G43.1 Z20\nG0 X20\nG0 Z5\nG1 Z-1'],
    ['a rapid across that comes before the length', 'G0 X20\nG43.1 Z20\nG0 Z5\nG1 Z-1'],
    ['a dwell', 'G4 P0.1\nG43.1 Z20\nG0 Z5\nX20\nG1 Z-1'],
    ['another pause', 'G0 X20\nM0\nG43.1 Z20\nG0 Z5\nG1 Z-1'],
    ['a cut that the old height lies under', 'G43.1 Z20\nG0 X20\nG1 Z-1'],
  ])("takes a longer tool to no height of the old one's, before %s", async (_, rest) => {
    const shop = await workshop(router);
    let first: number;
    await shop.run(`G0 X5 Z5 F900\nT2 M6\n${rest}`, {
      async onPause({ reason }) {
        if (reason === 'stop') return;
        await shop.operator.jog({ z: 15 });
        await shop.operator.zero({ z: 0 });
        first = shop.steps.length;
      },
    });
    const trail = shop.trail(first);
    expect([lowest(trail), lowest(trail.filter(({ x }) => x > 5 && x < 17))]).toEqual([19, 25]);
  });

  test.each([
    ['before the first move', 0, 15, 'T1 M6\nG0 X30\nG0 Z15\nG1 Z-1 F900'],
    ['that pauses twice', 0, 15, 'T1 M6\nM0\nG0 X30\nG0 Z15\nG1 Z-1 F900'],
    ['before the first height', 0, 15, 'G0 Y1\nT1 M6\nG0 X30\nG0 Z15\nG1 Z-1 F900'],
    ['whose first height is the one that it started at', 5, 5, 'T1 M6\nG0 X30\nG0 Z5\nG1 X31 Z-1 F900'],
    ['whose first height is a plunge', 0, 5, 'T1 M6\nG0 X30\nG1 Z-1 F900'],
  ])('lifts a tool that was zeroed on the work, in a job %s', async (_, z, clearance, job) => {
    const shop = await workshop(router);
    await shop.operator.jog({ z });
    await shop.run(job, {
      async onPause({ reason }) {
        if (reason === 'stop') return;
        await shop.operator.jog({ z: -3 }, { absolute: true });
        await shop.operator.zero({ z: 0 });
      },
    });
    expect(lowest(shop.trail().filter(({ x }) => x > 0 && x < 25))).toBe(-3 + clearance);
    expect(shop.position()[2]).toBe(-4);
  });

  test('lifts a tool that was zeroed before a stop', async () => {
    const shop = await workshop(router);
    const job = 'T1 M6\nG0 X30\nG0 Z15\nG1 Z-1 F900';
    await expect(shop.run(job)).rejects.toThrow('pauses here');
    await shop.run(job, { resume: true, onPause: () => {} });
    expect(lowest(shop.trail().filter(({ x }) => x > 0 && x < 25))).toBe(15);
  });

  test('is refused where a job that names no Z would go on at another height, until that is zeroed', async () => {
    const shop = await workshop(router);
    const job = 'G1 X20 F900\nY20';
    await stopAt(shop, job, ([, y]) => y > 4);
    const warnings = async (options) => (await shop.operator.prepare(await shop.job(job), options)).warnings;
    expect(await warnings({ resume: true })).toEqual([]);
    await shop.operator.jog({ z: 6 });
    await expect(warnings({ resume: true })).rejects.toThrow('6.000 mm above where it began. Jog to the height');
    expect(await warnings({ fromLine: 2 })).toEqual([expect.stringContaining('6.000 mm above where it began')]);
    await shop.operator.zero({ z: 0 });
    await shop.run(job, { resume: true });
    expect(shop.position()).toEqual([20, 20, 6]);
  });

  test.each([{}, { fromLine: 2 }])(
    'is refused after a jog of Z in a pause of such a job, run with %j',
    async (from) => {
      const shop = await workshop(router);
      const onPause = () => shop.operator.jog({ z: -2 });
      await expect(shop.run('G21\nG1 X20 F900\nM0\nY20', { ...from, onPause })).rejects.toThrow('2.000 mm below');
      expect(shop.position()).toEqual([20, 0, -2]);
    },
  );

  test('goes back to a Y that the job has cut on and never named, though no cut is left', async () => {
    const shop = await workshop(router);
    const job = 'G1 Z-1 F900\nX10\nG0 X40';
    await stopAt(shop, job, ([x]) => x > 25);
    await shop.operator.jog({ y: 4, z: 3 });
    const { approach } = await shop.run(job, { resume: true });
    expect(approach.at(-1)).toMatchObject({ kind: 'travel', to: [40, 0, 5] });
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
