import { encodeFrame, type Frame, FrameReader } from '../../src/controllers/phstep/wire/frames.js';
import { pack } from '../../src/controllers/phstep/wire/layout.js';
import {
  BAUD,
  CAUSE,
  COMMAND,
  FULL_POWER,
  IDENTITY,
  NOTE_BYTES,
  REPLY,
  STATUS,
  TICK,
  VERSION,
} from '../../src/controllers/phstep/wire/messages.js';
import type { Machine } from '../../src/machine/machine.js';
import type { Board } from '../board.js';
import { SerialLine } from '../serial-line.js';
import { type Memory, MotionCore } from './motion.js';
import { QUEUE_BYTES } from './queue.js';
import { Wiring, type WiringOptions } from './wiring.js';

const NOTHING = new Uint8Array();
/** In ticks. */
const [HOST_TIMEOUT, STATUS_PERIOD] = [750, 20];

/** phstep's own firmware behind its serial port, as in hardware/uno/main.c. Its computing takes no time. */
export class PhstepBoard implements Board {
  now = 0;
  onStep?: Board['onStep'];
  readonly wiring: Wiring;
  readonly #incoming = new SerialLine(BAUD);
  readonly #outgoing = new SerialLine(BAUD);
  readonly #reader = new FrameReader();
  readonly #memory: Memory = { note: new Uint8Array(NOTE_BYTES).fill(0xff) };
  #motion = new MotionCore(this.#memory);
  #clock = 0;
  #host = freshHost();

  constructor(machine: Machine, options?: WiringOptions) {
    this.wiring = new Wiring(machine, options);
  }

  get steps(): Board['steps'] {
    return this.wiring.steps;
  }

  get toolOutput(): number {
    return this.#motion.stepper.present.power / FULL_POWER;
  }

  write(bytes: Uint8Array): void {
    this.#incoming.send(this.now, Uint8Array.from(bytes));
  }

  advance(until: number): Uint8Array {
    for (;;) {
      this.#reply();
      const [replyAt, messageAt] = [this.#outgoing.nextMessageAt, this.#incoming.nextMessageAt];
      const isAsleep = this.#host.silence >= HOST_TIMEOUT && !this.#motion.isMoving;
      const tickAt = (this.#clock + 1) * TICK;
      const next = Math.min(replyAt, messageAt, isAsleep ? Infinity : tickAt);
      if (next === Infinity && until === Infinity) return NOTHING;
      this.now = Math.max(this.now, Math.min(next, until));
      if (isAsleep) this.#clock = Math.floor(this.now / TICK);
      this.#pulseTo(this.now + 1e-9);
      if (next > this.now) return NOTHING;
      if (replyAt <= this.now) return this.#outgoing.takeMessage();
      if (messageAt > this.now) this.#tick();
      else for (const frame of this.#reader.read(this.#incoming.takeMessage())) this.#receive(frame);
    }
  }

  /** The reset button, a pulse on DTR, or the watchdog. */
  pressReset(): void {
    this.#motion = new MotionCore(this.#memory);
    this.#host = freshHost();
  }

  powerCycle(): void {
    this.#memory.kept = undefined;
    this.pressReset();
  }

  #pulseTo(time: number): void {
    const { stepper, settings } = this.#motion;
    for (let pulse = stepper.pulses.at(-1); pulse && pulse.time <= time; pulse = stepper.pulses.at(-1)) {
      stepper.pulses.pop();
      const isInverted = Boolean(settings.invertedAxes & (1 << pulse.axis));
      const position = this.wiring.step(pulse.axis, pulse.direction < 0 !== isInverted);
      this.onStep?.(pulse.time, pulse.axis, position);
    }
  }

  #tick(): void {
    const host = this.#host;
    if (host.silence < HOST_TIMEOUT) {
      host.unreported++;
      if (++host.silence === HOST_TIMEOUT) this.#motion.interrupt(CAUSE.hostLost);
    }
    this.#motion.update(++this.#clock * TICK, this.wiring.low);
  }

  #receive({ stamp, sequence, kind, payload }: Frame): void {
    const host = Object.assign(this.#host, { stamp, silence: 0, unreported: STATUS_PERIOD });
    if (kind === COMMAND.hello) {
      this.#motion.interrupt(CAUSE.hostLost);
      Object.assign(host, { expected: 0, owedIdentity: true });
    } else if (kind !== COMMAND.poll && sequence === host.expected) {
      host.expected = (sequence + 1) & 0xff;
      this.#motion.obey(kind, payload);
    }
  }

  #reply(): void {
    const host = this.#host;
    if (this.#outgoing.nextMessageAt < Infinity) return;
    const send = (kind: number, payload: Uint8Array): void =>
      this.#outgoing.send(this.now, encodeFrame({ stamp: host.stamp, sequence: host.expected, kind, payload }));
    if (host.owedIdentity) {
      send(REPLY.identity, pack(IDENTITY, { version: VERSION, queueBytes: QUEUE_BYTES, note: [...this.#memory.note] }));
      host.owedIdentity = false;
    } else if (host.unreported >= STATUS_PERIOD) {
      send(REPLY.status, pack(STATUS, this.#motion.status));
      host.unreported = 0;
    }
  }
}

function freshHost(): { stamp: number; expected: number; silence: number; unreported: number; owedIdentity: boolean } {
  return { stamp: 0, expected: 0, silence: HOST_TIMEOUT, unreported: STATUS_PERIOD, owedIdentity: false };
}
