import { CONTROLLERS, FLOAT_ERROR } from '../../machine/controllers.js';
import { isCoreXy } from '../../machine/kinematics.js';
import { type Axis, axesOf, type Machine, ROTARY_AXIS } from '../../machine/machine.js';
import { norm, type Vec4 } from '../../math/vector4.js';
import type { Chord } from '../chords.js';
import { gcodeNumber } from '../gcode-number.js';
import { feedRatio, motorTravel } from '../line-lengths.js';
import { AXIS_LETTERS, fourAxes } from './coordinates.js';

/** A coordinate keeps this share of a step away from halfway between two, so that Grbl rounds it as we do. */
const TIE_MARGIN = 0.05;
/** Grbl runs no slower, in mm/min. */
const SLOWEST_FEED = 1;
/** Grbl adds up relative moves in single precision. An absolute line after this many drops what has built up. */
const MOST_RELATIVE_LINES = 100;
/** Beyond this many steps from zero, such sums could lose a step of A, so no line that turns it is relative. */
const MOST_RELATIVE_STEPS = 2 ** 15;

/** The decimal places whose last unit is at most `resolution`. */
const placesFor = (resolution: number): number => Math.min(6, Math.max(0, Math.ceil(-Math.log10(resolution) - 1e-9)));

/**
 * Writes chords as `G1` lines, and leaves out the words that the controller already has. A pixel, which is a line from
 * one change of a laser's power to the next, is written in as few bytes as Grbl accepts: `X.1S450`, under G91.
 */
export class MoveWriter {
  readonly #machine: Machine;
  readonly #axes: readonly Axis[];
  readonly #workOffset: Vec4;
  /** The values that the controller has, by their letter. */
  readonly #modal = new Map<string, string>();
  /** Where the lines so far have put each axis, in work coordinates. */
  readonly #position: number[] = [];
  /** How many lines have been relative since the last absolute one. */
  #relativeLines = 0;
  #startsOnEdge = false;
  #isInverseTime = false;
  readonly #idleAxes: readonly number[];
  #unnamed: readonly number[];

  /** No line names the `idleAxes`. */
  constructor(machine: Machine, workOffset: Vec4, idleAxes: readonly number[]) {
    this.#idleAxes = this.#unnamed = idleAxes;
    this.#machine = machine;
    this.#axes = axesOf(machine);
    this.#workOffset = workOffset;
  }

  /** The line starts at `from`. A chord that ends at rest always leaves the controller in G90. */
  write(chord: Chord, from: Vec4): string {
    const { end, feed, powerPerSpeed, endsOnEdge, endsAtRest } = chord;
    const { tool } = this.#machine;
    const isPixel = this.#startsOnEdge && endsOnEdge && !endsAtRest;
    this.#startsOnEdge = endsOnEdge && !endsAtRest;
    const motion = isPixel && this.#mayBeRelative(from, end) ? this.#relative(end) : this.#absolute(end);
    const text = this.#withFeed(motion, chord, from);
    if (tool.kind !== 'laser') return text;
    // Under M4, Grbl's output is S · speed / F. A pixel's S drops the digit that 8-bit PWM cannot resolve.
    return text + this.#word('S', powerPerSpeed * feed, placesFor(tool.maxPower / (isPixel ? 255 : 1000)));
  }

  /** To be called at rest, after lines from elsewhere. No further line names the axes in `unnamed`. */
  forget(unnamed = this.#unnamed): void {
    this.#unnamed = [...new Set([...this.#idleAxes, ...unnamed])];
    this.#modal.clear();
  }

  /** The line that brings the controller back to G94, if it is not there. */
  endInverseTime(): string[] {
    const mode = this.#feedMode(false);
    return mode ? [mode] : [];
  }

