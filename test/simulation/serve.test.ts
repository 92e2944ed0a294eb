import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { openController, openTransport } from '../../src/controllers/connect.js';
import { boardFor } from '../../src/simulation/boards.js';
import { serveBoard } from '../../src/simulation/serve.js';
import { CLI, scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { hasProgram } from '../support/outside.js';

async function served() {
  const { address, close } = await serveBoard(boardFor(reference), { link: false });
  onTestFinished(close);
  return { address, port: Number(new URL(address).port) };
}

it('runs on the wall clock, and keeps its position from one sender to the next', async () => {
  const { address } = await served();
  const first = await openController(await openTransport(address));
  const start = performance.now();
  await first.jog([5, 0, 0], 10);
  expect(performance.now() - start).toBeGreaterThan(500);
  await first.close();
  const second = await openController(await openTransport(address));
  expect(second.status.position).toEqual([5, 0, 0]);
  await second.close();
});

it('turns a second sender away, and names a port that is taken', async () => {
  const { port } = await served();
  const first = connect(port, '127.0.0.1');
  await once(first, 'connect');
  await once(connect(port, '127.0.0.1').resume(), 'close');
  expect(first.destroyed).toBe(false);
  first.destroy();
  await expect(serveBoard(boardFor(reference), { listen: port })).rejects.toThrow(/in use/);
});

it.skipIf(!hasProgram('socat'))('phstep sim offers a serial port, and takes it away at its end', async () => {
  const link = join(scratch(), 'a,b:c');
  const sim = spawn(process.execPath, [CLI, 'sim', '--json', '--link', link], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  onTestFinished(() => void sim.kill());
  expect(JSON.parse(await once(sim.stdout, 'data')).serial).toBe(link);
  const controller = await openController(await openTransport(link));
  expect(controller.firmware).toMatch(/Grbl 1.1h/);
  await controller.close();
  sim.kill('SIGINT');
  expect(await once(sim, 'exit')).toEqual([0, null]);
  expect(readdirSync(dirname(link))).toEqual([]);
});
