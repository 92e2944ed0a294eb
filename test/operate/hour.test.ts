import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { connect } from '../../src/operate/operator.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

/** The slower feed makes an hour from fewer lines and steps. The faster has an hour more, to fill the reader's 4 MB of kept text. */
const [FEED, LINES] = process.env.PHSTEP_LONG ? [3000, 720_000] : [120, 14_400];

/** One unbroken rosette in lines of half a millimetre, and then a move to a known step. */
function rosette() {
  const lines = [`M4 S500 G1 F${FEED}`];
  for (let angle = 0; lines.length <= LINES; ) {
    const radius = 40 + 10 * Math.sin(0.37 * angle);
    lines.push(`X${(radius * Math.cos(angle)).toFixed(3)} Y${(radius * Math.sin(angle)).toFixed(3)}`);
    angle += 0.5 / Math.hypot(radius, 3.7 * Math.cos(0.37 * angle));
  }
  return `${lines.join('\n')}\nX12.5 Y-7.25 Z1\n`;
}

test('an hour-long job ends on the exact step, with flat memory', { timeout: 900_000 }, async () => {
  const board = grblBoardFor(reference);
  const operator = await connect(new VirtualTransport(board), { machine: reference, stateFolder: scratch() });
  const prepared = await operator.prepare(await openJobFrom('job.nc', rosette(), reference));
  const megabytes = [];
  operator.on('progress', ({ time }) => {
    if (time < 300 * (megabytes.length + 1)) return;
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    megabytes.push((heapUsed + arrayBuffers) / 2 ** 20);
  });
  await operator.run(prepared);
  await operator.close();

  expect(board.now).toBeGreaterThan(3600);
  expect(board.steps).toEqual([1000, -580, 80]);
  // The planner's window fills and empties, so the lows are compared.
  const lastHour = megabytes.slice(-12);
  expect(Math.min(...lastHour.slice(7, 11)) - Math.min(...lastHour.slice(0, 4))).toBeLessThan(1);
});
