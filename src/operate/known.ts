// What must be known before a go-to or a macro may move: where the axes are, and how long the tool is.
import { datumsOf } from '../job/anchor.js';
import type { Move } from '../job/job.js';
import { axisNames } from './reference.js';

/** What is in doubt about the machine. */
export interface Doubts {
  /** The axes whose work zero has been lost, and not set again. */
  readonly lostAxes: readonly number[];
  /** The top of the Z travel if the machine is homed, or else whether it could be. */
  readonly top?: number;
  readonly isUnhomed?: boolean;
  /** Whether a tool change has been followed by neither a measurement nor a new Z zero. */
  readonly isUnmeasured: boolean;
}

/** The axes on which a move goes to a work coordinate, and those on which it goes to a machine coordinate. */
export interface Reliance {
  readonly work: readonly number[];
  readonly machine: readonly number[];
}

/** An axis that stays, or counts from the start or from a probe's touch along it, relies on nothing. */
export function relianceOf({ from, to, frame }: Move, probedAxes: ReadonlySet<number>): Reliance {
  const [work, machine]: number[][] = [[], []];
  frame?.anchors.forEach((anchor, axis) => {
    if (from[axis] === to[axis] || anchor.start === 1 || ('probe' in anchor && probedAxes.has(axis))) return;
    (datumsOf(anchor).some((datum) => datum.startsWith('G5')) ? work : machine).push(axis);
  });
  return { work, machine };
}

/** Why a move's coordinates may not mean where the tool's tip would be, if there is a reason. */
export function doubtAbout({ work, machine }: Reliance, doubts: Doubts): string | undefined {
  const { lostAxes, top, isUnhomed, isUnmeasured } = doubts;
  const lost = lostAxes.filter((axis) => work.includes(axis) || (top === undefined && machine.includes(axis)));
  if (machine.length > 0 && isUnhomed) return 'machine coordinates mean nothing until the machine is homed. Home it.';
  if (lost.length > 0)
    return `the controller has restarted or lost its position. Home it, or zero ${axisNames(lost)} again.`;
  if (isUnmeasured && work.includes(2))
    return 'the tool has not been measured since its change. Measure it, or zero Z.';
  return undefined;
}
