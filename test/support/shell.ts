import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from './command.js';

/** Runs the built command on one machine without blocking, with `folder` for its files and its state. */
export function shellAt(port, folder) {
  const env = { ...process.env, PHSTEP_PORT: port, PHSTEP_STATE: folder };
  return (line, input = '') => {
    const child = spawn(process.execPath, [CLI, ...line.split(' ')], { cwd: folder, env });
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
    child.stdin.end(input);
    const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
    return Object.assign(ended, { kill: (signal) => child.kill(signal) });
  };
}

/** The line in the resume point that a run keeps in `folder`. */
export function lineOnDisk(folder) {
  const name = readdirSync(folder).find((file) => /^resume.*json$/.test(file));
  return name && JSON.parse(readFileSync(join(folder, name), 'utf8')).line;
}
