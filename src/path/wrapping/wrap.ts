import { type Instruction, isMove, type Job, type JobOffsets, OFFLINE_SETUP, type Setup } from '../../job/job.js';
import type { JobOptions } from '../../job/job-options.js';
import { lengthOf } from '../../job/measure.js';
import { withInstructions } from '../../job/relay.js';
import { type Machine, mmPerDegree, turnScaleOf } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { chordErrorOf, chordsOf } from '../chords-of.js';
import { compensate } from '../compensation/compensate.js';
import { OntoA, OntoY, type Wrapping } from './wrappings.js';

/** A move shorter than this, in mm, has its feed rounded to steps of at most this share. */
const [SHORT_MOVE, FEED_STEP] = [1, 0.03];

/** The machine for which a job is read before it is wrapped. */
export const flatMachineOf = ({ rotary, rotaryOnY, ...machine }: Machine): Machine => machine;

/** Lays a flat job round a cylinder along X: its Y becomes the distance round the surface. */
export function withWrap(job: Job, { wrap, diameter }: JobOptions, machine: Machine): Job {
  if (job.isLevelled)
    throw new Refusal(job.name, undefined, 'this job is levelled for flat work. Give --wrap the original.');
  const shape = { radius: radiusOf(job.name, diameter, machine), sign: wrap === '-y' ? -1 : 1 };
  const [{ rotaryOnY }, degreesPerMm] = [machine, shape.sign / mmPerDegree(shape)];
  const wrappingAt = (setup: Setup): Wrapping =>
    rotaryOnY ? new OntoY(setup, degreesPerMm * rotaryOnY.yPerDegree) : new OntoA(setup, degreesPerMm);
  const turnScale = turnScaleOf(machine);
  const stretchOfY = (rotaryOnY?.yPerDegree ?? turnScale) / mmPerDegree(shape);
  let latest = wrappingAt(OFFLINE_SETUP);
  let warnings: string[] = [];

  function* instructions(setup: Setup = OFFLINE_SETUP): Generator<Instruction> {
    const wrapping = wrappingAt(setup);
    let chordError = chordErrorOf(machine);
    [latest, warnings] = [wrapping, []];
    for (const step of compensate(job.instructions(wrapping.flatSetup), job.name, machine.tolerance)) {
      if (isMove(step)) {
        if (step.frame?.machineAxes[1] && step.from[1] !== step.to[1] && warnings.length === 0) {
          const fact = 'this move places Y on the machine, but under --wrap it turns the work instead';
          warnings.push(`${job.name}:${step.line}: ${fact}. Check that the tool is clear, or leave Y out.`);
        }
        for (const chord of chordsOf(step, chordError)) {
          const line = wrapping.lineOf(chord);
          // The move keeps its time, and so its speed over the surface.
          const length = lengthOf(chord);
          const exact = lengthOf(line, turnScale) / length;
          const stretch = length < SHORT_MOVE ? roundedStretch(exact, stretchOfY) : exact;
          yield Math.abs(stretch - 1) > 1e-6 ? { ...line, feed: line.feed * stretch } : line;
        }
      } else if (step.kind === 'blending') {
        const tolerance = step.tolerance && step.tolerance * (machine.rotaryOnY?.toleranceShare ?? 1);
        chordError = chordErrorOf(machine, tolerance);
        yield tolerance ? { ...step, tolerance } : step;
      } else if (step.kind === 'pause') {
        const { probe, frame, line } = step;
        if (probe && probe.from[1] !== probe.to[1])
          throw new Refusal(job.name, line, 'a wrapped job cannot probe along Y. Probe along X or Z alone.');
        yield {
          ...step,
          ...(frame && { frame: wrapping.frameOf(frame) }),
          ...(probe && { probe: { ...probe, from: wrapping.pointOf(probe.from), to: wrapping.pointOf(probe.to) } }),
        };
      } else yield step;
    }
  }

  const offsets = (): JobOffsets | undefined => job.offsets && latest.offsetsOf(job.offsets);
  const wrapped = withInstructions(job, instructions, () => warnings);
  return Object.defineProperties(wrapped, { offsets: { get: offsets }, wrapped: { value: shape } });
}

/**
 * The machine's mm for each mm of the surface depend on the direction, so the feed changes all along a curve, and each
 * change costs a laser a line. This leaves few values, among them the exact ones along X and along Y.
 */
function roundedStretch(stretch: number, alongY: number): number {
  const range = Math.abs(Math.log(alongY));
  const step = range / Math.ceil(range / FEED_STEP);
  return step ? Math.exp(step * Math.round(Math.log(stretch) / step)) : 1;
}

function radiusOf(file: string, diameter: number | undefined, { rotary, rotaryOnY }: Machine): number {
  const radius = (rotary ?? rotaryOnY)?.radius;
  if (radius === undefined) {
    const advice = 'Add [axes.a] to the profile, with driver = "y" if the rotary is plugged in as Y.';
    throw new Refusal(file, undefined, `--wrap needs a rotary axis. ${advice}`);
  }
  if (diameter !== undefined && diameter > 2 * radius) {
    const cause = `the tolerance holds up to a diameter of ${2 * radius} mm, not ${diameter}`;
    throw new Refusal(file, undefined, `${cause}. Raise axes.a.radius in the profile.`);
  }
  return diameter === undefined ? radius : diameter / 2;
}

/** A job that moves Y without `--wrap` turns a rotary that is plugged in as Y by a distance that nobody has scaled. */
export function withUnwrappedWarning(job: Job): Job {
  const advice = 'Give --wrap y, unless the job was made for this rotary.';
  const warning = `${job.name}: Y turns the rotary in this profile, so a flat job comes out stretched. ${advice}`;
  let [movesY, cuts] = [false, false];
  function* instructions(setup?: Setup): Generator<Instruction> {
    for (const step of job.instructions(setup)) {
      // A raster may step from row to row by rapids.
      movesY ||= isMove(step) && (step.kind !== 'line' || step.from[1] !== step.to[1]);
      cuts ||= isMove(step) && step.feed < Infinity;
      yield step;
    }
  }
  return withInstructions(job, instructions, () => (movesY && cuts ? [warning] : []));
}
