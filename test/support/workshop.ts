// A modelled machine in virtual time, with a log of all that passes.
import { expect, onTestFinished } from 'vitest';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { FaultyWire } from '../../firmware-sim/wire-faults.js';
import { openJobFrom } from '../../src/files/open-job.js';
import { positionAt } from '../../src/machine/kinematics.js';
import { connect } from '../../src/operate/operator.js';
import { VirtualTransport } from '../../src/simulation/virtual-transport.js';
import { scratch } from './command.js';

/** `sent` lists the host's lines and `bytes` its real-time commands. `steps` lists each pulse, with the tool's output. */
export function bench(machine, options = {}) {
  const board = grblBoardFor(machine, options);
  const wire = new FaultyWire(board);
  const log = { sent: [], bytes: [], steps: [] };
  const position = () => positionAt(machine, board.steps);
  board.onStep = (time, axis, step) => log.steps.push({ time, axis, step, tool: board.toolOutput });
  /** A new link to the same board. */
  const plugIn = () => {
    const transport = new VirtualTransport(wire);
    const write = transport.write.bind(transport);
    transport.write = (bytes) => {
      const text = Buffer.from(bytes).toString('latin1');
      if (text.endsWith('\n')) log.sent.push({ time: board.now, text: text.slice(0, -1) });
      else log.bytes.push({ time: board.now, text });
      write(bytes);
    };
    return transport;
  };
  /** Lets the board run on without a host. */
  const wait = (seconds) => {
    for (const end = board.now + seconds; board.now < end; ) board.advance(end);
  };
  return { board, wire, position, plugIn, wait, ...log };
}

/** A bench with an operator at it. `options.profile` is what the operator is told, where that differs. */
export async function workshop(machine, { profile = machine, ...options } = {}) {
  const parts = bench(machine, options);
  const stateFolder = scratch();
  const shop = { ...parts, stateFolder, messages: [] };
  shop.reconnect = async () => {
    await shop.operator?.close();
    shop.transport = parts.plugIn();
    shop.operator = await connect(shop.transport, { machine: profile ?? undefined, stateFolder });
    shop.operator.on('message', (text) => shop.messages.push(text));
    return shop.operator;
  };
  shop.job = (text) => openJobFrom('job.nc', text, machine);
  shop.run = async (text, { fromLine, resume, rawLines, ...rest } = {}) => {
    const prepared = await shop.operator.prepare(await shop.job(text), { fromLine, resume, rawLines });
    await shop.operator.run(prepared, rest);
    return prepared;
  };
  /** Calls back once, at the first step after which the position passes the test. */
  shop.when = (test, callback) => {
    const before = parts.board.onStep;
    parts.board.onStep = (...step) => {
      before(...step);
      if (!test(parts.position())) return;
      parts.board.onStep = before;
      shop.transport.after(0, callback);
    };
  };
  /** The position and the tool's output after each step from the `first` on. */
  shop.trail = (first = 0) => {
    const steps = parts.board.steps.map(() => 0);
    const all = parts.steps.map(({ axis, step, ...rest }) => {
      steps[axis] = step;
      const [x, y, z, a] = positionAt(machine, steps);
      return { x, y, z, ...(machine.rotary && { a }), ...rest };
    });
    return all.slice(first);
  };
  await shop.reconnect();
  onTestFinished(() => shop.operator.close());
  return shop;
}

/** Runs a job until the position passes a test, and stops it there. */
export async function stopAt(shop, job, place, options = {}) {
  const stop = new AbortController();
  shop.when(place, () => stop.abort(new Error('by hand')));
  await expect(shop.run(job, { signal: stop.signal, ...options })).rejects.toThrow('by hand');
}

export const sleep = ({ transport }, seconds) => new Promise((resolve) => transport.after(seconds, resolve));
