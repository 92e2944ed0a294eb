import type { HeightMap } from '../../job/height-map.js';
import {
  type Instruction,
  type Job,
  type LineMove,
  type Move,
  OFFLINE_SETUP,
  type Setup,
  workZeroOf,
} from '../../job/job.js';
import { extremesOf, isPlumb } from '../../job/measure.js';
import { withInstructions } from '../../job/relay.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { between, type Vec3 } from '../../math/vector.js';
import { chordErrorOf, chordsOf } from '../chords-of.js';
import { Surface } from './surface.js';
import { SAME_PLACE, type WorkMove, workMovesOf } from './work-moves.js';

/** The job with the map's height added to its Z, as lines that follow the surface. Cutter compensation is carried out. */
export function withHeightMap(job: Job, map: HeightMap, machine: Machine): Job {
  const surface = new Surface(map);

  function* instructions(setup: Setup = OFFLINE_SETUP): Generator<Instruction> {
    const leveller = new Leveller(surface, setup, job.name);
    let error = chordErrorOf(machine);
    for (const step of workMovesOf(job, machine, setup)) {
      if (step.kind === 'blending') error = chordErrorOf(machine, step.tolerance);
      if (step.kind === 'move') yield* leveller.bend(step, error);
      else yield step;
    }
  }
  return Object.assign(withInstructions(job, instructions), { heightMap: map, isLevelled: true });
}

/**
 * A job that counts Z from its start keeps the gap that the tool had there, so the map's height at that place is taken
 * off. At the work's Z 0, the start is on the surface wherever it lies. `start` is a work position.
 */
export const heightUnderStart = (surface: Surface, [x, y, z]: readonly number[]): number =>
  Math.abs(z) <= SAME_PLACE ? 0 : surface.heightAt(x, y);

/** The start under which such a job goes on with the gap that the tool has at the work position `here`. */
export function startKeepingGap(map: HeightMap, start: Vec3, here: Vec3, tolerance: number): Vec3 {
  const surface = new Surface(map);
  const gap = here[2] - surface.heightAt(here[0], here[1]);
  if (Math.abs(gap - (start[2] - heightUnderStart(surface, start))) <= tolerance) return start;
  return [start[0], start[1], gap + surface.heightAt(start[0], start[1])];
}

/** Bends one reading's moves, in their order. */
class Leveller {
  readonly #zero: Vec3;
  readonly #startHeight: number;
  /** How far the tool is above its programmed place, in mm. */
  #lift = 0;
  /** Whether X or Y was last given in machine coordinates. */
  #isParked = false;

  constructor(
    private readonly surface: Surface,
    setup: Setup,
    private readonly file: string,
  ) {
    const [[x, y, z], zero] = [setup.position, workZeroOf(setup)];
    this.#zero = zero;
    this.#startHeight = heightUnderStart(surface, [x - zero[0], y - zero[1], z - zero[2]]);
  }

  /** The lines that stand for a move, each within twice `error` of where it should be. */
  bend({ move, datum, isCut }: WorkMove, error: number): LineMove[] {
    if (isCut) this.#checkCovered(move);
    const { surface } = this;
    const [zeroX, zeroY] = this.#zero;
    const wasParked = this.#isParked;
    this.#isParked = Boolean(move.frame?.machineAxes[0] || move.frame?.machineAxes[1]);
    const base = datum === 'start' ? this.#startHeight : 0;
    const liftAt = ([x, y]: Vec3): number => {
      if (!datum) return 0;
      return this.#isParked ? this.#lift : surface.heightAt(x - zeroX, y - zeroY) - base;
    };
    // Exported G-code cannot know the way to or from a place on the machine, so that stays one line.
    const follows = datum !== undefined && !this.#isParked && (isCut || !wasParked);

    const lines: LineMove[] = [];
    const { line, power, frame } = move;
    // An error sideways is one in height too.
    const chords = chordsOf(move, error / (1 + surface.steepest));
    const chordError = (move.kind === 'line' ? (move.chordError ?? 0) : error) + (follows ? error : 0);
    let [last, from] = [move.from, lifted(move.from, this.#lift)];
    const add = (point: Vec3, lift: number, feed: number): void => {
      const [to, flatRise, continues] = [lifted(point, lift), point[2] - last[2], lines.length > 0];
      lines.push({ kind: 'line', line, from, to, feed, power, frame, chordError, flatRise, continues });
      [last, from] = [point, to];
      this.#lift = lift;
    };

    // The tool is off the surface at the start, and after a move to a machine height. A cut goes to the surface first.
    const onSurface = liftAt(move.from);
    const settling: LineMove[] = [];
    if (isCut && !isPlumb(move) && Math.abs(onSurface - this.#lift) > 1e-9) {
      const to = lifted(move.from, onSurface);
      settling.push({ kind: 'line', line, from, to, feed: move.feed, power: 0, frame, flatRise: 0 });
      [from, this.#lift] = [to, onSurface];
    }
    // Any other move closes that gap on its way.
    const gap = this.#lift - onSurface;
    for (const [index, { from: a, to: b, feed }] of chords.entries()) {
      for (const share of follows ? surface.divide(a[0] - zeroX, a[1] - zeroY, b[0] - a[0], b[1] - a[1], error) : [1]) {
        const point = share === 1 ? b : between(a, b, share);
        add(point, liftAt(point) + gap * (1 - (index + share) / chords.length), feed);
      }
    }
    return settling.length > 0 ? [...settling, ...lines] : lines;
  }

  #checkCovered(move: Move): void {
    const { x, y } = this.surface.map;
    for (const point of extremesOf(move)) {
      for (const [axis, [low, high]] of [x, y].entries()) {
        const at = point[axis] - this.#zero[axis];
        if (at >= low - SAME_PLACE && at <= high + SAME_PLACE) continue;
        const [name, place] = ['XY'[axis], Number(at.toFixed(3))];
        const cause = `this cut reaches ${name} ${place}, outside the height map, which covers ${name} ${low} to ${high}.`;
        throw new Refusal(this.file, move.line, `${cause} Probe a map for this job with \`phstep map\`.`);
      }
    }
  }
}

const lifted = ([x, y, z]: Vec3, lift: number): Vec3 => [x, y, z + lift];
