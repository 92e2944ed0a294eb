import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import { type CoordinateFrame, isMove, type Setup } from '../../job/job.js';
import { Refusal } from '../../machine/refusal.js';
import { zerosIn } from '../axes.js';
import { follows } from '../join/job-zero.js';
import type { Remainder } from '../join/join.js';
import type { ReferenceState } from '../reference.js';
import { isReferenced, offsetsInUse, SensorRecord, sensorHeight } from './sensor-record.js';
import { unmeasuredZeros, usableSensor } from './tool-sensor.js';

const MEASURE = 'phstep tool measure';

/** Refuses a job that would cut with a tool whose length the sensor cannot vouch for. Gives warnings for the rest. */
export async function checkSensor(
  { job, setup, context }: Remainder,
  reference: ReferenceState,
  isJoined: boolean,
): Promise<string[]> {
  const { machine, top } = context;
  const sensor = machine.toolSensor;
  const unmeasured = await unmeasuredZeros(context, reference);
  if (!sensor && unmeasured.length === 0) return [];
  let [hasChanged, firstCut]: [boolean, number?] = [false];
  let checked: CoordinateFrame | undefined;
  /** Whether the latest tool has probed along Z. */
  let hasProbed = false;
  for (const step of job.instructions(setup)) {
    if (step.kind === 'pause' && step.reason === 'tool-change')
      [hasChanged, hasProbed, checked] = [true, false, undefined];
    if (step.kind === 'pause' && step.probe) hasProbed ||= step.probe.from[2] !== step.probe.to[2];
    if (!isMove(step) || step.isProbe) continue;
    if (unmeasured.length > 0 && !hasChanged && (step.feed < Infinity || step.frame?.height)) {
      const [zero] = zerosIn(step.frame?.workOffset ?? setup.activeOffset, [2]);
      const reason = `a tool change was cut short. Measure the tool with ${MEASURE}, or zero ${zero}.`;
      if (unmeasured.includes(zero)) throw new Refusal(job.name, step.line, reason);
    }
    if (step.feed === Infinity) continue;
    if (!hasChanged) firstCut ??= step.line;
    else if (sensor && step.frame && step.frame !== checked) {
      checked = step.frame;
      const fault = faultOf(checked, setup, hasProbed);
      if (fault) throw new Refusal(job.name, step.line, `${fault}, or take [tool_sensor] out of the profile.`);
    }
  }
  if (!sensor) return [];
  if (hasChanged) usableSensor(machine, top);
  if (firstCut === undefined) return [];

  const state = await new SensorRecord(reference, sensor.position).read();
  const isZeroFromSensor = sensorHeight(state, setup, setup.activeOffset) !== undefined;
  if (isJoined && isZeroFromSensor) return [`if the tool has been changed since the stop, run ${MEASURE} first.`];
  if (!hasChanged || isReferenced(state, setup)) return [];
  return [`the tool that is in is measured only at the first M6. In case it breaks before, run ${MEASURE} now.`];
}

/** Why a shift of the work offsets would not give this frame the new tool's length. */
function faultOf(frame: CoordinateFrame, setup: Setup, hasProbed: boolean): string | undefined {
  const name = `G${WORK_OFFSETS[frame.workOffset]}` as const;
  if (frame.toolLength !== setup.toolLength) {
    return "the job's own tool length would add to the measured one. Take it out of the job or of [cutters]";
  }
  if (hasProbed && 'probe' in frame.originAnchors[2]) return undefined;
  if (!offsetsInUse(setup).includes(frame.workOffset)) return `${name} has never been zeroed. Zero it`;
  if (follows(frame, 2, name, frame.workOffset === setup.activeOffset)) return undefined;
  return 'the job sets its own Z zero, and would ignore the measured tool. Change the job';
}
