import { type Instruction, isMove, type Move } from '../job/job.js';
import { lengthOf } from '../job/measure.js';
import { type Machine, turnScaleOf } from '../machine/machine.js';
import { dot, norm, times, type Vec4 } from '../math/vector4.js';
import {
  joinSimilar,
  type Pixel,
  paceOf,
  type RowLimits,
  type RowPace,
  rowLimitsOf,
  sustainedLength,
} from './raster-row.js';

/** A move that was slowed keeps the feed that the job gave it. */
export type PacedMove = Move & { readonly jobFeed?: number };

/** A pixel this many times as long as the controller needs lets it catch up, and so ends a row. */
const ROW_BREAK = 8;
/** Bounds the memory that a row takes. */
const MOST_MOVES = 16_384;

/**
 * Slows a laser's rows of pixels to one steady speed each, where the controller cannot take them at the job's feed.
 * Their power is lowered alike, which keeps the energy for each millimetre. A row is a run of short pixels that does
 * not turn back.
 */
export class RasterPacer {
  readonly #machine: Machine;
  readonly #sink: (instruction: Instruction) => void;
  #isOn = false;
  /** The pixels that are held back. The last may still grow. */
  #row: Pixel[] = [];
  #moveCount = 0;
  readonly #mmPerDegree: number;
  #direction: Vec4 = [1, 0, 0, 0];
  #limits: RowLimits;
  /** The latest pixel, if it was long enough to end a row. The rest of it passes at once. */
  #long: Pixel | undefined;
  #slowest: (RowPace & { readonly line: number; readonly feed: number; readonly limits: RowLimits }) | undefined;

  constructor(machine: Machine, sink: (instruction: Instruction) => void) {
    this.#machine = machine;
    this.#sink = sink;
    this.#mmPerDegree = turnScaleOf(machine);
    this.#limits = rowLimitsOf(machine, this.#direction);
  }

  add(instruction: Instruction): void {
    if (instruction.kind === 'tool') this.#isOn = this.#machine.tool.kind === 'laser' && instruction.state !== 'off';
    if (!this.#isOn || !isMove(instruction)) {
      this.flush();
      this.#sink(instruction);
    } else if (this.#long && continues(this.#long, instruction)) this.#sink(instruction);
    else this.#hold(instruction);
  }

  flush(): void {
    this.#long = undefined;
    if (this.#row.length === 0) return;
    let row = this.#row;
    this.#row = [];
    this.#moveCount = 0;
    const [{ line }] = row[0].moves;
    const { powerTolerance } = this.#machine.tool;
    let pace = paceOf(row, this.#limits);
    if (pace && powerTolerance) {
      row = joinSimilar(row, powerTolerance);
      pace = paceOf(row, this.#limits);
    }
    const speed = pace?.speed ?? Infinity;
    for (const { moves, power } of row) for (const move of moves) this.#sink(paced(move, power, speed));
    const feed = row.find(({ power }) => power > 0)?.feed ?? 0;
    if (pace && speed / feed < (this.#slowest ? this.#slowest.speed / this.#slowest.feed : 1)) {
      this.#slowest = { ...pace, line, feed, limits: this.#limits };
    }
  }

  /** Names the row that was slowed the most so far, and the limit that did it. */
  warningsFor(file: string): string[] {
    if (!this.#slowest) return [];
    const { line, speed, feed, cause, limits } = this.#slowest;
    const rate = `${Math.round(limits.rate)} pixels a second`;
    const reason = {
      baud: `the serial line carries ${rate} (link.baud)`,
      pixels_per_second: `the controller takes ${rate} (link.pixels_per_second)`,
      planner_blocks: `the controller must be able to stop within ${limits.plannerBlocks} pixels (link.planner_blocks)`,
      firmware: `the board's firmware or tool.pwm_frequency allows ${rate} (docs/firmware.md#rasters)`,
    }[cause];
    const rows = `rows of pixels run as slowly as F${Math.round(60 * speed)} in place of F${Math.round(60 * feed)}`;
    return [`${file}:${line}: ${rows}, since ${reason}. Their power is lowered alike.`];
  }

  #hold(move: Move): void {
    this.#long = undefined;
    let pixel = this.#row.at(-1);
    if (!pixel || !continues(pixel, move)) {
      const { from, to, turn } = move;
      const arc = turn ? (turn.to - turn.from) * this.#mmPerDegree : 0;
      const travel: Vec4 = [to[0] - from[0], to[1] - from[1], to[2] - from[2], arc];
      const turns = norm(travel) > 0 && dot(travel, this.#direction) <= 0;
      if (turns || this.#moveCount >= MOST_MOVES) this.flush();
      if (this.#row.length === 0 && norm(travel) > 0) this.#headAlong(times(travel, 1 / norm(travel)));
      pixel = { moves: [], length: 0, feed: move.feed, power: powerOf(move) };
      this.#row.push(pixel);
    }
    pixel.moves.push(move);
    pixel.length += lengthOf(move, this.#mmPerDegree);
    this.#moveCount++;
    const speed = Math.min(pixel.feed, this.#limits.topSpeed);
    if (pixel.length < ROW_BREAK * sustainedLength(this.#limits, speed) && pixel.moves.length < MOST_MOVES) return;
    this.#row.pop();
    this.flush();
    for (const held of pixel.moves) this.#sink(held);
    this.#moveCount = 0;
    this.#long = pixel;
  }

  #headAlong(direction: Vec4): void {
    this.#direction = direction;
    this.#limits = rowLimitsOf(this.#machine, direction);
  }
}

const powerOf = ({ feed, power }: Move): number => (feed < Infinity ? power : 0);

/** All dark moves are alike, whatever their feed. */
const continues = ({ power, feed }: Pixel, move: Move): boolean =>
  powerOf(move) === power && (power === 0 || move.feed === feed);

function paced(move: Move, power: number, speed: number): PacedMove {
  const { kind, line, from, to, feed: jobFeed, frame } = move;
  if (jobFeed <= speed && power === powerOf(move)) return move;
  const feed = Math.min(speed, jobFeed);
  const lowered = (power * feed) / jobFeed;
  // Copying by name is many times faster than spreading, and a picture has millions of lines.
  if (kind === 'line' && !move.turn && !move.chordError)
    return { kind, line, from, to, feed, power: lowered, frame, jobFeed };
  return { ...move, feed, power: lowered, jobFeed };
}
