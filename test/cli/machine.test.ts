// The commands as a user runs them, against a modelled controller in real time.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { parseCoordinates } from '../../src/cli/operate/words.js';
import { openSerial } from '../../src/controllers/serial.js';
import { serveBoard } from '../../src/simulation/serve.js';
import { reference } from '../support/machines.js';
import { hasProgram } from '../support/outside.js';
import { lineOnDisk, shellAt } from '../support/shell.js';

const JOB = 'M3 S500\nG1 X1 F600\nG1 X100\nG1 Y2\n';

/** The tests mostly wait, so they run side by side, each with its own machine. */
async function machine({ onTestFinished }, job = JOB) {
  const board = grblBoardFor(reference, { plate: -1 });
  const served = await serveBoard(board);
  const folder = mkdtempSync(join(tmpdir(), 'phstep-'));
  writeFileSync(join(folder, 'job.nc'), job);
  onTestFinished(() => served.close().then(() => rmSync(folder, { recursive: true })));
  const at = (x, act) => {
    board.onStep = (_, axis, step) => axis === 0 && step === 80 * x && setImmediate(act);
  };
  return { board, served, folder, at, phstep: shellAt(served.address, folder) };
}

describe.concurrent('the machine commands', () => {
  test('set a machine up', async (context) => {
    const { phstep, folder } = await machine(context);
    expect((await phstep('init')).status).toBe(0);
    expect(readFileSync(join(folder, 'machine.toml'), 'utf8')).toContain('max_velocity = 100');
    expect(await phstep('init')).toMatchObject({ status: 1, stderr: expect.stringContaining('this file exists') });
    await phstep('jog x2 y-1.5 -m machine.toml');
    await phstep('zero x y1');
    const { stdout } = await phstep('status --json');
    expect(JSON.parse(stdout)).toMatchObject({ state: 'idle', position: [2, -1.5, 0], workPosition: [0, 1, 0] });
  });

  test('stop a script at its first error', async (context) => {
    const { phstep, board } = await machine(context);
    const { status, stdout, stderr } = await phstep('send', 'G0 X1\n?\nG7\nG0 X2\n');
    expect([status, stdout, board.steps[0]]).toEqual([3, 'ok\nidle at X 1.000  Y 0.000  Z 0.000\n', 80]);
    expect(stderr).toMatch(/error:20/);
  });

  test('ask before a run, and prompt at a tool change', async (context) => {
    const { phstep, board } = await machine(context, 'G1 Z1 F1200\nT3 M6\nG1 X1\n');
    expect(await phstep('run job.nc')).toMatchObject({ status: 2, stderr: expect.stringContaining('--yes') });
    expect((await phstep('run job.nc', 'n\n')).status).toBe(130);
    expect(board.steps).toEqual([0, 0, 0]);
    const { status, stderr } = await phstep('run job.nc', 'y\njog y1\nzero z0\n\n');
    expect([status, ...board.steps]).toEqual([0, 80, 0, 160]);
    expect(stderr).toContain('put in tool 3');
  });

  test('end with status 3 and the line at a fault', async (context) => {
    const { phstep, board, at } = await machine(context);
    at(5, () => board.tripLimit());
    const { status, stderr } = await phstep('run job.nc --yes');
    expect(status).toBe(3);
    expect(stderr).toMatch(/job.nc:3: .*\n.*ALARM:1: a limit switch.*\n.*--resume/);
    expect((await phstep('unlock')).stdout).toMatch(/^idle/);
  });

  test.for([
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ])('stop the machine at %s', async ([signal, status], context) => {
    const { phstep, board, at } = await machine(context);
    const run = phstep('run job.nc --yes');
    at(5, () => run.kill(signal));
    expect(await run).toMatchObject({ status, stderr: expect.stringContaining('job.nc:3: stopped') });
    expect([board.state, board.toolOutput]).toEqual(['Idle', 0]);
  });

  test('keep the line reached through a crash', async (context) => {
    const { phstep, folder, board } = await machine(context);
    const run = phstep('run job.nc --yes');
    await vi.waitUntil(() => lineOnDisk(folder) === 3, { timeout: 60_000 });
    run.kill('SIGKILL');
    await run;
    await vi.waitUntil(() => board.state === 'Idle', { timeout: 30_000 });
    expect((await phstep('run job.nc --resume', 'n\n')).stderr).toMatch(/from line 3.*travel to X 1.000/s);
  });

  test('say why a port cannot be used', async (context) => {
    const { phstep, served, folder } = await machine(context);
    const fails = async (port, cause) =>
      expect(await phstep(`run job.nc --port ${port}`)).toEqual({
        status: 3,
        stdout: '',
        stderr: expect.stringMatching(new RegExp(`^${port}: ${cause}.*\n$`)),
      });
    await fails(join(folder, 'absent'), 'there is no such port');
    if (hasProgram('socat')) {
      const other = await openSerial(served.terminal, 115_200);
      await fails(served.terminal, 'the port is busy');
      await other.close();
    }
    const gone = await serveBoard(grblBoardFor(reference));
    await gone.close();
    await fails(gone.address, 'nothing listens there');
  });
});

test('coordinates are read whole or not at all', () => {
  expect(parseCoordinates('X10 y=-.5z +2')).toEqual({ x: 10, y: -0.5, z: 2 });
  expect(parseCoordinates('xy z1', 0)).toEqual({ x: 0, y: 0, z: 1 });
  for (const text of ['', 'x', 'x1 x2', 'x1,5', 'x1e3', 'b1', '10']) expect(parseCoordinates(text)).toBeUndefined();
});
