import { onTestFinished } from 'vitest';
import { PhstepBoard } from '../../../firmware-sim/phstep/board.js';
import { openController } from '../../../src/controllers/connect.js';
import { VirtualTransport } from '../../../src/simulation/virtual-transport.js';
import { motionOf, profile } from './profiles.js';

/** A board with a host connected to it, in virtual time. `wrap` comes between the two. */
export async function workshop({ Board = PhstepBoard, machine = profile(), wiring = {}, wrap = (link) => link } = {}) {
  const board = new Board(machine, wiring);
  const pulses = [];
  board.onStep = (time, axis, position) => pulses.push({ time, axis, position, tool: board.toolOutput });
  const shop = {
    board,
    pulses,
    machine,
    transport: undefined,
    controller: undefined,
    async connect() {
      const transport = new VirtualTransport(board);
      onTestFinished(() => transport.close());
      shop.transport = transport;
      shop.controller = await openController(wrap(transport), machine);
      return shop.controller;
    },
    run: async (text, signal?) => shop.controller.run(motionOf(text, machine, await shop.controller.setup()), signal),
    wait: (seconds) => new Promise((resolve) => shop.transport.after(seconds, resolve)),
    /** Lets the board run on with nobody listening. */
    abandon(seconds) {
      for (const end = board.now + seconds; board.now < end; ) board.advance(end);
    },
    /** Calls back once, at the first pulse that brings X to `mm`. */
    atX(mm, callback) {
      const record = board.onStep;
      let isDue = true;
      board.onStep = (time, axis, position) => {
        record(time, axis, position);
        if (!isDue || axis !== 0 || position !== Math.round(mm * machine.axes[0].stepsPerMm)) return;
        isDue = false;
        callback();
      };
    },
    /** Where the controller believes the motors are. */
    believedSteps: () => shop.controller.status.position.map((mm, i) => Math.round(mm * machine.axes[i].stepsPerMm)),
  };
  await shop.connect();
  return shop;
}
