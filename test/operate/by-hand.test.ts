import { describe, expect, test } from 'vitest';
import { MachineFault } from '../../src/controllers/transport.js';
import { parseMachine } from '../../src/machine/profile.js';
import { Refusal } from '../../src/machine/refusal.js';
import { mill, reference } from '../support/machines.js';
import { workshop } from '../support/workshop.js';

const work = ({ status }) => status.position.map((value, axis) => value - status.workOffset[axis]);
const near = (point, digits = 3) => point.map((value) => expect.closeTo(value, digits));
const bounded = { ...reference, axes: reference.axes.map((axis) => ({ ...axis, travel: [-20, 0] })) };

describe.each([
  ['mm', {}],
  ['inches', { 13: 1 }],
  ['work coordinates', { 10: 0 }],
  ['work coordinates in inches', { 10: 2, 13: 1 }],
])('with reports in %s', (_, settings) => {
  test('jog, zero and a job agree on where the work is', async () => {
    const { operator, position, run } = await workshop(reference, { settings });
    await operator.jog({ x: 10, y: -2.5 });
    await operator.zero({ x: 0, y: 1 });
    expect(work(operator)).toEqual(near([0, 1, 0], 2));
    await operator.jog({ x: 3, z: 1 }, { absolute: true });
    expect(position()).toEqual([13, -2.5, 1]);
    await run('G1 X5 Y5 F3000');
    expect(position()).toEqual([15, 1.5, 1]);
    expect(operator.status.position).toEqual([15, 1.5, 1]);
  });
});

test('a jog turns the tool off, and an abort brakes it without an error', async () => {
  const { operator, position, steps, when } = await workshop(mill);
  await operator.send('M3 S1000');
  const brake = new AbortController();
  when(
    ([x]) => x > 3,
    () => brake.abort(),
  );
  await operator.jog({ x: 100 }, { signal: brake.signal });
  expect(position()[0]).toBeLessThan(10);
  expect(operator.status).toMatchObject({ state: 'idle', position: position() });
  expect(steps.every(({ tool }) => tool === 0)).toBe(true);
});

test('a jog stays within the travel, and takes no number that is none', async () => {
  const { operator, position } = await workshop(bounded);
  await expect(operator.jog({ x: -21 })).rejects.toThrow(/machine x = -21.000 lies outside the travel, -20 to 0/);
  for (const by of [{}, { x: Number.NaN }, { y: Infinity }]) await expect(operator.jog(by)).rejects.toThrow(Refusal);
  await expect(operator.jog({ x: -1 }, { feed: 0 })).rejects.toThrow(Refusal);
  expect(position()).toEqual([0, 0, 0]);
  await operator.jog({ x: -500 }, { clip: true });
  expect(position()).toEqual([-20, 0, 0]);
});

test('the probe makes the top of the plate its thickness, in spite of the overshoot', async () => {
  const { operator, position } = await workshop(mill, { plate: -4 });
  expect(await operator.probe({ thickness: 1.5, feed: 8 })).toBeCloseTo(-4, 2);
  expect(position()[2]).toBeCloseTo(-1, 2);
  expect(operator.status.workOffset[2]).toBeCloseTo(-5.5, 2);
});

test('a probe that touches nothing leaves the work zero, and the offset in force, as they were', async () => {
  const { operator } = await workshop(mill);
  await operator.send('G10 L2 P2 Z-7');
  await operator.send('G55');
  await expect(operator.probe({ thickness: 1, depth: 2 })).rejects.toThrow(/touched nothing within 2 mm along Z/);
  expect(operator.status).toMatchObject({ state: 'idle', workOffset: [0, 0, -7] });
});

test('a machine with switches is locked until it is homed, and then keeps to its soft limits', async () => {
  const { operator } = await workshop(reference, { settings: { 20: 1, 22: 1, 130: 50 } });
  await expect(operator.jog({ x: -1 })).rejects.toThrow(/locked by an alarm. Home it/);
  await operator.home();
  expect(operator.status).toMatchObject({ state: 'idle', position: [-1, -1, -1] });
  await expect(operator.jog({ x: -50 })).rejects.toThrow(/outside the travel, -50 to 0/);
});

test('homing without switches says what to do', async () => {
  const { operator } = await workshop(reference);
  await expect(operator.home()).rejects.toThrow(/error:5: homing is turned off/);
});

