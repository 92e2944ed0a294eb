import type { Status } from '../../controllers/controller.js';
import { minus, type Vec3 } from '../../math/vector.js';
import type { ApproachStep } from '../../operate/join/approach.js';
import type { PreparedRun } from '../../operate/prepare.js';
import { formatDuration, table } from '../terminal.js';

const mm = (value: number): string => (Math.round(value * 1000) / 1000 + 0).toFixed(3);

export const place = (point: Vec3): string => point.map((value, axis) => `${'XYZ'[axis]} ${mm(value)}`).join('  ');

export const workPosition = ({ position, workOffset }: Status): Vec3 => minus(position, workOffset);

/** One line, for after a command. */
export const whereabouts = (status: Status): string => `${status.state} at ${place(workPosition(status))}`;

/** A prepared run in work coordinates, for the operator to agree to. */
export function describeRun(name: string, prepared: PreparedRun): string {
  const { workOffset, duration, line, approach, cutBounds: bounds = prepared.bounds } = prepared;
  const [min, max] = [minus(bounds.min, workOffset), minus(bounds.max, workOffset)];
  const ranges = min.map((low, axis) => `${'XYZ'[axis]} ${mm(low)} to ${mm(max[axis])}`);
  return table([
    ['job', line > 1 ? `${name}, from line ${line}` : name],
    ['cuts', `${ranges.join(', ')} mm`],
    ['work zero', `${place(workOffset)} on the machine`],
    ['time', formatDuration(duration)],
    ...approachRows(approach, workOffset),
  ]);
}

/** The steps in work coordinates, as rows of a table. */
export function approachRows(approach: readonly ApproachStep[], workOffset: Vec3): string[][] {
  return approach.map((step, index) => [index ? '' : 'approach', `${index + 1}. ${wordsOf(step, workOffset)}`]);
}

function wordsOf(step: ApproachStep, [x, y, z]: Vec3): string {
  switch (step.kind) {
    case 'lift':
      return `lift to Z ${mm(step.to[2] - z)}`;
    case 'travel':
      return `travel to X ${mm(step.to[0] - x)}  Y ${mm(step.to[1] - y)}`;
    case 'tool':
      return `start the tool: ${step.state === 'forward' ? 'M3' : 'M4'} S${step.power}`;
    case 'pen':
      return step.state === 'off' ? 'lift the pen' : 'lower the pen';
    case 'coolant':
      return `start the coolant: ${[step.mist && 'mist', step.flood && 'flood'].filter(Boolean).join(' and ')}`;
    case 'wait':
      return `wait ${step.seconds} s`;
    case 'plunge':
      return `plunge to Z ${mm(step.to[2] - z)} at ${Math.round(60 * step.feed)} mm/min`;
  }
}
