// An operator at either kind of modelled controller, in virtual time, with every step on record.
import { onTestFinished } from 'vitest';
import { connect } from '../../src/operate/operator.js';
import { boardFor } from '../../src/simulation/boards.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { scratch } from './command.js';

export const CONTROLLERS = ['grbl', 'phstep'];

/** `take()` gives the steps since it was last called, each with the position and the tool's output as an `S` value. */
export async function dayAt(machine) {
  const board = boardFor(machine);
  const transport = new VirtualTransport(board);
  const operator = await connect(transport, { machine, stateFolder: scratch() });
  onTestFinished(() => operator.close());
  const [at, steps] = [[0, 0, 0], []];
  const power = () => board.toolOutput * machine.tool.maxPower;
  let trigger = null;
  board.onStep = (time, axis, step) => {
    at[axis] = step / machine.axes[axis].stepsPerMm;
    steps.push({ time, x: at[0], y: at[1], z: at[2], power: power() });
    if (!trigger?.test(steps.at(-1))) return;
    transport.after(0, trigger.act);
    trigger = null;
  };
  const when = (test, act) => {
    trigger = { test, act };
  };
  /** A signal that aborts at the first step that passes the test. */
  const stopWhen = (test) => {
    const stop = new AbortController();
    when(test, () => stop.abort(new Error('by hand')));
    return stop.signal;
  };
  return { board, transport, operator, power, when, stopWhen, take: () => steps.splice(0) };
}

/** Left, bottom, right and top, to a tenth of a mm. */
export function boxOf(steps) {
  const ends = (pick) => ['x', 'y'].map((axis) => steps.reduce((end, step) => pick(end, step[axis]), steps[0][axis]));
  return [...ends(Math.min), ...ends(Math.max)].map((mm) => Math.round(10 * mm) / 10 + 0);
}
