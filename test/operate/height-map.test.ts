// A circuit board that is warped by 0.3 mm, on either kind of controller, in virtual time.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openJobFrom } from '../../src/files/open-job.js';
import { parseMachine } from '../../src/machine/profile.js';
import { connect } from '../../src/operate/operator.js';
import { boardFor } from '../../src/simulation/boards.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { scratch } from '../support/command.js';

const surfaceAt = (x, y) => -5 + 0.15 * (Math.sin((Math.PI * x) / 80) ** 2 + Math.sin((Math.PI * y) / 60) ** 2);

const axis = (name, steps, speed) =>
  `axes.${name} = { steps_per_mm = ${steps}, max_velocity = ${speed}, max_acceleration = ${10 * speed}, max_jerk = 1e5 }\n`;
const MILL = parseMachine(
  `tolerance = 0.03\ntool = { kind = "spindle" }\n${axis('x', 80, 50)}${axis('y', 80, 50)}${axis('z', 400, 10)}`,
);

const TRACKS = 'G0 X0 Y0\nG1 Z-0.05 F120\nX40 Y30 F1500\nY16\nG2 X26 Y2 I-14\nG1 X10\nY6\nX4\nG0 Z1\n';
const JOB = `G0 Z1\nM3 S1000\n${TRACKS}M5\n`;

/** The machine has the profile that `init` writes, and Z is zeroed on the board at X 0, Y 0. */
async function warpedBoard(controller, tool = {}) {
  const described = await connect(new VirtualTransport(boardFor(MILL)), { stateFolder: scratch() });
  const written = parseMachine(await described.describe().finally(() => described.close()));
  const macros = { touch: join(scratch(), 'touch.nc') };
  writeFileSync(macros.touch, 'G38.2 Z0 F100\nG10 L20 P1 Z0');
  const machine = { ...written, controller, macros, tool: { ...written.tool, spinUp: 0, safeHeight: 2, ...tool } };
  const cutter = { diameter: 0.1, length: 0 };
  const board = boardFor(machine, { plate: -5, warp: 0.3, cutter });
  const operator = await connect(new VirtualTransport(board), { machine, stateFolder: scratch() });
  onTestFinished(() => operator.close());
  await operator.zero({ x: 0, y: 0 });
  await operator.probe({ thickness: 0, feed: 5 });

  const shop = { machine, operator, cutter, cuts: [], watch: undefined };
  board.onStep = (_time, stepped) => {
    const [x, y, z] = board.steps.map((steps, i) => steps / machine.axes[i].stepsPerMm);
    const depth = surfaceAt(x, y) - (z - cutter.length);
    if (stepped < 2 && board.toolOutput > 0 && (tool.kind === 'laser' || depth > -0.3)) shop.cuts.push({ x, y, depth });
    shop.watch?.(x, y);
  };
  shop.job = (text, heightMap) => openJobFrom('job.nc', text, machine, { heightMap });
  shop.run = async (text, map, { resume, fromLine, ...options } = {}) =>
    operator.run(await operator.prepare(await shop.job(text, map), { resume, fromLine }), options);
  shop.stopWhen = (isThere) => {
    const stop = new AbortController();
    shop.watch = (x, y) => isThere(x, y) && queueMicrotask(() => stop.abort(new Error('by hand')));
    return stop.signal;
  };
  /** The map that probing would give. */
  const along = (count) => Array.from({ length: count }, (_, i) => 10 * i);
  const heights = along(4).map((y) => along(5).map((x) => surfaceAt(x, y) + 5));
  shop.map = { x: [0, 40], y: [0, 30], heights, zero: operator.status.workOffset };
  return shop;
}

const worstOf = (cuts, depth) => cuts.reduce((worst, cut) => Math.max(worst, Math.abs(cut.depth - depth)), 0);

describe.each(['grbl', 'phstep'])('on %s', { timeout: 120_000 }, (controller) => {
  test('a map that is stopped and taken up again holds a depth of 0.05 mm within 0.02 mm', async () => {
    const { operator, ...shop } = await warpedBoard(controller);
    const grid = await operator.planMap(await shop.job(JOB));
    expect(grid).toMatchObject({ x: [0, 40], y: [0, 30], heights: Array(4).fill(Array(5).fill(null)) });
    const [stop, seen] = [new AbortController(), []];
    const onPoint = (map) => void (seen.push(map) === 7 && stop.abort(new Error('by hand')));
    const options = { onPoint, clearance: 0.5, feed: 4 };
    await expect(operator.probeMap(grid, { ...options, signal: stop.signal })).rejects.toThrow('by hand');
    await expect(shop.job(JOB, seen.at(-1))).rejects.toThrow(/unfinished, with 7 of its 20/);
    const map = await operator.probeMap(seen.at(-1), options);
    expect(seen.length).toBe(20);

    await shop.run(JOB, map);
    expect(shop.cuts.length).toBeGreaterThan(10_000);
    expect(worstOf(shop.cuts, 0.05)).toBeLessThan(0.02);
  });
});

