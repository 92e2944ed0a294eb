import { setImmediate } from 'node:timers/promises';
import type { Board } from '../../firmware-sim/board.js';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { openController } from '../controllers/connect.js';
import type { Progress } from '../controllers/controller.js';
import type { Job } from '../job/job.js';
import { type Machine, withAxes } from '../machine/machine.js';
import { planJob } from '../plan/plan.js';
import type { Measures, MeterOptions } from '../profile/measure/meter.js';
import { PulseMeter } from '../profile/measure/pulse-meter.js';
import { interpolate } from '../runtime/interpolate.js';
import { boardFor } from './boards.js';
import { sendPlainly } from './plain-sender.js';
import type { RawLine } from './raw-lines.js';
import { VirtualTransport } from './virtual-transport.js';

export interface SimulationOptions extends Pick<MeterOptions, 'observers' | 'window'> {
  readonly signal?: AbortSignal;
}

export interface PlanSimulationOptions extends SimulationOptions {
  /** Hears how far the modelled machine has come, a few times in each of its seconds. */
  readonly onReport?: (progress: Progress) => void;
}

export interface RawSimulationOptions extends SimulationOptions {
  /** Hears the share of the job that has been sent. */
  readonly onProgress?: (share: number) => void;
}

/** A raw run lets timers and signals in after this many lines. */
const BREATH = 256;

/** Runs a job as `run` would, through the controller's own driver, and measures the model's step pulses. */
export async function simulatePlan(job: Job, machine: Machine, options: PlanSimulationOptions = {}): Promise<Measures> {
  const { signal, onReport } = options;
  // The job starts at the origin, as it does offline, so there is nothing to home.
  const switchless = withAxes(machine, ({ home, ...axis }) => axis);
  const board = boardFor(switchless, { mist: true });
  const meter = meterOn(board, job, machine, options);
  const controller = await openController(new VirtualTransport(board), switchless, signal);
  try {
    if (onReport) controller.on('progress', onReport);
    await controller.run(interpolate(planJob(job, machine)), signal);
  } finally {
    await controller.close();
  }
  return meter.finish();
}

/** Sends lines straight to the profile's controller, or to Grbl in place of phstep's firmware, and measures alike. */
export async function simulateRaw(
  job: Job,
  machine: Machine,
  lines: Iterable<RawLine>,
  options: RawSimulationOptions = {},
): Promise<Measures> {
  const board = grblBoardFor(machine, { mist: true });
  const meter = meterOn(board, job, machine, options);
  let share = 0;
  function* texts(): Generator<string> {
    for (const { text, progress } of lines) {
      share = progress;
      yield text;
    }
  }
  let count = 0;
  for (const _ of sendPlainly(board, texts())) {
    options.onProgress?.(share);
    if (++count % BREATH === 0) await setImmediate();
    options.signal?.throwIfAborted();
  }
  return meter.finish();
}

function meterOn(board: Board, job: Job, machine: Machine, { observers, window }: SimulationOptions): PulseMeter {
  const meter = new PulseMeter(job, machine, { observers, window });
  board.onStep = (time, axis, position) => meter.step(time, axis, position);
  return meter;
}
