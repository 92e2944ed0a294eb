// Every fault that firmware-sim can inject, at seeded moments of a job. The board's motors and output are the judge.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { openController } from '../../src/controllers/connect.js';
import { MachineFault } from '../../src/controllers/transport.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { planJob } from '../../src/plan/plan.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { reference } from '../support/machines.js';
import { bench } from '../support/workshop.js';

const RUNS_EACH = process.env.PHSTEP_LONG ? 1000 : 72;
/** Virtual seconds after which a run counts as hung. */
const HUNG = 90;

/** Line n ends at X = n - 1, so the motors' X tells the line. */
const JOB = Array.from({ length: 8 }, (_, x) => {
  if (x === 0) return 'G21 G90 M3 S800 M8 F2400';
  return `G1 X${x} Y${Math.sin(x / 2).toFixed(3)}${x === 5 ? ' G4 P0.1' : ''}`;
}).join('\n');

const text = (reply) => Buffer.from(reply).toString('latin1');
const isOk = (reply) => text(reply).startsWith('ok');
const noise = (seed, length) => Uint8Array.from({ length }, (_, index) => (seed * (index + 3) ** 2) % 251);

/**
 * `fails` is the message of a fault that must end the run, and `mayFail` of one that need not. `atOnce` is a fault that
 * the host learns of within a few milliseconds. After one that is `deaf` the board hears nothing, and one that `skips` may leave the path.
 */
const FAULTS = {
  'an error reply': {
    inject: ({ board }) => board.rejectNextLine(),
    fails: /rejected ".+" with error:20/,
    skips: true,
  },
  'a limit alarm': {
    inject: ({ board }) => board.tripLimit(),
    fails: /ALARM:1: a limit switch/,
    atOnce: true,
    lost: true,
  },
  'a reset': { inject: ({ board }) => board.pressReset(), fails: /was reset/, atOnce: true, lost: true },
  'a power cut': {
    inject: ({ board }) => board.powerCycle(),
    fails: /was reset/,
    atOnce: true,
    lost: true,
    skips: true,
  },
  'the door': {
    inject({ board, transport }, { share }) {
      board.openDoor();
      transport.after(1 + share, () => board.closeDoor());
      transport.after(3, () => board.pressResume());
    },
  },
  'the hold button': {
    inject({ board, transport }, { share }) {
      board.pressHold();
      transport.after(0.5 + 5 * share, () => board.pressResume());
    },
  },
  'a lost ok': { inject: ({ wire }) => wire.loseReply(isOk), fails: /reply from the controller was lost/ },
  'a lost status': { inject: ({ wire }) => wire.loseReply((reply) => text(reply).startsWith('<')) },
  'a garbled reply': {
    inject: ({ wire }, { share, seed }) =>
      wire.garbleReply(share, 1 + (seed % 255), (reply) => seed % 2 === 0 || !isOk(reply)),
    mayFail: /reply from the controller was (garbled|lost)/,
  },
  'a pulled cable': {
    inject: ({ transport }) => transport.unplug(),
    fails: /link .* is lost/,
    atOnce: true,
    deaf: true,
  },
  'a silent controller': { inject: ({ wire }) => wire.silence(), fails: /gone silent/, lost: true },
  'a dead wire': { inject: ({ wire }) => wire.cut(), fails: /gone silent/, lost: true, deaf: true },
  'a host pause': { inject: ({ transport }) => transport.pauseHost(0.5) },
  'a stop': { inject: ({ stop }) => stop.abort(new Error('by hand')), fails: /by hand/, atOnce: true },
};

const cases = await Promise.all(
  ['grbl', 'grblhal', 'fluidnc'].flatMap((controller) =>
    ['laser', 'spindle'].map(async (kind) => {
      const machine = { ...reference, controller, tool: { ...reference.tool, kind } };
      const motion = [...interpolate(planJob(await openJobFrom('job.nc', JOB, machine), machine))];
      return { machine, motion, clean: await attempt({ machine, motion }, {}, { seed: 0 }) };
    }),
  ),
);

