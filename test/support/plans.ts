import { gcodeJob } from '../../src/job/gcode/gcode-job.js';
import { isMove } from '../../src/job/job.js';
import { sourceOf } from '../../src/job/text.js';
import { planInstructions, planJob } from '../../src/plan/plan.js';
import { interpolate } from '../../src/runtime/interpolate.js';
import { reference } from './machines.js';

export const jobOf = (text, machine = reference) => gcodeJob(sourceOf('job.nc', text), machine, {});

export const planOf = (text, machine = reference) => planJob(jobOf(text, machine), machine);

/** A row for each setpoint of some motion. */
export function rowsOf(motions) {
  const rows = [];
  for (const run of motions) {
    for (let i = 0; run.kind === 'setpoints' && i < run.count; i++) {
      const point = [run.x[i], run.y[i], run.z[i]];
      const row = { tick: run.firstTick + i, point, feed: run.feed[i], line: run.line[i], power: run.power[i] };
      rows.push(run.axes[3] ? { ...row, angle: run.axes[3][i] } : row);
    }
  }
  return rows;
}

export const runOf = (text, machine = reference) => rowsOf(interpolate(planOf(text, machine)));

export const rowsAlong = (moves, machine = reference, startAngle = 0) =>
  rowsOf(interpolate(planInstructions(moves, 'job.nc', moves[0].from, machine, startAngle)));

export const movesOf = (text, machine = reference) => [...jobOf(text, machine).instructions()].filter(isMove);
