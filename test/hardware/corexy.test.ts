// CoreXY on the committed image, on the first release's, and on the model. The board only ever sees motors.
import { expect, test } from 'vitest';
import { simulatePlan } from '../../src/simulation/simulate.js';
import { motionOf, profile } from '../controllers/phstep/profiles.js';
import { workshop } from '../controllers/phstep/workshop.js';
import { AvrBoard, FirstAvrBoard } from '../support/avr-board.js';
import { jobOf } from '../support/plans.js';
import { crossingsOf, pulseError } from '../support/pulses.js';

const coreXy = (axis = {}) => profile({ kinematics: 'corexy' }, axis);
const toolAt = ([first, second, z], scales = [80, 80]) => {
  const [sum, difference] = [first / scales[0], second / scales[1]];
  return [(sum + difference) / 2, (sum - difference) / 2, z / 80];
};

test.each([
  ['the image', AvrBoard],
  ['the image of protocol 1', FirstAvrBoard],
])('%s makes each step of both motors within 25 µs', async (_, Board) => {
  const job = 'G2 X2 Y0 I1 F3000\nG1 Y-0.5\n';
  const { run, pulses, machine, board, controller } = await workshop({
    Board,
    machine: coreXy({ maxAcceleration: 2000 }),
  });
  await run(job);
  expect(pulseError(pulses, crossingsOf(motionOf(job, machine), machine))).toBeLessThan(25e-6);
  expect(board.steps).toEqual([120, 200, 0]);
  expect(controller.status.position).toEqual([2, -0.5, 0]);
});

test.each([
  [['max', 'max'], [80, 80], 50],
  [['min', 'max'], [80, 80], 50.004],
  [['min', 'min'], [160, 53.3], 49.99],
])('homing to %j at %j steps a mm ends 1 mm from each switch, and within the travel', async (ends, scales, end) => {
  const { axes, ...rest } = coreXy();
  const homed = ends.map((home, i) => ({ ...axes[i], home, stepsPerMm: scales[i], travel: [-end, end] }));
  const machine = { ...rest, axes: [...homed, axes[2]] };
  const { controller, board } = await workshop({ machine, wiring: { switchDistance: 3 } });
  await controller.home();
  for (const [axis, home] of ends.entries()) {
    const sign = home === 'max' ? 1 : -1;
    expect(Math.abs(sign * toolAt(board.steps, scales)[axis] - 2)).toBeLessThan(0.02);
    expect(sign * controller.status.position[axis]).toBeLessThanOrEqual(end);
    expect(sign * controller.status.position[axis]).toBeGreaterThan(end - 0.02);
  }
});

test('homing X alone leaves Y where it was', async () => {
  const { axes, ...rest } = coreXy();
  const machine = { ...rest, axes: axes.with(0, { ...axes[0], home: 'min', travel: [0, 100] }) };
  const { controller, board } = await workshop({ machine, wiring: { switchDistance: 3 } });
  await controller.unlock();
  await controller.jog([0, 7, 0], 50);
  await controller.home();
  expect(controller.status.position).toEqual([0, 7, 0].map((mm) => expect.closeTo(mm, 1)));
  expect(toolAt(board.steps)).toEqual([-2, 7, 0].map((mm) => expect.closeTo(mm, 1)));
});

test('a jog along Y turns the motors against each other, and a probe along X finds a wall', async () => {
  const wiring = { boxes: [{ min: [3, -10], max: [9, 10], top: 1 }] };
  const { controller, board } = await workshop({ machine: coreXy(), wiring });
  await controller.jog([0, 2, 0], 50);
  expect(board.steps).toEqual([160, -160, 0]);
  const [x, y] = await controller.probe({ to: [5, 2, 0], feed: 2 });
  expect(Math.hypot(x - 3, y - 2)).toBeLessThan(1 / 80);
  expect(controller.status.position).toEqual(toolAt(board.steps));
});

test('a profile with homing switches can be simulated', async () => {
  const machine = coreXy({ home: 'max' });
  const { deviation, endError } = await simulatePlan(jobOf('G1 X12 Y3 F6000\nY-2\n', machine), machine);
  expect(deviation).toBeLessThan(machine.tolerance + 1 / 160);
  expect(endError).toBeLessThan(1e-9);
});

test('a profile with a fourth motor is refused in words', async () => {
  const rotary = { stepsPerDegree: 10, radius: 20, maxVelocity: 90, maxAcceleration: 300, maxJerk: 10_000 };
  await expect(workshop({ machine: profile({ rotary }) })).rejects.toThrow(/three motors, and has none for \[axes.a\]/);
});
