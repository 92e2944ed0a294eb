import { spawn } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { MachineFault } from '../controllers/transport.js';

/** A serial port that other programs can open. */
export interface Terminal {
  readonly path: string;
  /** What is written here comes out of the port. */
  readonly input: Writable;
  close(): Promise<void>;
}

const POLL_MS = 10;

/** Has socat make a pseudo-terminal, at `link` if one is given. Without socat or a `link`, there is none. */
export async function openTerminal(
  link: string | undefined,
  onData: (bytes: Uint8Array) => void,
): Promise<Terminal | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'phstep-sim-'));
  const device = join(folder, 'tty');
  // socat reads commas and colons in a path as its own syntax, so it gets a plain name in a folder of ours.
  const socat = spawn('socat', ['PTY,link=tty,raw,echo=0', 'STDIO'], {
    cwd: folder,
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  let running = true;
  const ended = new Promise((settle) => socat.on('error', settle).on('close', settle)).then(() => {
    running = false;
    rmSync(folder, { recursive: true, force: true });
  });
  const stop = (): Promise<void> => {
    socat.kill();
    return ended;
  };
  socat.stdin.on('error', stop);
  socat.stdout.on('data', onData);
  while (running && !existsSync(device)) await setTimeout(POLL_MS);

  if (link === undefined) return running ? { path: device, input: socat.stdin, close: stop } : undefined;
  if (!running) throw new MachineFault(`${link}: a pseudo-terminal needs socat. Install it, or use the TCP port.`);
  try {
    symlinkSync(device, link);
  } catch (error) {
    await stop();
    const cause = (error as NodeJS.ErrnoException).code === 'EEXIST' ? 'it exists already' : 'it cannot be made';
    throw new MachineFault(`${link}: ${cause}. Name a new file in a folder that you can write to.`);
  }
  return { path: resolve(link), input: socat.stdin, close: () => stop().then(() => rmSync(link, { force: true })) };
}
