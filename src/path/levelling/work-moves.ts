// How each move of a job stands to the work that a height map describes.
import { datumsOf } from '../../job/anchor.js';
import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import { type Instruction, isMove, type Job, type Move, type Setup, workZeroOf } from '../../job/job.js';
import { extremesOf, isPlumb } from '../../job/measure.js';
import { liftsByZ, type Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { distance } from '../../math/vector.js';
import { compensate } from '../compensation/compensate.js';

/** In mm. Controllers give their offsets to three decimals. */
export const SAME_PLACE = 1e-3;

export interface WorkMove {
  readonly kind: 'move';
  readonly move: Move;
  /**
   * What its Z counts from: the work zero, or the height at which the job was started. Missing where Z is tied to the
   * machine, or only stays where it happened to be at the start.
   */
  readonly datum?: 'work' | 'start';
  /** Whether it may touch the work. It then has a datum. */
  readonly isCut: boolean;
}

/** The moves of the tool's centre, among the job's other instructions. Refuses a job that no map can level. */
export function* workMovesOf(
  job: Job,
  machine: Machine,
  setup: Setup,
): Generator<WorkMove | Exclude<Instruction, Move>> {
  const { tool } = machine;
  // A map counts from the controller's work zero, whatever the job shifts later.
  const zero = workZeroOf(setup);
  const refusal = (line: number | undefined, reason: string): Refusal => new Refusal(job.name, line, reason);
  if (job.isLevelled)
    throw refusal(undefined, 'this job is levelled already. Run it without a map, or give the original.');
  if (tool.servo)
    throw refusal(undefined, 'a height map moves Z, and this pen is lifted by a servo. Leave the map out.');
  let [isOn, wasOn, hasUsedZ] = [false, false, false];
  let cutOffset: number | undefined;

  const cuts = (move: Move, datum: WorkMove['datum']): boolean => {
    const isFeed = move.feed < Infinity;
    // Until a laser has been switched on, the job may be a dry run, or leave the beam to a switch.
    if (!liftsByZ(tool)) return isFeed && (!wasOn || (isOn && move.power > 0));
    if (isPlumb(move) && move.to[2] > move.from[2]) return false;
    const surface = (move.frame?.origin ?? zero)[2];
    if (!isFeed) return isOn && datum === 'work' && Math.max(move.from[2], move.to[2]) < surface - SAME_PLACE;
    const lowest = Math.min(...extremesOf(move).map((point) => point[2]));
    return datum === 'start' || lowest < Math.max(surface, zero[2]) + Math.max(tool.safeHeight, 1) - SAME_PLACE;
  };

  for (const step of compensate(job.instructions(setup), job.name, machine.tolerance)) {
    if (step.kind === 'tool') isOn = step.state !== 'off';
    wasOn ||= isOn;
    if (step.kind === 'pause' && step.probe) {
      const advice = 'Take its probing out, or leave the map out.';
      throw refusal(step.line, `this job probes for itself, so a height map could correct Z twice. ${advice}`);
    }
    if (!isMove(step)) {
      yield step;
      continue;
    }
    const { frame, line } = step;
    if (step.turn)
      throw refusal(line, 'this line turns A, and a height map holds only for flat work. Leave the map out.');
    const datum = datumOf(step);
    const isCut = cuts(step, datum);
    if (isCut && frame) {
      if (!datum || frame.machineAxes.slice(0, 3).includes(true)) {
        const advice = 'Give X, Y and Z from the work zero before it.';
        throw refusal(line, `this cut counts from the machine, and a height map from the work zero. ${advice}`);
      }
      cutOffset ??= frame.workOffset;
      const offset = setup.workOffsets[frame.workOffset];
      const isActive = offset && distance(offset, setup.workOffsets[setup.activeOffset]) <= SAME_PLACE;
      if (frame.workOffset !== cutOffset || !isActive) {
        const [own, other] = [frame.workOffset, isActive ? cutOffset : setup.activeOffset].map((k) => WORK_OFFSETS[k]);
        const advice = `A map holds for one work zero: cut in one work offset, and put that in force first.`;
        throw refusal(line, `this cut is in G${own}, and the height map in G${other}. ${advice}`);
      }
    }
    hasUsedZ ||= isCut || step.from[2] !== step.to[2] || frame?.height !== undefined;
    yield { kind: 'move', move: step, datum: hasUsedZ ? datum : undefined, isCut };
  }
}

function datumOf({ frame }: Move): WorkMove['datum'] {
  if (!frame) return 'work';
  const anchor = frame.anchors[2];
  const [datum, ...others] = datumsOf(anchor).filter((one) => one !== 'G92' && one !== 'toolLength');
  if (others.length > 0 || anchor[datum] !== 1) return undefined;
  if (datum === 'start') return 'start';
  return datum.startsWith('G5') ? 'work' : undefined;
}
