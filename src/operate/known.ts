// What must be known before a go-to or a macro may move: where the axes are, and how long the tool is.
import { WORK_OFFSETS } from '../job/gcode/codes.js';
import type { Move } from '../job/job.js';
import { ROTARY_AXIS } from '../machine/machine.js';
import { type Zero, zerosIn } from './axes.js';
import type { HandMoves } from './hand-moves.js';
import { unmeasuredZeros } from './probing/tool-sensor.js';
import type { ReferenceState } from './reference.js';

/** The work zeros that a move counts from, and the axes on which it goes to a machine coordinate. */
export interface Reliance {
  readonly zeros: readonly Zero[];
  readonly machine: readonly number[];
}

/** An axis that counts from the start or from a probe's touch along it, relies on nothing. */
export function relianceOf({ frame }: Move, probedAxes: ReadonlySet<number>): Reliance {
  const [zeros, machine]: [Zero[], number[]] = [[], []];
  frame?.anchors.forEach((anchor, axis) => {
    if (anchor.start === 1 || ('probe' in anchor && probedAxes.has(axis))) return;
    const used = WORK_OFFSETS.flatMap((code, offset) => (`G${code}` in anchor ? zerosIn(offset, [axis]) : []));
    if (used.length > 0) zeros.push(...used);
    else machine.push(axis);
  });
  return { zeros, machine };
}

/** Gives a check that says why a move's coordinates may not mean where the tool's tip would be, if there is a reason. */
export async function doubtsOf(
  moves: HandMoves,
  reference: ReferenceState,
): Promise<(of: Reliance) => string | undefined> {
  const { top, isUnhomed } = moves.context;
  const unmeasured = await unmeasuredZeros(moves, reference);
  const hasNewOrigin = (await reference.points()).some(({ point }) => point.heights && point.hasNewOrigin);
  return ({ zeros, machine }) => {
    if (machine.length > 0 && isUnhomed) return 'machine coordinates mean nothing until the machine is homed. Home it.';
    if (machine.length > 0 && hasNewOrigin && reference.isUnhomed)
      return 'machine zero has moved since a job stopped, and may lie in its cut. Use work coordinates.';
    // An axis that cannot home has nothing but its work zero to go by.
    const unhomed = machine.filter((axis) => top === undefined || axis === ROTARY_AXIS);
    const lost = reference.doubtAbout([...zeros, ...zerosIn(moves.setup.activeOffset, unhomed)]);
    if (lost) return `${lost}.`;
    if (!zeros.some((zero) => unmeasured.includes(zero))) return undefined;
    return 'the tool has not been measured since its change. Measure it, or zero Z.';
  };
}
