import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Refusal } from '../../src/machine/refusal.js';
import { ResumeFile } from '../../src/operate/run/resume-point.js';
import { reference } from '../support/machines.js';
import { sleep, stopAt, workshop } from '../support/workshop.js';

const router = { ...reference, tool: { ...reference.tool, kind: 'spindle', spinUp: 2 } };
const STEP = 1 / 80;

const SQUARE = `G21 G90
G0 Z8
G0 X10 Y10
M3 S500 M8
G1 Z-1 F300
G1 X20 F1200
G1 Y20
G1 X10
G1 Y10
G0 Z8
M30`;

describe('before the start', () => {
  test.each([
    [{ 110: 3000 }, /axes.x.max_velocity is 100 mm\/s, but \$110 allows 50 \(3000 mm\/min\)/],
    [{ 121: 499 }, /axes.y.max_acceleration is 500 mm\/s², but \$121 allows 499/],
    [{ 102: 250 }, /axes.z.steps_per_mm is 80, but \$102 is 250/],
    [{ 32: 0 }, /laser mode \(\$32\) is off/],
    [{ 30: 255 }, /tool.max_power is 1000, but \$30 allows 255/],
  ])('a controller with %o is refused, and left as it is', async (settings, message) => {
    const shop = await workshop(reference, { settings });
    await expect(shop.run('G1 X1 F600')).rejects.toThrow(message);
    expect(shop.sent.filter(({ text }) => !/^\$[I$#G]$/.test(text))).toEqual([]);
  });

  test('the travel is checked with the work offset, to the last line', async () => {
    const shop = await workshop({ ...reference, axes: reference.axes.map((axis) => ({ ...axis, travel: [0, 30] })) });
    await shop.operator.send('G10 L2 P1 X25');
    await expect(shop.run('G1 X1 F600\nG1 X6')).rejects.toThrow(/^job.nc:2: .*travel/);
    expect(shop.steps).toEqual([]);
  });

  test("a step rate beyond an Uno's earns a warning", async () => {
    const shop = await workshop({ ...router, axes: router.axes.with(1, { ...router.axes[1], stepsPerMm: 400 }) });
    const { warnings } = await shop.operator.prepare(await shop.job(SQUARE));
    expect(warnings).toContainEqual(expect.stringContaining('40000 steps/s'));
  });

  test('M7 is refused where the controller would reject it', async () => {
    const shop = await workshop(reference);
    await expect(shop.run('G1 X1 F600\nM7')).rejects.toThrow(/^job.nc:2: this controller has no mist output/);
    expect(shop.steps).toEqual([]);
  });

  test('a check does not outlast a jog', async () => {
    const { operator, job } = await workshop(reference);
    const prepared = await operator.prepare(await job('G1 X1 F600'));
    await operator.jog({ y: 1 });
    await expect(operator.run(prepared)).rejects.toThrow(Refusal);
  });

  test('the frame rounds the bounds above the work with the tool off, and comes back', async () => {
    const shop = await workshop(router);
    await shop.operator.send('M3 S1000');
    const prepared = await shop.operator.prepare(await shop.job(SQUARE));
    await shop.operator.frame(prepared);
    const trail = shop.trail();
    for (const corner of ['10,10', '20,10', '20,20', '10,20'])
      expect(trail.map(({ x, y }) => `${x},${y}`)).toContain(corner);
    expect(trail.filter(({ x, y, z, tool }) => tool > 0 || ((x || y) && z < 8))).toEqual([]);
    expect(shop.position()).toEqual([0, 0, 0]);
    await shop.operator.run(prepared);
  });
});

describe('during a run', () => {
  test('progress follows the motors, not what was sent', async () => {
    const shop = await workshop(reference);
    const seen = [];
    shop.operator.on('progress', (progress) => seen.push({ ...progress, x: shop.operator.status.position[0] }));
    const { duration } = await shop.run(Array.from({ length: 40 }, (_, x) => `G1 X${x + 1} F600`).join('\n'));
    for (const { line, x } of seen) expect(Math.abs(line - 0.5 - x)).toBeLessThanOrEqual(0.5 + 2 * STEP);
    for (const { time, x } of seen) expect(time).toBeCloseTo(x / 10, 1);
    expect(seen.at(-1)).toMatchObject({ line: 40, time: duration });
    expect(await shop.operator.resumePoint({ name: 'job.nc' })).toBeUndefined();
  });

  test('status is asked for at most five times a second', async () => {
    const shop = await workshop(reference);
    await shop.run('G1 X20 F1200');
    const times = shop.bytes.filter(({ text }) => text === '?').map(({ time }) => time);
    expect(Math.min(...times.slice(1).map((time, index) => time - times[index]))).toBeGreaterThan(0.1999);
  });

  test('a laser is off in rapids and holds, and its power follows the speed', async () => {
    const shop = await workshop(reference);
    let inHold: number;
    shop.when(
      ([x]) => x > 40,
      async () => {
        shop.operator.hold();
        await sleep(shop, 1);
        inHold = shop.board.toolOutput;
        shop.operator.resume();
      },
    );
    await shop.run('M3 S1000\nG0 X10\nG1 X60 F3000\nG1 Y20\nG0 Y30');
    const trail = shop.trail();
    const powerAt = (x, y) => trail.find((step) => step.x >= x && step.y >= y).tool;
    expect(inHold).toBe(0);
    expect(trail.filter(({ x, y, tool }) => (x < 9.9 || y > 20.1) && tool > 0)).toEqual([]);
    expect(powerAt(30, 0)).toBeCloseTo(1, 1);
    expect(powerAt(60, 0.05)).toBeLessThan(0.3);
    expect(shop.position()).toEqual([60, 30, 0]);
  });

  test('the override scales the feed, and ends with the run', async () => {
    const shop = await workshop(reference);
    shop.when(
      ([x]) => x > 1,
      () => shop.operator.override(0.47),
    );
    await shop.run('G1 X40 F1200');
    const timeAt = (place) => shop.trail().find(({ x }) => x >= place).time;
    expect(15 / (timeAt(35) - timeAt(20))).toBeCloseTo(0.47 * 20, 1);
    await sleep(shop, 1);
    expect(shop.operator.status.override).toBe(1);
  });

  test('the override ends with a frame too, and one that another sender has left is known at once', async () => {
    const shop = await workshop(reference);
    shop.when(
      ([x]) => x > 1,
      () => shop.operator.override(1.3),
    );
    await shop.operator.frame(await shop.operator.prepare(await shop.job('G1 X40 F1200')));
    expect((await shop.reconnect()).status.override).toBe(1);
    shop.operator.override(1.5);
    await sleep(shop, 1);
    for (let times = 0; times < 3; times++) expect((await shop.reconnect()).status.override).toBe(1.5);
  });

  test('a stop keeps the work zero that a reset would clear', async () => {
    const shop = await workshop(router, { settings: { 10: 0 } });
    for (const line of ['G10 L2 P3 X4', 'G56', 'G92 Y-3', 'G43.1 Z2']) await shop.operator.send(line);
    await stopAt(shop, 'G1 X30 F600\nG1 X0', ([x]) => x > 20);
    await shop.reconnect();
    expect(shop.operator.status).toMatchObject({ workOffset: [4, 3, 2], position: shop.position() });
    expect((await shop.operator.send('$G'))[0]).toContain('G56');
  });

  test('a stop keeps the position over a link that lags', async () => {
    const shop = await workshop(router);
    const { write } = shop.transport;
    const stop = new AbortController();
    const lag = () => {
      // For two seconds, what the host sends is late, and then comes all at once.
      const late = [];
      shop.transport.write = (bytes) => late.push(bytes);
      shop.transport.after(2, () => {
        shop.transport.write = write;
        for (const bytes of late) write(bytes);
      });
      stop.abort(new Error('by hand'));
    };
    shop.when(([x]) => x > 5, lag);
    await expect(shop.run('M3 S500\nG1 X200 F3000\n', { signal: stop.signal })).rejects.toThrow('by hand');
    expect(shop.operator.status).toMatchObject({ state: 'idle', position: shop.position() });
  });

  test('a burst of late reports is not taken for a lost reply', async () => {
    const shop = await workshop(router);
    const report = Buffer.from('<Idle|MPos:5.000,0.000,0.000|FS:0,0>\r\n'.repeat(20));
    shop.when(
      ([x]) => x >= 5,
      () => shop.wire.addNoise(report),
    );
    await shop.run('G1 X5 F600\n');
    expect(shop.position()).toEqual([5, 0, 0]);
  });

  test('a listener that throws stops the machine', async () => {
    const shop = await workshop(router);
    shop.operator.on('progress', ({ line }) => {
      if (line === 7) throw new Error('a bug of the caller');
    });
    await expect(shop.run(SQUARE)).rejects.toThrow('a bug of the caller');
    expect([shop.board.state, shop.board.toolOutput]).toEqual(['Idle', 0]);
    expect(Math.abs(shop.position()[0] - 20)).toBeLessThanOrEqual(router.tolerance);
    expect(shop.position()[1]).toBeLessThan(19);
  });

  test('closing the operator stops the machine', async () => {
    const shop = await workshop(router);
    shop.when(
      ([, , z]) => z < 0,
      () => shop.operator.close(),
    );
    await expect(shop.run(SQUARE)).rejects.toThrow(/job.nc:5: .*\nThe link was closed/);
    expect([shop.board.state, shop.board.toolOutput]).toEqual(['Idle', 0]);
  });

  test('a recording has the plan, the reports and the outcome', async () => {
    const shop = await workshop(reference);
    const record = join(shop.stateFolder, 'run.jsonl');
    await shop.run('G1 X5 F600', { record });
    const entries = readFileSync(record, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(entries.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['plan', 'report']));
    expect(entries.at(-1).outcome).toBe('done');
  });
});

describe('a pause', () => {
  const TWO_TOOLS = 'G0 Z8\nM3 S500\nG1 Z-1 F600\nG1 X5\nG0 Z8\nT2 M6\nM3 S700\nG0 X10\nG1 Z-1\nG1 X15\nM30';

  test('at M6 takes a jog and a new Z zero, and the rest is cut at that', async () => {
    const shop = await workshop(router, { plate: 3 });
    let before: number;
    await shop.run(TWO_TOOLS, {
      async onPause(pause) {
        expect(pause).toMatchObject({ reason: 'tool-change', line: 6, tool: 2 });
        expect([shop.board.toolOutput, ...shop.position()]).toEqual([0, 5, 0, 8]);
        await shop.operator.jog({ y: -10 });
        await shop.operator.probe({ thickness: 1 });
        before = shop.steps.length;
      },
    });
    const rest = shop.trail(before);
    expect(shop.position()).toEqual([15, 0, 1]);
    expect(rest.filter(({ y, z }) => y > -10 && y < 0 && z !== 10)).toEqual([]);
    expect(rest.at(-1).tool).toBeCloseTo(0.7, 2);
  });

  test.each(['M0', 'M1'])('at %s goes on in place, once the spindle is up to speed again', async (code) => {
    const shop = await workshop(router);
    await shop.run(`M3 S500\nG1 Z-1 F600\n${code}\nG1 X5`, { onPause: () => {} });
    const resumed = shop.sent.findLast(({ text }) => text === 'M3S500').time;
    const [next] = shop.trail(80);
    expect(shop.steps.length).toBe(6 * 80);
    expect(next.time - resumed).toBeGreaterThan(2);
    expect(next.tool).toBeCloseTo(0.5, 2);
  });

  test('before any move leaves the machine where the operator has put it', async () => {
    const shop = await workshop(router);
    await shop.run('T1 M6\nG1 X1 F600', {
      async onPause() {
        await shop.operator.jog({ y: 5, z: 9 });
        await shop.operator.zero({ z: 20 });
      },
    });
    expect(shop.position()).toEqual([1, 5, 9]);
  });

  test('in a job of relative moves comes back to where it was', async () => {
    const shop = await workshop(reference);
    await shop.run('G91 G1 X5 F600\nM0\nY2\nM0\nX1', { onPause: () => shop.operator.jog({ x: 3, y: 7 }) });
    expect(shop.position()).toEqual([6, 2, 0]);
  });

  test('before any move gives a job of relative moves its start, for the later pauses too', async () => {
    const shop = await workshop(reference);
    await shop.run('G91 M0\nG1 X2 F600\nM0\nG1 Y1\n', { onPause: () => shop.operator.jog({ x: 10 }) });
    expect(shop.position()).toEqual([12, 1, 0]);
  });

  test("takes no zero in another offset than the job's", async () => {
    const shop = await workshop(router);
    await shop.run(`G55 ${TWO_TOOLS}`, {
      async onPause() {
        await expect(shop.operator.zero({ z: 6 })).rejects.toThrow(/the job goes on in G55, but G54 is in force/);
        await shop.operator.send('G55');
        await shop.operator.zero({ z: 6 });
      },
    });
    expect(shop.position()).toEqual([15, 0, 1]);
  });

  test('is never passed unattended, and is met again on resuming', async () => {
    const shop = await workshop(router);
    await expect(shop.run(TWO_TOOLS)).rejects.toThrow(/^job.nc:6: /);
    const before = shop.steps.length;
    await shop.run(TWO_TOOLS, { resume: true, onPause: () => expect(shop.steps.length).toBe(before) });
    expect(shop.position()).toEqual([15, 0, -1]);
  });

  test('does not go on after a power cut', async () => {
    const shop = await workshop(router);
    const onPause = () => {
      shop.board.powerCycle();
      return sleep(shop, 1);
    };
    await expect(shop.run(TWO_TOOLS, { onPause })).rejects.toThrow(/restarted/);
    expect(shop.position()).toEqual([5, 0, 8]);
  });

  test('ends when the link does', async () => {
    const shop = await workshop(router);
    const onPause = () => new Promise(() => shop.transport.unplug());
    await expect(shop.run(TWO_TOOLS, { onPause })).rejects.toThrow(/link to simulator is lost/);
  });
});

describe('joining a job in its middle', () => {
  test('lifts, travels, starts the spindle, waits and plunges, in that order', async () => {
    const shop = await workshop(router);
    const { approach } = await shop.run(SQUARE, { fromLine: 8 });
    expect(approach).toEqual([
      { kind: 'lift', to: [0, 0, 8] },
      { kind: 'travel', to: [20, 20, 8] },
      { kind: 'tool', state: 'forward', power: 500 },
      { kind: 'coolant', mist: false, flood: true },
      { kind: 'wait', seconds: 2 },
      { kind: 'plunge', to: [20, 20, -1], feed: 5 },
    ]);
    const trail = shop.trail();
    const plunge = trail.findIndex(({ tool }) => tool > 0);
    expect(trail.slice(0, plunge).filter(({ x, z }) => x > 0 && z < 8)).toEqual([]);
    expect(trail[plunge]).toMatchObject({ x: 20, y: 20, z: 8 - STEP });
    expect(trail[plunge].time - trail[plunge - 1].time).toBeGreaterThan(2);
    expect(trail.find(({ z }) => z === -1).time - trail[plunge].time).toBeCloseTo(9 / 5, 1);
  });

  test('names the tool that the job has changed to', async () => {
    const shop = await workshop(router);
    const job = await shop.job('T1 M6\nG1 X1 F600\nT4 M6\nG1 X2\n');
    const warnings = async (fromLine) => (await shop.operator.prepare(job, { fromLine })).warnings.join();
    expect(await warnings(4)).toContain('tool 4');
    expect(await warnings(3)).not.toContain('tool');
  });

  test('restores inches and the feed, and joins the offset path under G41', async () => {
    const shop = await workshop(router);
    const job = 'G20 G0 X-0.5 Y0\nG41.1 D0.2 G1 X0 F60\nG1 X1\nG1 Y-1\nG40 G1 Y-2';
    const { approach } = await shop.run(job, { fromLine: 4 });
    const { to } = approach.find(({ kind }) => kind === 'travel');
    expect(Math.hypot(to[0] - 25.4, to[1])).toBeCloseTo(2.54, 6);
    expect(shop.position()).toEqual([25.4, -50.8, 0]);
  });

  test.each([
    ['stop', (_, stop) => stop.abort(new Error('by hand'))],
    ['pulled cable', (shop) => shop.transport.unplug()],
    ['rejected line', (shop) => shop.board.rejectNextLine()],
  ])('after a %s covers the whole path, with a new operator', async (_, inject) => {
    const shop = await workshop(router);
    const stop = new AbortController();
    shop.when(
      ([x, y]) => x === 20 && y > 15,
      () => inject(shop, stop),
    );
    await expect(shop.run(SQUARE, { signal: stop.signal })).rejects.toThrow();
    await shop.operator.close();
    shop.wait(5);
    await shop.reconnect();
    expect((await shop.operator.resumePoint(await shop.job(SQUARE))).line).toBe(7);
    await shop.operator.jog({ x: -30, z: 3 });
    await shop.run(SQUARE, { resume: true });

    const cut = shop.trail().filter(({ z, tool }) => z <= -1 + STEP && tool > 0);
    for (let along = 10; along <= 20; along += 0.25) {
      for (const [px, py] of [10, 20].flatMap((side) => [
        [along, side],
        [side, along],
      ])) {
        expect(cut.some(({ x, y }) => Math.hypot(x - px, y - py) < 0.05)).toBe(true);
      }
    }
    expect(await shop.operator.resumePoint(await shop.job(SQUARE))).toBeUndefined();
  });

  test('takes the pass that the motors are on, where a job runs to and fro', async () => {
    const shop = await workshop(reference);
    const job = Array.from({ length: 12 }, (_, pass) => `G1 X${pass % 2 ? 0 : 30} F6000`).join('\n');
    await stopAt(shop, job, () => shop.steps.length > 8.4 * 30 * 80);
    expect((await shop.operator.resumePoint(await shop.job(job))).line).toBe(9);
  });

  test.each([
    ['in its first move', 'G1 X20 Y10 F600\n'],
    ['in its first relative move', 'G91 G1 X20 Y10 F600\n'],
    ['on an axis that it has not named before', 'G1 Y1 F600\nX20 Y10\n'],
  ])('goes back to the cut after a jog, when stopped %s', async (_, job) => {
    const shop = await workshop(reference);
    await stopAt(shop, job, ([x]) => x > 5);
    await shop.operator.jog({ x: 9, y: -20 });
    const { approach } = await shop.run(job, { resume: true });
    expect(approach).toEqual([{ kind: 'travel', to: [0, job.includes('Y1 ') ? 1 : 0, 0] }]);
    expect(shop.position()).toEqual([20, 10, 0]);
  });

  test('needs the record of its start for relative moves', async () => {
    const shop = await workshop(reference);
    const job = 'G91 G1 X5 F1200\nY5\nX5';
    await expect(shop.run(job, { fromLine: 2 })).rejects.toThrow(
      /^job.nc:2: here the job's x must be counted from where it was started/,
    );
    await shop.operator.jog({ x: 1, y: 1 });
    await stopAt(shop, job, ([, y]) => y > 3);
    await shop.run(job, { resume: true });
    expect(shop.position()).toEqual([11, 6, 0]);
  });

  test('is refused with no record, past the end, for changed moves, and for a damaged record', async () => {
    const shop = await workshop(router);
    await expect(shop.run(SQUARE, { resume: true })).rejects.toThrow(/no unfinished run is on record/);
    await expect(shop.run(SQUARE, { fromLine: 99 })).rejects.toThrow(/^job.nc:99: the job has nothing left/);
    await stopAt(shop, SQUARE, ([x]) => x > 15);
    await expect(shop.run(`\n${SQUARE}`, { resume: true })).rejects.toThrow(/moves have changed/);
    await shop.operator.prepare(await shop.job(SQUARE.replace('F1200', 'F600')), { resume: true });
    writeFileSync(new ResumeFile('job.nc', shop.stateFolder).path, '{"format":"phstep-resume","version":2}');
    await expect(shop.run(SQUARE, { resume: true })).rejects.toThrow(/damaged, or comes from a newer phstep/);
  });

  test('is refused after a power cut, until the work zero is set again', async () => {
    const shop = await workshop(router);
    shop.when(
      ([x]) => x > 15,
      () => shop.board.powerCycle(),
    );
    await expect(shop.run(SQUARE)).rejects.toThrow(/^job.nc:6: .*\nThe controller was reset/);
    await expect(shop.run(SQUARE, { resume: true })).rejects.toThrow(/no longer knows where the work is/);
    const [x, y, z] = shop.position();
    await shop.operator.zero({ x, y, z });
    const { warnings } = await shop.run(SQUARE, { resume: true });
    expect(warnings.join()).toMatch(/position may have been lost/);
    expect(shop.position()).toEqual([10, 10, 8]);
  });
});
