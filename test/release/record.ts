// Records what a release offers and stores, for promises.test.ts. Give it a built checkout of the release:
//
//   npx tsx test/release/record.ts CHECKOUT
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { lineOnDisk } from '../support/shell.js';
import { fieldsAndRoutesOf, flagsOf, shellOf } from './commands.js';
import { exportsOf } from './exports.js';

const root = resolve(process.argv[2]);
const { version, bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const kept = fileURLToPath(new URL(version, import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'phstep-'));
const shell = shellOf(join(root, bin.phstep), folder);

const INPUTS = {
  'job.nc': 'M4 S500\nG1 X1 F1200\nG4 P0.05\nG5 X3 Y1 I1 J0 P-1 Q0\nG1 Y2\nM5\n',
  'long.nc': 'M4 S500\nG1 X1 F600\nG1 X100\nG1 Y2\n',
  'steps.csv': Array.from({ length: 120 }, (_, k) => `${(k + 1) / 250},x,${k + 1}\n`).join(''),
  'curve.json': '{ "version": 1, "name": "A PH cubic", "points": [[0, 0], [0, 30], [30, 30], [30, 0]] }\n',
};
for (const [name, text] of Object.entries(INPUTS)) writeFileSync(join(folder, name), text);

await shell.serve('sim', async ({ tcp }) => {
  await shell.phstep(`init -p ${tcp}`);
  await shell.phstep(`run job.nc -p ${tcp} --yes --record recording.jsonl`);
  const stopped = shell.start(`run long.nc -p ${tcp} --yes`);
  while (lineOnDisk(folder) !== 3) await setTimeout(50);
  stopped.kill('SIGINT');
  await once(stopped, 'close');
});

mkdirSync(kept, { recursive: true });
for (const name of [...Object.keys(INPUTS), 'machine.toml', 'recording.jsonl'])
  cpSync(join(folder, name), join(kept, name));
const resume = readdirSync(folder).find((name) => /^resume.*json$/.test(name));
writeFileSync(join(kept, 'resume.json'), readFileSync(join(folder, resume), 'utf8').replace(folder, '/jobs'));
const { loadMachine } = await import(pathToFileURL(join(root, 'dist/index.js')).href);
writeFileSync(join(kept, 'machine.json'), `${JSON.stringify(loadMachine(join(folder, 'machine.toml')))}\n`);

const lists = { exports: exportsOf(root), flags: await flagsOf(shell), ...(await fieldsAndRoutesOf(shell)) };
for (const [name, lines] of Object.entries(lists)) writeFileSync(join(kept, `${name}.txt`), `${lines.join('\n')}\n`);
rmSync(folder, { recursive: true });
