import { type Instruction, isMove, type Job, OFFLINE_SETUP } from '../job/job.js';
import type { Layer } from '../job/layer.js';
import { type CutMeasures, CutTally, type PathMeasures, Tally } from '../job/measure.js';
import { type Machine, turnScaleOf, withAxes } from '../machine/machine.js';
import { compensate } from '../path/compensation/compensate.js';
import { RasterPacer } from '../path/raster-pacer.js';
import { withPixelRate } from '../path/raster-row.js';
import { atLineOf } from '../path/refusing.js';
import { lengthBoundsOf } from '../path/splines.js';
import { checkTravel, hasTravel } from '../path/travel.js';
import { dwellTicks, type PlanOptions, planJob } from './plan.js';
import { lastTickOf } from './trajectory.js';

/** A job's path as programmed, in mm, and its time as planned. */
export interface Summary extends PathMeasures, CutMeasures {
  /** Seconds, dwells included. */
  readonly duration: number;
  /** An interval that is certain to hold the summed length of the job's cubics and other polynomial splines, if any. */
  readonly splineLengthBounds?: readonly [low: number, high: number];
  /** The colours and named layers of an SVG or a DXF file, with their settings. */
  readonly layers?: readonly Layer[];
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
  const tally = new Tally(setup.position, turnScaleOf(machine), setup.rotary?.position);
  const cuts = new CutTally(machine.tool, turnScaleOf(machine), setup.rotary?.position);
  let enclosure: Pick<Summary, 'splineLengthBounds'> = {};
  const measure = (move: Instruction): void => {
    cuts.add(move);
    if (!isMove(move)) return;
    tally.add(move);
    const bounds = move.kind === 'spline' && atLineOf(move, job.name, () => lengthBoundsOf(move));
    if (!bounds) return;
    const [low, high] = enclosure.splineLengthBounds ?? [0, 0];
    enclosure = {
      splineLengthBounds: [(low + bounds[0]) * (1 - Number.EPSILON), (high + bounds[1]) * (1 + Number.EPSILON)],
    };
  };
  const pacer = new RasterPacer(withPixelRate(machine, setup), () => {});
  for (const _ of read(job.instructions(setup), measure, pacer, machine, job.name)) {
    if (performance.now() > due) await breathe(READING * job.progress);
  }

  let ticks = 0;
  for (const step of planJob(job, machine, { setup })) {
    if (step.kind === 'trajectory') ticks = lastTickOf(step);
    else if (step.kind === 'dwell') ticks += dwellTicks(step.seconds, machine);
    if (performance.now() > due) await breathe(READING + (1 - READING) * job.progress);
  }
  return {
    ...tally.result(),
    ...cuts.result(),
    ...enclosure,
    duration: timeOf(ticks, machine),
    ...(job.layers && { layers: job.layers }),
    warnings: [...job.warnings, ...pacer.warningsFor(job.name)],
  };
}

/** The time of a tick in seconds, without the noise that a product of doubles leaves in its last digits. */
export function timeOf(tick: number, { period }: Machine): number {
  const time = tick * period;
  const scale = time < 100 ? 1e12 : 1e9;
  return Math.round(time * scale) / scale;
}

/** Measures the moves, checks their travel and finds the rows that will be slowed, with a break after every few thousand. */
function* read(
  instructions: Iterable<Instruction>,
  measure: (instruction: Instruction) => void,
  pacer: RasterPacer,
  machine: Machine,
  file: string,
): Generator<void> {
  const isBounded = hasTravel(machine);
  let bounds = machine;
  let count = 0;
  for (const instruction of compensate(measured(instructions, measure), file, machine.tolerance)) {
    if (isBounded && isMove(instruction)) checkTravel(instruction, bounds, file);
    if (instruction.kind === 'pause' && instruction.probe) {
      // Where these axes are from here on is known only when the probe has run. The run checks them then.
      const { from, to } = instruction.probe;
      bounds = withAxes(bounds, (axis, index) => (from[index] === to[index] ? axis : { ...axis, travel: undefined }));
    }
    pacer.add(instruction);
    if (++count % 4096 === 0) yield;
  }
  pacer.flush();
}

function* measured(
  instructions: Iterable<Instruction>,
  measure: (instruction: Instruction) => void,
): Generator<Instruction> {
  for (const instruction of instructions) {
    measure(instruction);
    yield instruction;
  }
}