  #withFeed(motion: string, { end, feed, direction }: Chord, from: Vec4): string {
    const machine = this.#machine;
    const isTimed = CONTROLLERS[machine.controller].offersRotaryFix === true && /[XYZ].*A/.test(motion);
    const mode = this.#feedMode(isTimed);
    let perMinute = Math.max(SLOWEST_FEED, 60 * feed * feedRatio(machine, direction));
    if (isTimed) {
      // The length is that of whole steps, so that rounding changes no speed. It is the motors' length even on CoreXY,
      // where grblHAL scales an inverse time as it does a feed.
      const travel = this.#axes.map(
        ({ stepsPerMm }, axis) => (this.#stepOf(end, axis) - this.#stepOf(from, axis)) / stepsPerMm,
      );
      perMinute /= norm(motorTravel(machine, fourAxes(travel)));
    }
    return mode + motion + this.#word('F', perMinute, placesFor(perMinute / 1000));
  }

  /** The code that changes the feed mode, if it must change. No `F` lasts through that, nor from one G93 line to the next. */
  #feedMode(isInverseTime: boolean): string {
    const wasInverseTime = this.#isInverseTime;
    this.#isInverseTime = isInverseTime;
    if (isInverseTime || wasInverseTime) this.#modal.delete('F');
    if (isInverseTime === wasInverseTime) return '';
    return isInverseTime ? 'G93' : 'G94';
  }

  #stepOf(at: Vec4, axis: number): number {
    return Math.round(at[axis] * this.#axes[axis].stepsPerMm);
  }

  #mayBeRelative(from: Vec4, end: Vec4): boolean {
    if (this.#relativeLines >= MOST_RELATIVE_LINES) return false;
    const step = this.#machine.rotary ? this.#stepOf(end, ROTARY_AXIS) : 0;
    return Math.abs(step) <= MOST_RELATIVE_STEPS || step === this.#stepOf(from, ROTARY_AXIS);
  }

  /** How many steps a coordinate may lie from the step that it is to be rounded to. */
  #leewayAt(step: number, axis: number): number {
    if (axis === ROTARY_AXIS) return Math.max(0, 0.5 - TIE_MARGIN - FLOAT_ERROR * Math.abs(step));
    // Grbl rounds X and Y, and the others round their sum and difference. This way all come to the same steps.
    return (isCoreXy(this.#machine) && axis < 2 ? 0.25 : 0.5) - TIE_MARGIN;
  }

  #absolute(end: Vec4): string {
    let text = this.#relativeLines > 0 ? 'G90G1' : 'G1';
    this.#relativeLines = 0;
    for (const [axis, { stepsPerMm }] of this.#axes.entries()) {
      if (this.#unnamed.includes(axis)) continue;
      const step = this.#stepOf(end, axis);
      const leeway = this.#leewayAt(step, axis);
      const beside = Math.min(leeway, Math.max(-leeway, end[axis] * stepsPerMm - step));
      const places = Math.max(axis === ROTARY_AXIS ? 3 : 4, placesFor(TIE_MARGIN / stepsPerMm));
      text += this.#word(AXIS_LETTERS[axis], (step + beside) / stepsPerMm - this.#workOffset[axis], places);
      this.#position[axis] = Number(this.#modal.get(AXIS_LETTERS[axis]));
    }
    return text;
  }

  /** Each axis gets the shortest number that brings it to the step of `end`. */
  #relative(end: Vec4): string {
    let text = this.#relativeLines++ > 0 ? '' : 'G91';
    for (const [axis, { stepsPerMm }] of this.#axes.entries()) {
      const from = this.#position[axis] + this.#workOffset[axis];
      const step = this.#stepOf(end, axis);
      if (this.#unnamed.includes(axis) || Math.round(from * stepsPerMm) === step) continue;
      let [scale, travel] = [1, 0];
      for (; Math.abs((from + travel) * stepsPerMm - step) > this.#leewayAt(step, axis); scale *= 10) {
        travel = Math.round((step / stepsPerMm - from) * scale) / scale;
      }
      this.#position[axis] += travel;
      this.#modal.delete(AXIS_LETTERS[axis]);
      text += AXIS_LETTERS[axis] + gcodeNumber(travel, 6).replace(/(?<!\d)0\./, '.');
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
