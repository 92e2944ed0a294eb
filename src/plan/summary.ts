import { type Instruction, isMove, type Job, OFFLINE_SETUP } from '../job/job.js';
import { type Measures, Tally } from '../job/measure.js';
import type { Machine } from '../machine/machine.js';
import { compensate } from '../path/compensation/compensate.js';
import { checkTravel, hasTravel } from '../path/travel.js';
import { dwellTicks, type PlanOptions, planJob } from './plan.js';

/** A job's path as programmed, in mm, and its time as planned. */
export interface Summary extends Measures {
  /** Seconds, dwells included. */
  readonly duration: number;
  readonly warnings: readonly string[];
}

export interface CheckOptions extends PlanOptions {
  /** Hears the share of the work that is done, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
  readonly signal?: AbortSignal;
}

/** About the share of the work that reading takes. */
const READING = 0.2;
/** Long work lets timers and signals in this often, in ms. */
const BREATH = 100;

/** Reads and plans a whole job, and throws a `Refusal` at its first fault. Nothing moves. */
export async function checkJob(job: Job, machine: Machine, options: CheckOptions = {}): Promise<Summary> {
  const { setup = OFFLINE_SETUP, onProgress, signal } = options;
  let due = performance.now() + BREATH;
  const breathe = async (share: number): Promise<void> => {
    onProgress?.(share);
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
    due = performance.now() + BREATH;
  };
  signal?.throwIfAborted();

  // Reading is quick and planning is not, so a fault near the end of a long job is found before any planning.
  const tally = new Tally(setup.position);
  for (const _ of read(job.instructions(setup), tally, machine, job.name)) {
    if (performance.now() > due) await breathe(READING * job.progress);
  }

  let ticks = 0;
  for (const step of planJob(job, machine, { setup })) {
    if (step.kind === 'stretch') ticks = step.firstTick + step.targets.length - 1;
    else if (step.kind === 'dwell') ticks += dwellTicks(step.seconds, machine);
    if (performance.now() > due) await breathe(READING + (1 - READING) * job.progress);
  }
  return { ...tally.result(), duration: timeOf(ticks, machine), warnings: [...job.warnings] };
}

/** The time of a tick in seconds, without the noise that a product of doubles leaves in its last digits. */
export function timeOf(tick: number, { period }: Machine): number {
  return Math.round(tick * period * 1e12) / 1e12;
}

/** Measures the moves and checks their travel, with a break after every few thousand. */
function* read(instructions: Iterable<Instruction>, tally: Tally, machine: Machine, file: string): Generator<void> {
  const isBounded = hasTravel(machine);
  let count = 0;
  for (const instruction of compensate(tallied(instructions, tally), file, machine.tolerance)) {
    if (isBounded && isMove(instruction)) checkTravel(instruction, machine, file);
    if (++count % 4096 === 0) yield;
  }
}

function* tallied(instructions: Iterable<Instruction>, tally: Tally): Generator<Instruction> {
  for (const instruction of instructions) {
    if (isMove(instruction)) tally.add(instruction);
    yield instruction;
  }
}
