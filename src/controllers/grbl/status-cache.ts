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
  workSystem?: string;
  status: Status = { state: 'idle', position: ORIGIN, workOffset: ORIGIN, feed: 0, power: 0, override: 1, inputs: [] };
  /** The most by which a reported coordinate is rounded, in mm. */
  rounding = 0;
  knowsOverride = false;
  /** Whether a report gives the last `S` even when the tool is off. Then `toolIsOn` decides. */
  reportsIdleSpeed = false;
  toolIsOn?: boolean;

  take({ state, point, frame, workOffset: stated, feed, power, override, toolIsOn, inputs }: Report): Status {
    this.toolIsOn = toolIsOn ?? this.toolIsOn;
    if (stated) this.workOffset = this.toMm(stated);
    const workOffset = this.workOffset ?? ORIGIN;
    this.knowsOverride ||= override !== undefined;
    const unit = this.#unitOf(point);
    this.rounding = (unit * 10 ** -point.decimals) / 2;
    this.status = {
      state,
      position: this.onSteps(plus(this.toMm(point), frame === 'work' ? workOffset : ORIGIN)),
      workOffset,
      workSystem: this.workSystem,
      feed: (feed * unit) / 60,
      power: this.reportsIdleSpeed && this.toolIsOn === false ? 0 : power,
      override: override === undefined ? this.status.override : override / 100,
      inputs,
    };
    return this.status;
  }

  toMm(point: ReportedPoint): Vec3 {
    return times(point.values, this.#unitOf(point));
  }

  /** The motors stand on whole steps, so this undoes the report's rounding. */
  onSteps([x, y, z]: Vec3): Vec3 {
    const snap = (value: number, axis: number): number => {
      const stepsPerMm = this.numbered?.get($.stepsPerMm + axis);
      const nearest = stepsPerMm ? Math.round(value * stepsPerMm) / stepsPerMm : value;
      return (Math.abs(nearest - value) <= 2.5 * this.rounding ? nearest : value) + 0;
    };
    return [snap(x, 0), snap(y, 1), snap(z, 2)];
  }

  /** A controller on hold lists no `$13`: then the decimals tell. */
  #unitOf({ decimals }: ReportedPoint): number {
    return (this.numbered?.get($.reportInches) ?? decimals === 4) ? MM_PER_INCH : 1;
  }
}