/** Runs the job with a fault at `moment` of the way from its first line to its last. */
async function attempt({ machine, motion, clean }, { inject }, draw) {
  const shop = { ...bench(machine), stop: new AbortController() };
  const transport = shop.plugIn();
  if (draw.noisy) shop.wire.addNoise(noise(draw.seed, 1 + (draw.seed % 200)));
  let piece = draw.seed;
  if (draw.split) shop.wire.splitReplies(() => 1 + (piece++ % 23));
  const hung = new Promise((resolve) => transport.after(HUNG, () => resolve('hung')));
  const controller = await openController(transport, machine);
  const result = { ...shop, controller };
  controller.on('progress', (progress) => (result.progress = progress));

  function* watched() {
    result.began = transport.now();
    if (inject) {
      transport.after(draw.moment * clean.span, () => {
        result.injected = transport.now();
        inject({ ...shop, transport }, draw);
      });
    }
    yield* motion;
  }
  result.error = await Promise.race([controller.run(watched(), shop.stop.signal).catch((error) => error), hung]);
  result.moves = shop.sent.filter(({ text }) => text.startsWith('G1X') || text.startsWith('G1Y'));
  result.span = shop.sent.findLast(({ text }) => text === 'M5M9')?.time - result.began;
  result.toolAtEnd = shop.board.toolOutput;
  result.stepsAtEnd = shop.steps.length;
  if (result.error !== 'hung') await controller.close();
  shop.wait(3);
  return result;
}

const texts = (lines) => lines.map((line) => line.text);
const stepsOn = ({ steps }, axis) => steps.flatMap((pulse) => (pulse.axis === axis ? pulse.step : [])).join();

function judge(result, { clean }, fault) {
  const { error, board, moves, progress, controller } = result;
  expect(error).not.toBe('hung');
  expect(board.lostBytes).toBe(0);
  expect(texts(moves)).toEqual(texts(clean.moves).slice(0, moves.length));
  for (const axis of fault.skips ? [] : [0, 1])
    expect(stepsOn(clean, axis).startsWith(stepsOn(result, axis))).toBe(true);
  if (!fault.deaf) {
    expect(result.toolAtEnd).toBe(0);
    expect(result.steps.length).toBe(result.stepsAtEnd);
  }
  if (!error) {
    expect(fault.fails).toBeUndefined();
    expect(result.steps.length).toBe(clean.steps.length);
    expect(board.steps).toEqual(clean.board.steps);
    return;
  }

  expect(error.message).toMatch(fault.fails ?? fault.mayFail ?? 'no fault at all');
  expect(error instanceof MachineFault).toBe(fault !== FAULTS['a stop']);
  expect(error.positionLost ?? false).toBe(fault.lost ?? false);
  const holdTime = result.bytes.find(({ text }) => text === '!')?.time ?? Infinity;
  const known = Math.min(holdTime, fault.atOnce ? result.injected + 0.05 : Infinity);
  expect(moves.filter(({ time }) => time > known)).toEqual([]);

  // The line reported is never ahead of the motors. Where the link still works, it is the one that they are on.
  const [x, y] = result.position();
  expect(progress.line).toBeLessThanOrEqual(Math.floor(x + 0.05) + 2);
  if (fault.lost || fault.deaf) return;
  if (!fault.skips) expect(progress.line).toBeGreaterThanOrEqual(x > 0.05 ? Math.ceil(x - 0.05) + 1 : 0);
  expect(controller.status).toMatchObject({ state: 'idle', position: [x, y, 0] });
}

const draws = fc.record({
  which: fc.nat(cases.length - 1),
  moment: fc.integer({ min: 0, max: 9999 }).map((value) => value / 10_000),
  share: fc.integer({ min: 0, max: 999 }).map((value) => value / 1000),
  seed: fc.nat(1e6),
  noisy: fc.boolean(),
  split: fc.boolean(),
});

test('a run with no fault ends on the step of the last line', () => {
  for (const { clean } of cases) {
    expect(clean.error).toBeUndefined();
    expect(clean.board.steps).toEqual([7 * 80, Math.round(Math.sin(3.5) * 80), 0]);
    expect(Math.max(...clean.steps.map((step) => step.tool))).toBeGreaterThan(0.3);
  }
});

describe(`${RUNS_EACH} runs each, half with start-up noise and half with replies split across reads`, () => {
  test.each(Object.keys(FAULTS).map((name, index) => [name, index]))('%s', async (name, seed) => {
    const property = fc.asyncProperty(fc.noBias(draws), async (draw) => {
      judge(await attempt(cases[draw.which], FAULTS[name], draw), cases[draw.which], FAULTS[name]);
    });
    await fc.assert(property, { seed, numRuns: RUNS_EACH, endOnFailure: true });
  });
});
