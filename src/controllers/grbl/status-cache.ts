import { FLOAT_ERROR } from '../../machine/controllers.js';
import { ROTARY_AXIS } from '../../machine/machine.js';
import { ORIGIN, plus, times, type Vec3 } from '../../math/vector.js';
import type { Status } from '../controller.js';
import { $, type ListedSettings } from './answers.js';
import type { Report, ReportedPoint } from './replies.js';

const MM_PER_INCH = 25.4;

/** Puts the scattered fields of status reports together, in mm and seconds. */
export class StatusCache {
  /** The controller's settings, once they have been read. */
  numbered?: ListedSettings;
  /** Undefined until the controller has stated it. */
  workOffset?: Vec3;
  rotaryOffset = 0;
  /** Whether a report's fourth coordinate is known to be of another axis than A. */
  lacksRotary = false;
  workSystem?: string;
  status: Status = { state: 'idle', position: ORIGIN, workOffset: ORIGIN, feed: 0, power: 0, override: 1, inputs: [] };
  /** The most by which a reported coordinate is rounded, in mm. */
  rounding = 0;
  knowsOverride = false;
  /** Whether a report gives the last `S` even when the tool is off. Then `#toolIsOn` decides. */
  reportsIdleSpeed = false;
  #toolIsOn?: boolean;

  take({ state, point, frame, workOffset: stated, feed, power, override, toolIsOn, inputs }: Report): Status {
    this.#toolIsOn = toolIsOn ?? this.#toolIsOn;
    if (stated) this.workOffset = this.toMm(stated);
    if (stated) this.rotaryOffset = this.toDegrees(stated) ?? 0;
    const workOffset = this.workOffset ?? ORIGIN;
    const angle = this.toDegrees(point);
    this.knowsOverride ||= override !== undefined;
    const unit = this.#unitOf(point);
    this.rounding = (unit * 10 ** -point.decimals) / 2;
    this.status = {
      state,
      position: this.onSteps(plus(this.toMm(point), frame === 'work' ? workOffset : ORIGIN)),
      workOffset,
      ...(angle !== undefined && { rotary: this.#rotaryAt(frame === 'work' ? angle + this.rotaryOffset : angle) }),
      workSystem: this.workSystem,
      feed: (feed * unit) / 60,
      power: this.reportsIdleSpeed && this.#toolIsOn === false ? 0 : power,
      override: override === undefined ? this.status.override : override / 100,
      inputs,
    };
    return this.status;
  }

  /** From the answer to `$G`. It holds at once, since the next report may come only after an operation has ended. */
  takeToolState(isOn: boolean): void {
    this.#toolIsOn = isOn;
    if (this.reportsIdleSpeed && !isOn) this.status = { ...this.status, power: 0 };
  }

  toMm(point: ReportedPoint): Vec3 {
    return times(point.values, this.#unitOf(point));
  }

  /** Under `$13` some controllers divide an angle by 25.4 too, and then give it an inch's four decimals. */
  toDegrees({ fourth }: ReportedPoint): number | undefined {
    if (!fourth || this.lacksRotary) return undefined;
    return fourth.value * (fourth.decimals === 4 ? this.#unitOf(fourth) : 1);
  }

  /** The motors stand on whole steps, so this undoes the report's rounding. */
  onSteps([x, y, z]: Vec3): Vec3 {
    return [this.#snap(x, 0), this.#snap(y, 1), this.#snap(z, 2)];
  }

  #rotaryAt(angle: number): Status['rotary'] {
    return { position: this.#snap(angle, ROTARY_AXIS, FLOAT_ERROR * Math.abs(angle)), workOffset: this.rotaryOffset };
  }

  #snap(value: number, axis: number, furtherError = 0): number {
    const stepsPerMm = this.numbered?.get($.stepsPerMm + axis);
    const nearest = stepsPerMm ? Math.round(value * stepsPerMm) / stepsPerMm : value;
    return (Math.abs(nearest - value) <= 2.5 * this.rounding + furtherError ? nearest : value) + 0;
  }

  /** A controller on hold lists no `$13`: then the decimals tell. */
  #unitOf({ decimals }: Pick<ReportedPoint, 'decimals'>): number {
    return (this.numbered?.get($.reportInches) ?? decimals === 4) ? MM_PER_INCH : 1;
  }
}