describe('send', () => {
  test('waits for the motion, gives the answer, and follows a change of settings', async () => {
    const { operator, board } = await workshop(reference);
    expect(await operator.send('G0 X25.4 (go! now?)')).toEqual([]);
    expect(operator.status.position).toEqual([25.4, 0, 0]);
    await operator.send('$13=1');
    expect(await operator.send('$$')).toContain('$13=1');
    expect(operator.status.position).toEqual([25.4, 0, 0]);
    await operator.send('G4 P5');
    expect(board.lostBytes).toBe(0);
  });

  test('puts an error in words, and resets nothing for it', async () => {
    const { operator, bytes } = await workshop(reference);
    await expect(operator.send('G1 X1')).rejects.toThrow(/"G1 X1" with error:22: no feed has been set/);
    expect(bytes.filter(({ text }) => text !== '?')).toEqual([]);
    await operator.send('G1 X1 F600');
  });

  test('refuses what the controller would misread', async () => {
    const { operator } = await workshop(reference);
    for (const line of ['G0 X1 !', 'G0 X1\nG0 X2', 'G0 X1 é', `G0 X0.${'0'.repeat(80)}`]) {
      await expect(operator.send(line)).rejects.toThrow(Refusal);
    }
  });

  test('enters and leaves check mode', async () => {
    const { operator } = await workshop(reference);
    await operator.send('$C');
    await operator.send('G0 X5');
    expect(operator.status).toMatchObject({ state: 'check', position: [0, 0, 0] });
    await operator.send('$C');
    expect(operator.status.state).toBe('idle');
  });
});

describe('a controller that is found', () => {
  test('on hold keeps its work until it is unlocked, and then drops it without a step', async () => {
    const shop = await workshop(reference, { settings: { 13: 1 } });
    await shop.operator.close();
    shop.board.write(Buffer.from('G1 X100 F600\n'));
    shop.wait(1);
    shop.board.pressHold();
    shop.wait(1);
    const held = shop.position();
    const operator = await shop.reconnect();
    expect(operator.status).toMatchObject({ state: 'held', position: near(held, 2) });
    await expect(operator.jog({ x: 1 })).rejects.toThrow(/on hold. Unlock it/);
    await operator.unlock();
    expect(operator.status).toMatchObject({ state: 'idle', position: held });
    expect(shop.position()).toEqual(held);
  });

  test('mute after a limit alarm is brought back, still locked', async () => {
    const shop = await workshop(reference);
    await shop.operator.close();
    shop.board.tripLimit();
    shop.wait(1);
    expect((await shop.reconnect()).status.state).toBe('alarm');
  });

  test("with half of another sender's line does not run it", async () => {
    const shop = await workshop(reference);
    await shop.operator.close();
    shop.board.write(Buffer.from('G0 X1'));
    await shop.reconnect();
    expect(shop.steps).toEqual([]);
  });

  test('dead is reported as such', async () => {
    const shop = await workshop(reference);
    shop.wire.cut();
    await expect(shop.reconnect()).rejects.toThrow(/Nothing answers on simulator/);
  });
});

test('a limit alarm while idle is told, and can be unlocked', async () => {
  const { operator, board, messages, transport } = await workshop(reference);
  board.tripLimit();
  await new Promise((resolve) => transport.after(2, resolve));
  expect(messages.join()).toMatch(/ALARM:1/);
  expect(operator.status.state).toBe('alarm');
  await expect(operator.jog({ x: 1 })).rejects.toThrow(/locked by an alarm/);
  await operator.unlock();
  expect(operator.status.state).toBe('idle');
});

test.each(['$#', 'M5'])('the hold button, pressed as %s is sent, fails a jog and does not hang it', async (line) => {
  const { operator, transport, board, position } = await workshop(reference);
  const { write } = transport;
  transport.write = (bytes) => {
    if (Buffer.from(bytes).toString() === `${line}\n`) {
      board.pressHold();
      transport.write = write;
    }
    write(bytes);
  };
  await expect(operator.jog({ x: 5 })).rejects.toThrow('is on hold');
  await operator.unlock();
  await operator.jog({ y: 1 });
  expect(position()).toEqual([0, 1, 0]);
});

test('one thing is done at a time', async () => {
  const { operator } = await workshop(reference);
  const jog = operator.jog({ x: 1 });
  await expect(operator.zero({ x: 0 })).rejects.toThrow(MachineFault);
  await jog;
});

test.each(['grbl', 'grblhal', 'fluidnc'])('the profile written for %s has its settings', async (controller) => {
  const settings = { 22: 1, 30: 24_000, 112: 500, 130: 300 };
  const { operator } = await workshop({ ...mill, controller }, { profile: null, settings });
  const { axes, tool, ...rest } = parseMachine(await operator.describe());
  expect(rest.controller).toBe(controller);
  expect(tool).toMatchObject({ kind: 'spindle', maxPower: 24_000 });
  expect(axes.map((axis) => [axis.stepsPerMm, axis.maxVelocity, axis.maxAcceleration])).toEqual([
    [400, 50, 300],
    [320, 40, 150],
    [800, 8.333, 60],
  ]);
  expect(axes[0].travel).toEqual(controller === 'fluidnc' ? undefined : [-300, 0]);
});
