import type { Instruction, Job } from '../../../job/job.js';
import { LEVELLED_MARK } from '../../../job/levelled-mark.js';
import { type Machine, ROTARY_AXIS } from '../../../machine/machine.js';
import { Refusal } from '../../../machine/refusal.js';
import { ORIGIN, withoutW } from '../../../math/vector4.js';
import { planInstructions, planJob } from '../../../plan/plan.js';
import { interpolate } from '../../../runtime/interpolate.js';
import { gcodeNumber } from '../../gcode-number.js';
import { axisWords } from '../coordinates.js';
import { encodeLines, LineEncoder } from '../lines.js';
import {
  AXES,
  exportStart,
  idleAxesOf,
  keepsToWorkZero,
  type PassthroughMove,
  WORK_ZERO,
  withPassthroughMoves,
} from './anchors.js';

/** Refuses a job that has been checked, if its lines cannot stand in a file. */
export function checkExportable({ name, unrunnable, needs }: Job): void {
  if (unrunnable) throw new Refusal(name, unrunnable.line, unrunnable.reason);
  const reason =
    'the moves after a probe depend on what it finds, which exported G-code cannot know. Use `phstep run`.';
  if (needs?.probingLine) throw new Refusal(name, needs.probingLine, reason);
}

/** A job as lines for any sender, which start from work zero. Moves to and from machine coordinates are left to Grbl. */
export function* programOf(job: Job, machine: Machine): Generator<string> {
  const idleAxes = machine.rotary ? idleAxesOf(job) : [];
  const lines = keepsToWorkZero(job)
    ? encodeLines(interpolate(planJob(job, machine)), machine, { idleAxes })
    : inLegs(job, machine, idleAxes);
  if (job.isLevelled) yield LEVELLED_MARK;
  for (const { text } of lines) yield text;
}

/** Each leg runs from rest to rest between two passthrough moves, and has a plan of its own. */
function* inLegs(job: Job, machine: Machine, idleAxes: readonly number[]): Generator<{ readonly text: string }> {
  const steps = withPassthroughMoves(job, machine.tolerance);
  const start = exportStart(job);
  const encoder = new LineEncoder(machine, { workOffset: WORK_ZERO, start, idleAxes });
  let corners: Instruction | undefined;
  let passthrough: PassthroughMove | undefined;
  function* leg(): Generator<Instruction> {
    if (corners) yield corners;
    passthrough = undefined;
    for (let step = steps.next().value; step; step = steps.next().value) {
      if (step.kind === 'passthrough') {
        passthrough = step;
        return;
      }
      if (step.kind === 'blending') corners = step;
      yield step;
    }
  }

  if (job.needs?.homingLine) {
    yield { text: '$H' };
    encoder.leaveOut(AXES);
  }
  yield* encoder.preamble();
  do {
    const from = passthrough?.end ?? start;
    const plan = planInstructions(leg(), job.name, withoutW(from), machine, from[ROTARY_AXIS]);
    for (const motion of interpolate(plan)) yield* encoder.push(motion);
    yield* encoder.flush();
    if (!passthrough) break;
    yield* textsOf(passthrough, machine).map((text) => ({ text }));
    encoder.leaveOut(passthrough.unknownAxes);
  } while (passthrough);
  yield* encoder.postamble();
}

function textsOf({ move, end, axes, code }: PassthroughMove, { tool }: Machine): string[] {
  const { feed, power } = move;
  const wordsFrom = (zero: readonly number[]): string =>
    axisWords(end.map((at, axis) => (axes.includes(axis) ? at - zero[axis] : undefined)));
  const beam = tool.kind === 'laser' ? `S${feed === Infinity ? 0 : gcodeNumber(power, 3)}` : '';
  if (code === 'G53') return [`G53G0${wordsFrom(ORIGIN)}${beam}`];
  // G28 and G30 go via the present position. Grbl fires a laser during that move unless G0 is active.
  if (code !== 'work') return [`G0${beam}`, `G91${code}${wordsFrom(end)}`, 'G90'];
  const words = wordsFrom(WORK_ZERO) + beam;
  return [feed === Infinity ? `G0${words}` : `G1${words}F${gcodeNumber(60 * feed, 3)}`];
}
