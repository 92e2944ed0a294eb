// Whatever the job, the fault and the jog after it, the two runs together cut what one run without pauses does,
// and no more.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { reference } from '../support/machines.js';
import { workshop } from '../support/workshop.js';

const router = { ...reference, tool: { ...reference.tool, kind: 'spindle', spinUp: 0.2 } };
const DEPTH = -0.5;
const CELL = 0.05;

const number = fc.integer({ min: -3, max: 3 });
const block = fc.oneof(
  { weight: 3, arbitrary: fc.tuple(number, number).map(([x, y]) => `G1 X${x} Y${y}`) },
  { weight: 2, arbitrary: fc.tuple(fc.constantFrom('X', 'Y'), number).map(([axis, to]) => `G1 ${axis}${to}`) },
  fc.constantFrom('G2 I1', 'G90', 'G91', 'G92 X1 Y0', 'G55', 'G4 P0.1', 'M0', 'T2 M6\nM3'),
  fc.constantFrom('G90 G53 G0 X1 Y-1\nM0', 'G28 X1 Y0\nM0'),
);

const FAULTS = {
  stop: (_, stop) => stop.abort(new Error('by hand')),
  cable: ({ transport }) => transport.unplug(),
  reply: ({ wire }) => wire.loseReply((reply) => reply[0] === 'o'.charCodeAt(0)),
};

const cellOf = ({ x, y }) => [Math.round(x / CELL), Math.round(y / CELL)];

/** The cells of `points` that are next to none of `others`. */
function strays(points, others) {
  const cells = new Set(others.map((point) => cellOf(point).join()));
  const isNear = ([i, j]) => [-1, 0, 1].some((di) => [-1, 0, 1].some((dj) => cells.has(`${i + di},${j + dj}`)));
  return points.map(cellOf).filter((cell) => !isNear(cell));
}

async function setUp(machine) {
  const shop = await workshop(machine);
  await shop.operator.send('G10 L2 P2 X2 Y-1');
  await shop.operator.jog({ x: 0.5, y: 0.25 });
  // A machine that runs on to machine zero is taken to have restarted.
  await shop.operator.send('G28.1');
  const onPause = () => shop.operator.jog({ z: machine === router ? 1 : 0 }).then(() => shop.operator.jog({ y: 1 }));
  const cut = () => shop.trail().filter(({ z, tool }) => tool > 0 && (machine !== router || z < DEPTH + 0.03));
  return { ...shop, shop, onPause, cut };
}

test('a job that is stopped, left and resumed', { timeout: 600_000 }, async () => {
  const cases = fc.record({
    machine: fc.constantFrom(reference, router),
    head: fc.constantFrom('', 'G92 X0 Y1', 'G10 L20 P1 X1\nM0'),
    blocks: fc.array(block, { minLength: 2, maxLength: 7 }),
    fault: fc.constantFrom(...Object.keys(FAULTS)),
    share: fc.integer({ min: 1, max: 99 }),
    away: fc.record({ x: number, y: number }),
  });
  const holds = fc.asyncProperty(fc.noBias(cases), async ({ machine, head, blocks, fault, share, away }) => {
    const job = `${head}\nM3 S800 F1500\n${machine === router ? `G1 Z${DEPTH}` : 'G1 X2'}\n${blocks.join('\n')}\n`;
    const whole = await setUp(machine);
    const first = whole.steps.length;
    await whole.run(job.replaceAll('M0', 'G4 P0').replaceAll('T2 M6', 'M5'));
    await whole.operator.close();

    const { shop, onPause, cut } = await setUp(machine);
    const stop = new AbortController();
    shop.when(
      () => shop.steps.length >= first + ((whole.steps.length - first) * share) / 100,
      () => FAULTS[fault](shop, stop),
    );
    const failed = await shop.run(job, { onPause, signal: stop.signal }).then(() => false, Boolean);
    if (failed) {
      shop.wait(5);
      await shop.reconnect();
      await shop.operator.jog({ z: machine === router ? 2 : 0 });
      await shop.operator.jog(away);
      await shop.run(job, { onPause, resume: true });
    }
    await shop.operator.close();
    expect(strays(whole.cut(), cut())).toEqual([]);
    expect(strays(cut(), whole.cut())).toEqual([]);
  });
  await fc.assert(holds, { seed: 6, numRuns: process.env.PHSTEP_LONG ? 400 : 25, endOnFailure: true });
});
