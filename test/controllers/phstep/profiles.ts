import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { sourceOf } from '../../../src/job/text.js';
import { planJob } from '../../../src/plan/plan.js';
import { interpolate } from '../../../src/runtime/interpolate.js';
import { reference } from '../../support/machines.js';

/** A profile for phstep's firmware. `axis` changes all three axes. */
export const profile = (changes = {}, axis = {}, base = reference) => ({
  ...base,
  controller: 'phstep',
  axes: base.axes.map((each) => ({ ...each, ...axis })),
  ...changes,
});

export const motionOf = (text, machine, setup?) => [
  ...interpolate(planJob(gcodeJob(sourceOf('job', text), machine), machine, { setup })),
];
