import type { Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import type { Chord } from '../chords.js';
import { gcodeNumber } from '../gcode-number.js';

/** A coordinate keeps this share of a step away from halfway between two, so that Grbl rounds it as we do. */
const TIE_MARGIN = 0.05;
/** Grbl runs no slower, in mm/min. */
const SLOWEST_FEED = 1;
/** Grbl adds up relative moves in single precision. An absolute line after this many drops what has built up. */
const MOST_RELATIVE_LINES = 100;

/** The decimal places whose last unit is at most `resolution`. */
const placesFor = (resolution: number): number => Math.min(6, Math.max(0, Math.ceil(-Math.log10(resolution) - 1e-9)));

/**
 * Writes chords as `G1` lines, and leaves out the words that the controller already has. A pixel, which is a line from
 * one change of a laser's power to the next, is written in as few bytes as Grbl accepts: `X.1S450`, under G91.
 */
export class MoveWriter {
  readonly #machine: Machine;
  readonly #workOffset: Vec3;
  /** The values that the controller has, by their letter. */
  readonly #modal = new Map<string, string>();
  /** Where the lines so far have put each axis, in work coordinates. */
  readonly #position: number[] = [];
  /** How many lines have been relative since the last absolute one. */
  #relativeLines = 0;
  #startsOnEdge = false;
  #unnamed: readonly number[] = [];

  constructor(machine: Machine, workOffset: Vec3) {
    this.#machine = machine;
    this.#workOffset = workOffset;
  }

  /** A chord that ends at rest always leaves the controller in G90. */
  write({ end, feed, powerPerSpeed, endsOnEdge, endsAtRest }: Chord): string {
    const { tool } = this.#machine;
    const isPixel = this.#startsOnEdge && endsOnEdge && !endsAtRest;
    this.#startsOnEdge = endsOnEdge && !endsAtRest;
    const motion = isPixel && this.#relativeLines < MOST_RELATIVE_LINES ? this.#relative(end) : this.#absolute(end);
    const perMinute = Math.max(SLOWEST_FEED, 60 * feed);
    const text = motion + this.#word('F', perMinute, placesFor(perMinute / 1000));
    if (tool.kind !== 'laser') return text;
    // Under M4, Grbl's output is S · speed / F. A pixel's S drops the digit that 8-bit PWM cannot resolve.
    return text + this.#word('S', powerPerSpeed * feed, placesFor(tool.maxPower / (isPixel ? 255 : 1000)));
  }

  /** To be called at rest, after lines from elsewhere. No further line names the axes in `unnamed`. */
  forget(unnamed = this.#unnamed): void {
    this.#unnamed = unnamed;
    this.#modal.clear();
  }

  #absolute(end: Vec3): string {
    let text = this.#relativeLines > 0 ? 'G90G1' : 'G1';
    this.#relativeLines = 0;
    for (const [axis, { stepsPerMm }] of this.#machine.axes.entries()) {
      if (this.#unnamed.includes(axis)) continue;
      const step = Math.round(end[axis] * stepsPerMm);
      const beside = Math.min(0.5 - TIE_MARGIN, Math.max(TIE_MARGIN - 0.5, end[axis] * stepsPerMm - step));
      const places = Math.max(4, placesFor(TIE_MARGIN / stepsPerMm));
      text += this.#word('XYZ'[axis], (step + beside) / stepsPerMm - this.#workOffset[axis], places);
      this.#position[axis] = Number(this.#modal.get('XYZ'[axis]));
    }
    return text;
  }

  /** Each axis gets the shortest number that brings it to the step of `end`. */
  #relative(end: Vec3): string {
    let text = this.#relativeLines++ > 0 ? '' : 'G91';
    for (const [axis, { stepsPerMm }] of this.#machine.axes.entries()) {
      const from = this.#position[axis] + this.#workOffset[axis];
      const step = Math.round(end[axis] * stepsPerMm);
      if (this.#unnamed.includes(axis) || Math.round(from * stepsPerMm) === step) continue;
      let [scale, travel] = [1, 0];
      for (; Math.abs((from + travel) * stepsPerMm - step) > 0.5 - TIE_MARGIN; scale *= 10) {
        travel = Math.round((step / stepsPerMm - from) * scale) / scale;
      }
      this.#position[axis] += travel;
      this.#modal.delete('XYZ'[axis]);
      text += 'XYZ'[axis] + gcodeNumber(travel, 6).replace(/(?<!\d)0\./, '.');
    }
    return text;
  }

  #word(letter: string, value: number, places: number): string {
    const text = gcodeNumber(value, places);
    if (this.#modal.get(letter) === text) return '';
    this.#modal.set(letter, text);
    return letter + text;
  }
}