describe('on Grbl', { timeout: 120_000 }, () => {
  test('a tool change keeps the map, wherever Z is zeroed again, and so does a resume after it', async () => {
    const shop = await warpedBoard('grbl');
    const { operator } = shop;
    const text = `G0 Z4\nT2 M6\n${JOB}`;
    const onPause = async () => {
      shop.cutter.length = 1.5;
      await operator.jog({ x: 45, y: 30 }, { absolute: true });
      await expect(operator.probe({ thickness: 0 })).rejects.toThrow(/within the height map: X 0 to 40/);
      await expect(operator.zero({ x: 0 })).rejects.toThrow(/would move the height map/);
      await operator.jog({ x: -5 });
      for (const line of ['G10 L20 P1 Z3', 'G10 L2 P1 Z3', 'G92 Z0', 'G43.1 Z1'])
        await expect(operator.send(line)).rejects.toThrow('has a height map');
      await expect(operator.macro('touch')).rejects.toThrow('has a height map');
      await operator.probe({ thickness: 0 });
    };
    const signal = shop.stopWhen((x, y) => x < 30 && y < 5 && shop.cuts.length > 6000);
    await expect(shop.run(text, shop.map, { onPause, signal })).rejects.toThrow('by hand');
    await expect(shop.run(text, undefined, { resume: true })).rejects.toThrow(/moves have changed/);
    await expect(shop.run(text, shop.map)).rejects.toThrow(/Z zero has moved by 1\.[45]/);
    await shop.run(text, shop.map, { resume: true });
    expect(shop.cuts.at(-1)).toMatchObject({ x: 4, y: 6 });
    expect(worstOf(shop.cuts, 0.05)).toBeLessThan(0.02);
  });

  test('so it does for a job that sets its own Z zero at a high spot, and a new X zero ends the run', async () => {
    const { operator, ...shop } = await warpedBoard('grbl');
    await operator.jog({ x: 30, y: 20, z: surfaceAt(30, 20) + 5 }, { absolute: true });
    const line = 'M3 S1000\nG0 X30 Y20\nG1 Z-0.05 F120\nX10 F1500\nG0 Z4\nM5\n';
    const onPause = async ({ reason }) => {
      if (reason === 'stop') return operator.send('G10 L20 P1 X0');
      shop.cutter.length = 1;
      await operator.probe({ thickness: 0 });
    };
    const text = `G92 Z0\nG0 Z4\n${line}T2 M6\n${line}M0\n${line}`;
    await expect(shop.run(text, shop.map, { onPause })).rejects.toThrow(/work zero at machine X 0.000, .* X 10.000/);
    expect(shop.cuts.filter(({ x }) => x === 20).length).toBe(2);
    expect(worstOf(shop.cuts, 0.05)).toBeLessThan(0.02);
  });

  test('a map is refused once the controller has restarted, although its offsets are the same', async () => {
    const shop = await warpedBoard('grbl');
    const operator = await connect(new VirtualTransport(boardFor(shop.machine)), { stateFolder: scratch() });
    onTestFinished(() => operator.close());
    const job = await shop.job(JOB, { ...shop.map, zero: [0, 0, 0] });
    await expect(operator.prepare(job)).rejects.toThrow(/restarted .* the height map may not lie on the work/);
  });

  test('a map is refused under another zero, until Z is zeroed to suit it', async () => {
    const { operator, ...shop } = await warpedBoard('grbl');
    await operator.goTo({ x: 30, y: 30 });
    shop.cutter.length = -2;
    await operator.probe({ thickness: 0 });
    await expect(shop.run(JOB, shop.map)).rejects.toThrow(/Z zero has moved by -1\.7/);
    const map = await operator.rezeroMap(shop.map);
    await shop.run(JOB, map, { fromLine: 8 });
    expect(shop.cuts.length).toBeGreaterThan(1000);
    expect(worstOf(shop.cuts, 0.05)).toBeLessThan(0.02);

    await operator.zero({ y: 5 });
    await expect(shop.run(JOB, map)).rejects.toThrow(/work zero at machine Y 0.000, and that is now at Y 1.000/);
    await expect(operator.probeMap(map)).rejects.toThrow(/has moved in Y/);
    const { warnings } = await operator.prepare(await shop.job(JOB, { ...map, zero: undefined }));
    expect(warnings).toEqual([expect.stringContaining('records no work zero')]);
  });

  test('a laser whose job names no Z keeps its focus through a resume', async () => {
    const shop = await warpedBoard('grbl', { kind: 'laser' });
    await shop.operator.jog({ x: 20, y: 0, z: surfaceAt(20, 0) + 5.4 }, { absolute: true });
    const text = 'M3 S500\nG1 X40 Y30 F2000\nX0\nY0\n';
    const signal = shop.stopWhen((x, y) => x < 35 && y > 29);
    await expect(shop.run(text, shop.map, { signal })).rejects.toThrow('by hand');
    await shop.run(text, shop.map, { resume: true });
    expect(shop.cuts.at(-1).y).toBeLessThan(0.1);
    expect(worstOf(shop.cuts, -0.4)).toBeLessThan(0.02);
  });

  test('probing ends with a fault where it touches nothing, or touches on its way', async () => {
    const { operator, ...shop } = await warpedBoard('grbl');
    const grid = await operator.planMap(await shop.job(JOB), { spacing: 40 });
    await expect(operator.probeMap(grid, { clearance: 0.1 })).rejects.toThrow(/on its way to X 40.000 {2}Y 0.000/);
    shop.cutter.length = -5;
    await expect(operator.probeMap(grid, { depth: 1 })).rejects.toThrow(/touched nothing at X 0.000/);
  });
});
