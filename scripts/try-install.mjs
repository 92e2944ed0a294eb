// Installs the package outside the checkout, from `npm pack` and from git, and uses it as a new user would.
import { equal, match, ok } from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const PROGRAM = `
import { checkJob, connect, loadMachine, openJobFrom, startSimulator } from 'phstep';
import { lengthBounds } from 'phstep/ph';

const machine = loadMachine();
const job = await openJobFrom('job.nc', 'G1 X3 Y4 F3000', machine);
const length: number = (await checkJob(job, machine)).feedLength;
// @ts-expect-error The types are real ones, not any.
const _wrong: string = lengthBounds([[0, 0], [3, 4]], 1e-6);

const simulator = await startSimulator(machine);
const operator = await connect(simulator.address, { machine, stateFolder: 'state' });
await operator.run(await operator.prepare(job));
console.log(length, operator.status.position.join());
await operator.close();
await simulator.close();
`;

const TSC = resolve('node_modules/typescript/bin/tsc');
// An install that needs a compiler fails.
const env = { ...process.env, CC: 'false', CXX: 'false' };
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8' });

async function tryInstall(source, folder) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', source);
  const phstep = join(folder, 'node_modules/.bin/phstep');
  const example = (name) => `node_modules/phstep/examples/${name}`;

  for (const name of ['tag.svg', 'bracket.dxf']) {
    const result = run(
      folder,
      phstep,
      'simulate',
      example(name),
      '--feed',
      '3000',
      '--report',
      'report.html',
      '--json',
    );
    ok(JSON.parse(result).duration > 0);
    ok(readFileSync(join(folder, 'report.html'), 'utf8').includes(name));
  }
  ok(Array.isArray(JSON.parse(run(folder, phstep, 'ports', '--json'))));

  const server = spawn(phstep, ['ui', example('gear.nc'), '--no-open'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    const [address] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(30_000) });
    const page = await fetch(address.toString().trim());
    equal(page.status, 200);
    match(await page.text(), /<script/);
  } finally {
    server.kill();
  }

  writeFileSync(join(folder, 'program.ts'), PROGRAM);
  run(folder, process.execPath, TSC, '--strict', '--module', 'nodenext', '--target', 'es2022', 'program.ts');
  equal(run(folder, process.execPath, 'program.js'), '5 3,4,0\n');
  console.log(`Installed from ${source}, and it works.`);
}

const folder = mkdtempSync(join(tmpdir(), 'phstep-install-'));
try {
  const tarball = run('.', 'npm', 'pack', '--silent', '--pack-destination', folder).trim().split('\n').at(-1);
  await tryInstall(join(folder, tarball), join(folder, 'packed'));
  const commit = run('.', 'git', 'rev-parse', 'HEAD').trim();
  await tryInstall(`git+${pathToFileURL('.')}#${commit}`, join(folder, 'cloned'));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
