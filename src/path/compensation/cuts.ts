// The moves of a G-code job as --kerf sees them: which of them cut, and their shape from above.
import { cornersOf } from '../../geometry/polygon.js';
import { lineSegment, mapPoints, type Outline } from '../../geometry/segment.js';
import { type Instruction, isMove, type Move } from '../../job/job.js';
import { extremesOf, isPlumb } from '../../job/measure.js';
import { liftsByZ, type Tool } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { isLevelMove } from '../level.js';
import { flat } from './parts.js';

export const over = ([x, y]: Vec3, [, , z]: Vec3): Vec3 => [x, y, z];

/** Heights that differ by less than this many mm are one. A work offset leaves rounding in them. */
const HEIGHT_SLACK = 1e-6;

/** Which moves of a job cut. It is decided here alone, by the tool's state and height. */
export class Cuts {
  /** The height of the work's top above work zero, as far as the job shows it. */
  readonly surface: number;
  readonly #powered: ReadonlySet<Move>;

  constructor(instructions: readonly Instruction[], tool: Tool) {
    const powered = poweredFeedsOf(instructions);
    const heights = [...powered].filter((move) => !isPlumb(move)).map(lowestOf);
    const lowest = heights.reduce((a, b) => Math.min(a, b), Infinity);
    this.#powered = powered;
    // A beam cuts from any height, and a servo pen draws from any.
    if (!liftsByZ(tool)) this.surface = heights.reduce((a, b) => Math.max(a, b), 0);
    else this.surface = Math.max(0, lowest, highestEntryOf(instructions.filter(isMove), powered, isAboveZero(lowest)));
  }

  has(move: Move): boolean {
    return this.#powered.has(move) && !this.isInAir(move);
  }

  /** Whether this is a feed move that would cut if it were lower. */
  isIdleFeed(move: Move): boolean {
    return this.#powered.has(move) && this.isInAir(move);
  }

  isInAir(move: Move): boolean {
    return lowestOf(move) > this.surface + HEIGHT_SLACK;
  }
}

export const isAboveZero = (height: number): boolean => height > HEIGHT_SLACK;

/** The height of a move's lowest point above work zero. */
export function lowestOf(move: Move): number {
  const points = isLevelMove(move) ? [move.to] : extremesOf(move);
  return Math.min(...points.map((point) => point[2])) - (move.frame?.origin[2] ?? 0);
}

/** Laser programs also travel at a feed, with the beam off. Where a program never sets the tool going, all feeds count. */
function poweredFeedsOf(instructions: readonly Instruction[]): Set<Move> {
  const [fed, powered]: Move[][] = [[], []];
  let isOn = false;
  for (const step of instructions) {
    if (step.kind === 'tool') isOn = step.state !== 'off';
    if (!isMove(step) || !Number.isFinite(step.feed)) continue;
    fed.push(step);
    if (isOn && step.power > 0) powered.push(step);
  }
  return new Set(powered.every(isPlumb) ? fed : powered);
}

/**
 * Work that is zeroed on the bed lies above zero. Its job shows that by feeding down to a height and then sideways, and
 * by lifting before the next rapid. This is the highest such height. With `anyDescent`, a rapid down counts too.
 */
function highestEntryOf(moves: readonly Move[], powered: ReadonlySet<Move>, anyDescent: boolean): number {
  let [highest, entry] = [-Infinity, -Infinity];
  let [hasOwnHeight, hasDescended] = [false, false];
  for (const move of moves) {
    if (!isLevelMove(move)) {
      [highest, entry] = [Math.max(highest, entry), -Infinity];
      const sinks = extremesOf(move).some((point) => point[2] < move.from[2]);
      // Whether the first move in Z goes up or down depends on where the machine happens to stand.
      hasDescended = hasOwnHeight && sinks && (anyDescent || Number.isFinite(move.feed));
      hasOwnHeight = true;
    }
    if (isPlumb(move)) continue;
    if (hasDescended && powered.has(move)) entry = lowestOf(move);
    else if (!Number.isFinite(move.feed) && isLevelMove(move) && !anyDescent)
      [entry, hasDescended] = [-Infinity, false];
  }
  return Math.max(highest, entry);
}

/** The move at z = 0. An arc in an upright plane becomes lines. */
export function projectionOf(move: Move, tolerance: number): Outline {
  if (move.kind !== 'arc' || move.normal === 2) return [mapPoints(move, flat)];
  const rolled = (point: Vec3, by: number): Vec3 => [point[by % 3], point[(by + 1) % 3], point[(by + 2) % 3]];
  const lying = mapPoints(move, (point) => rolled(point, move.normal + 1));
  const corners = cornersOf(lying, tolerance).map((corner) => flat(rolled(corner, 2 - move.normal)));
  return corners.map((to, k) => lineSegment(corners[k - 1] ?? flat(move.from), to, move.line));
}
