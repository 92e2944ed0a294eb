// A new tool's length goes into the work offsets, which outlast a reset and which every controller keeps.
import type { Setup } from '../../job/job.js';
import type { Machine, ToolSensor } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { type Zero, zerosIn } from '../axes.js';
import { targetOf } from '../by-hand.js';
import type { HandMoves } from '../hand-moves.js';
import type { ReferenceState } from '../reference.js';
import { isReferenced, offsetsInUse, SensorRecord, sensorHeight, zeroOf } from './sensor-record.js';
import { findSurface } from './touch.js';

export interface ToolMeasurement {
  /** The machine Z at which the sensor tripped. */
  readonly touch: number;
  /**
   * By how many mm this tool is longer than the last, which is how far the work zero has been raised. It is missing
   * where Z has been zeroed since: this tool is then taken to be the one that it was zeroed with, and nothing changes.
   */
  readonly difference?: number;
}

/** The way down to where the search starts is this much faster than the search. */
const DESCENT_FACTOR = 3;

/** The profile's sensor. `top` is that of a homed machine's travel. */
export function usableSensor(machine: Machine, top: number | undefined): ToolSensor {
  const refusal = (reason: string): Refusal => new Refusal('tool sensor', undefined, reason);
  const sensor = machine.toolSensor;
  if (!sensor) throw refusal('the profile has none. Add [tool_sensor], and give the profile with --machine.');
  if (top === undefined) throw refusal('its place is in machine coordinates, so the machine must be homed. Home it.');
  for (const [x, y, z] of [sensor.position, sensor.changePosition]) {
    const lowest = machine.axes.map(({ travel }) => travel?.[0] ?? 0);
    targetOf('tool sensor', machine, lowest, { x, y, z });
  }
  return sensor;
}

export function describeMeasurement({ touch, difference }: ToolMeasurement): string {
  if (difference === undefined) {
    return `The sensor trips at machine Z ${touch.toFixed(3)}. This is taken for the tool that Z was zeroed with, so the zero is unchanged.`;
  }
  const change = `${Math.abs(difference).toFixed(3)} mm ${difference < 0 ? 'shorter' : 'longer'}`;
  return `This tool is ${change} than the last, and the work zero now allows for that.`;
}

/** Measures the tool, shifts the work offsets to suit it, and ends at the clearance height above the sensor. */
export async function measureTool(moves: HandMoves, reference: ReferenceState): Promise<ToolMeasurement> {
  const { controller, setup } = moves;
  const sensor = usableSensor(moves.machine, moves.context.top);
  const { position, depth, feed } = sensor;
  const clearance = Math.max(moves.clearanceOver(), position[2]);
  const record = new SensorRecord(reference, position);
  await reference.noteSensor(position);
  const before = await record.read();
  // A tool that Z was not zeroed with has no known length, and can only be taken as high as the machine goes.
  const isZeroed = sensorHeight(before, setup, setup.activeOffset) === undefined;
  await moves.cross('tool sensor', position, { clearance, least: isZeroed ? moves.leastHeight : -Infinity });
  await moves.descendWatching(
    position[2],
    DESCENT_FACTOR * feed,
    "Raise the Z of the sensor's position in the profile.",
  );
  const touch = await findSurface(moves, { axis: 2, sign: -1, depth, feed });
  await moves.moveAlong(2, clearance);
  await moves.confirmPosition();

  const references = offsetsInUse(setup).map((offset) => {
    const old = zeroOf(setup, offset);
    const height = sensorHeight(before, setup, offset) ?? touch - old;
    return { offset, height, zeros: [old, touch - height] };
  });
  // Should this be cut short, the record still knows each offset, changed or not, and forbids a cut.
  await record.write({ isUnmeasured: true, references });
  for (const { offset, zeros } of references) {
    const by = zeros[1] - zeros[0];
    if (Math.abs(by) > 1e-6) await controller.setWorkOffset(offset, { z: setup.workOffsets[offset][2] + by });
  }
  await record.write({ isUnmeasured: false, references: references.map((one) => ({ ...one, zeros: [one.zeros[1]] })) });
  const height = sensorHeight(before, setup, setup.activeOffset);
  return height === undefined ? { touch } : { touch, difference: touch - height - zeroOf(setup, setup.activeOffset) };
}

/** Whether the sensor's height is known in each work offset, so that the tool that is in need not be measured. */
export async function knowsTool(moves: HandMoves, reference: ReferenceState): Promise<boolean> {
  const record = new SensorRecord(reference, usableSensor(moves.machine, moves.context.top).position);
  return isReferenced(await record.read(), moves.setup);
}

/** The Z zeros that were set for another tool: a change has begun, and neither a measurement nor a new zero has followed. */
export async function unmeasuredZeros(
  { machine, setup }: { readonly machine?: Machine; readonly setup: Setup },
  reference: ReferenceState,
): Promise<Zero[]> {
  const place = machine?.toolSensor?.position ?? reference.sensor;
  const state = place && (await new SensorRecord(reference, place).read());
  if (!state?.isUnmeasured) return [];
  return offsetsInUse(setup).flatMap((offset) =>
    sensorHeight(state, setup, offset) === undefined ? [] : zerosIn(offset, [2]),
  );
}

/**
 * Comes before any change of a Z zero that is not stored from where the tip stands. The sensor would take it for a zero
 * that was set with the new tool.
 */
export async function checkMeasured(what: string, ...now: Parameters<typeof unmeasuredZeros>): Promise<void> {
  const reason = 'the tool has not been measured since its change, and this would not allow for it. Measure it first.';
  if ((await unmeasuredZeros(...now)).length > 0) throw new Refusal(what, undefined, reason);
}

/** Lifts and goes to where tools are changed. From then on no job cuts until the tool is measured or zeroed. */
export async function goToToolChange(moves: HandMoves, reference: ReferenceState): Promise<void> {
  const sensor = usableSensor(moves.machine, moves.context.top);
  const record = new SensorRecord(reference, sensor.position);
  await moves.cross('tool change', sensor.changePosition, {
    clearance: moves.clearanceOver(),
    least: moves.leastHeight,
  });
  await record.write({ ...(await record.read()), isUnmeasured: true });
}
