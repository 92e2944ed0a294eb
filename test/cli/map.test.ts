import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { boardFor } from '../../src/simulation/boards.js';
import { serveBoard } from '../../src/simulation/serve.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { shellAt } from '../support/shell.js';

test('map keeps its points after a fault and goes on, and run shows them before it asks', {
  timeout: 60_000,
}, async () => {
  const folder = scratch({ 'job.nc': 'G0 Z1\nM3 S500\nG1 Z0 F600\nG1 X4 Y3\n' });
  // The work ends before the grid's far row, until it is put right.
  const work = { min: [-1, -1], max: [9, 1], top: -0.25 };
  const served = await serveBoard(boardFor(reference, { boxes: [work] }), { link: false });
  onTestFinished(() => served.close());
  const phstep = shellAt(served.address, folder);
  const quickly = '-o map.json -y --probe-feed 600 --probe-depth 1 --clearance 0.5';
  const heights = () => JSON.parse(readFileSync(join(folder, 'map.json'), 'utf8')).heights;

  await phstep('zero');
  expect(await phstep('map job.nc -o job.nc')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is no height map'),
  });
  const cutShort = await phstep(`map job.nc ${quickly}`);
  expect([cutShort.status, heights()]).toEqual([
    3,
    [
      [-0.25, -0.25],
      [null, null],
    ],
  ]);
  expect(cutShort.stderr).toMatch(/2 of 4 points[\s\S]*phstep map --resume -o map.json[\s\S]*touched nothing/);
  Object.assign(work, { max: [9, 9], top: -0.5 });
  expect((await phstep(`map --resume ${quickly}`)).status).toBe(0);

  const { stderr } = await phstep('run job.nc --height-map map.json', 'n\n');
  expect(stderr).toMatch(/map.json: 2 by 2 points[\s\S]*Z -0.500 to -0.250, a range of 0.250 mm[\s\S]*Start\?/);
  expect(stderr).toMatch(/Y 3.0 +-0.500 +-0.500\n +Y 0.0 +-0.250 +-0.250/);
  expect((await phstep('run job.nc', 'n\n')).stderr).toContain('this job is NOT levelled');
});
