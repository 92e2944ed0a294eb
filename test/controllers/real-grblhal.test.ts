// grblHAL's own simulator, which PHSTEP_GRBLHAL_SIM names, behind a loopback TCP port. It is built with four axes.
// PHSTEP_GRBLHAL_COREXY_SIM names the same, built for CoreXY too.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratch } from '../support/command.js';
import { flower, timedJob } from '../support/four-axes.js';
import { lineOnDisk, shellAt } from '../support/shell.js';

const SIMULATOR = process.env.PHSTEP_GRBLHAL_SIM ?? '';
if (!existsSync(SIMULATOR)) console.warn("Skipping the test that needs grblHAL's simulator in PHSTEP_GRBLHAL_SIM.");

const COREXY = process.env.PHSTEP_GRBLHAL_COREXY_SIM ?? '';

const JOB = 'M3 S800 M8\nG1 Z-1 F600\nG2 X0 Y0 I-5 J0\nG4 P0.2\nG1 X20\nG0 X1.2 Y-2.4 Z2\nM30\n';
const SETTINGS = [0, 1, 2].map((axis) => `$11${axis}=3000\n$12${axis}=300\n`).join('');

async function serve(folder, simulator = SIMULATOR) {
  // Into a pipe, it would keep its replies back until they filled a buffer.
  const child = spawn('stdbuf', ['-oL', simulator, '-n', '-b', 'blocks'], { cwd: folder });
  const server = createServer({ noDelay: true }, (socket) => {
    const pass = (bytes) => socket.writable && socket.write(bytes);
    child.stdout.on('data', pass);
    socket.on('data', (bytes) => child.stdin.write(bytes)).on('close', () => child.stdout.off('data', pass));
    socket.on('error', () => socket.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void (child.kill('SIGKILL') && server.close()));
  return `tcp://127.0.0.1:${server.address().port}`;
}

async function shellOn(folder, simulator?) {
  const phstep = shellAt(await serve(folder, simulator), folder);
  const ok = async (line, input?) => {
    const { status, stdout, stderr } = await phstep(line, input);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return { phstep, ok };
}

test.runIf(existsSync(SIMULATOR))(
  'grblHAL is set up, runs a job, stops and resumes',
  { timeout: 400_000 },
  async () => {
    const folder = scratch({ 'job.nc': JOB });
    const { phstep, ok } = await shellOn(folder);
    await ok('send', SETTINGS);
    expect((await phstep('send G7.7')).status).toBe(3);
    await ok('init');
    expect(readFileSync(join(folder, 'machine.toml'), 'utf8')).toContain('controller = "grblhal"');
    await ok('jog x2 y1');
    await ok('zero');

    const run = phstep('run job.nc --yes -m machine.toml');
    await vi.waitUntil(() => lineOnDisk(folder) === 3, { timeout: 100_000 });
    run.kill('SIGINT');
    expect(await run).toMatchObject({ status: 130, stderr: expect.stringContaining('job.nc:3: stopped') });
    await ok('run job.nc --yes -m machine.toml --resume');
    expect(JSON.parse(await ok('status --json'))).toMatchObject({ state: 'idle', position: [3.2, -1.4, 2], power: 0 });
  },
);

const TURNS = `${timedJob(
  flower((u, v, i) => [u, i / 100, -i / 100, 3 * v], 30),
  20,
)}G94 G1 A60 F9000\nG0 X1.2 Y-2.4 Z2 A381.275\n`;

test.runIf(existsSync(SIMULATOR)).for([
  ['without its rotary fix', SIMULATOR, 0],
  ['with its rotary fix', SIMULATOR, 1],
  ['on CoreXY', COREXY, 1],
])('grblHAL %s ends a job with A on the exact step', { timeout: 400_000 }, async ([, simulator, fix], { skip }) => {
  skip(!existsSync(simulator), 'It needs PHSTEP_GRBLHAL_COREXY_SIM.');
  const folder = scratch({ 'job.nc': TURNS });
  const { ok } = await shellOn(folder, simulator);
  await ok('send', `${SETTINGS}$103=40\n$113=21600\n$123=1500\n$701=${fix}\n`);
  await ok('init --radius 20');
  await ok('jog x2 y1 a20 -m machine.toml');
  await ok('zero x y z a -m machine.toml');
  await ok('run job.nc --yes -m machine.toml');
  expect(await ok('send $G')).toContain('G94');
  // Its status gives the step interrupt's own count, and a step of A is 0.025°.
  expect(JSON.parse(await ok('status --json'))).toMatchObject({
    position: [3.2, -1.4, 2],
    rotary: { position: 401.275 },
  });
});
