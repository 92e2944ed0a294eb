// What the tests can use from outside the project. A test that needs a missing part skips with a notice.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const shared = (path = '') => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

function notice(present, what) {
  if (!present) console.warn(`Skipping the tests that need ${what}.`);
  return present;
}

/** Only the folder is asked for: where it is there, a file that is missing from it fails its test. */
export const hasShared = () => notice(existsSync(shared()), '../shared');

export const hasProgram = (name) => notice(spawnSync('sh', ['-c', `command -v ${name}`]).status === 0, name);

export const BENCH_JOBS = [
  'dense-ellipse',
  'logo-engrave',
  'head-rough',
  'short-lines',
  'print-part',
  'smooth-curves',
  'calibration',
  'lettering',
];
