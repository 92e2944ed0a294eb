import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';
import { boardFor } from '../../src/simulation/boards.js';
import { serveBoard } from '../../src/simulation/serve.js';
import { CLI } from '../support/command.js';
import { reference } from '../support/machines.js';

export const PATIENCE = { timeout: 60_000, interval: 50 };
export const eventually = (check) => vi.waitFor(check, PATIENCE);

/** Runs `phstep ui` until `onEnd` calls back, in a folder that holds `job` as job.nc. */
export async function serveUi({ job, args = [], onEnd = onTestFinished } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'phstep-'));
  if (job) writeFileSync(join(folder, 'job.nc'), job);
  const child = spawn(process.execPath, [CLI, 'ui', ...(job ? ['job.nc'] : []), '--json', ...args], {
    cwd: folder,
    env: { ...process.env, PHSTEP_STATE: folder },
  });
  const ended = once(child, 'close').then(([status]) => status);
  onEnd(async () => {
    child.kill();
    await ended;
    rmSync(folder, { recursive: true });
  });
  const [output] = await once(child.stdout, 'data');
  return { url: JSON.parse(output).url, folder, child, ended };
}

/** A modelled Grbl outside the server, whose motors the test can see. */
export async function serveMachine(machine = reference, options = {}) {
  const board = boardFor(machine, { plate: -1, ...options });
  const { address, close } = await serveBoard(board, { link: false });
  let closing: Promise<void>;
  const closeOnce = () => (closing ??= close());
  onTestFinished(closeOnce);
  const place = () => board.steps.map((steps) => steps / 80);
  return { board, address, place, close: closeOnce };
}

export const socketAddress = (url) => url.replace('http', 'ws').replace('/?', '/socket?');

/** Talks to the server as a page does. */
export async function openSocket(url) {
  const socket = new WebSocket(socketAddress(url));
  onTestFinished(() => socket.terminate());
  const page = { failures: [], send: (command) => socket.send(JSON.stringify(command)), socket };
  socket.on('message', (data) => {
    const { state, failure } = JSON.parse(data);
    if (state) Object.assign(page, state);
    else page.failures.push(failure);
  });
  await once(socket, 'message');
  return Object.assign(page, {
    until: (holds) => vi.waitUntil(() => holds(page.station, page.desk), PATIENCE),
    idle: () => page.until(({ link, task, run }) => link?.status.state === 'idle' && !task && !run),
    async start(from) {
      page.send({ do: 'check', from });
      page.send({ do: 'start', ready: (await page.until(({ ready, task }) => !task && ready)).id });
      await page.until(({ run }) => run);
    },
  });
}
