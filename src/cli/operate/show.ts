import type { Status } from '../../controllers/controller.js';
import { minus, type Vec3 } from '../../math/vector.js';
import { type Place, placeOf, zeroPlaceOf } from '../../operate/axes.js';
import type { ApproachStep } from '../../operate/join/approach.js';
import type { PreparedRun } from '../../operate/prepare.js';
import { describeStep, mm, place } from '../../operate/words.js';
import { formatDuration, table } from '../terminal.js';

export { place };

export const workPosition = ({ position, workOffset }: Status): Vec3 => minus(position, workOffset);

/** The same with A, where the controller has it. */
export const workPlace = (status: Status): Place => placeOf(status).map((at, axis) => at - zeroPlaceOf(status)[axis]);

/** One line, for after a command. */
export const whereabouts = (status: Status): string => `${status.state} at ${place(workPlace(status))}`;

/** A prepared run in work coordinates, for the operator to agree to. */
export function describeRun(name: string, prepared: PreparedRun, mapRows: string[][] = []): string {
  const { workOffset, duration, line, approach, rotary, cutBounds: bounds = prepared.bounds } = prepared;
  const [min, max] = [minus(bounds.min, workOffset), minus(bounds.max, workOffset)];
  const ranges = min.map((low, axis) => `${'XYZ'[axis]} ${mm(low)} to ${mm(max[axis])}`);
  const turn = rotary ? `, A ${mm(rotary.min - rotary.workOffset)} to ${mm(rotary.max - rotary.workOffset)}°` : '';
  return table([
    ['job', line > 1 ? `${name}, from line ${line}` : name],
    ['cuts', `${ranges.join(', ')} mm${turn}`],
    ['work zero', `${place(rotary ? [...workOffset, rotary.workOffset] : workOffset)} on the machine`],
    ['time', formatDuration(duration)],
    ...mapRows,
    ...approachRows(approach, workOffset),
  ]);
}

/** The steps in work coordinates, as rows of a table. */
export function approachRows(approach: readonly ApproachStep[], workOffset: Vec3): string[][] {
  return approach.map((step, index) => [index ? '' : 'approach', `${index + 1}. ${describeStep(step, workOffset)}`]);
}
