import {
  type BoardCapabilities,
  IDENTITY,
  STORAGE_PAGE_BYTES,
  UNO,
} from '../../src/controllers/phstep/wire/capabilities.js';
import { encodeFrame, FrameReader, type LinkFrame } from '../../src/controllers/phstep/wire/frames.js';
import { pack } from '../../src/controllers/phstep/wire/layout.js';
import {
  BAUD,
  CAUSE,
  COMMAND,
  MICROSECOND,
  type Payloads,
  payloadsOf,
  REPLY,
} from '../../src/controllers/phstep/wire/messages.js';
import type { Machine } from '../../src/machine/machine.js';
import type { Board } from '../board.js';
import { SerialLine } from '../serial-line.js';
import { type Memory, MotionCore } from './motion.js';
import { Wiring, type WiringOptions } from './wiring.js';

const NOTHING = new Uint8Array();
/** In µs. */
const [HOST_TIMEOUT, STATUS_PERIOD] = [750_000, 20_000];

export interface PhstepBoardOptions extends WiringOptions {
  /** Without it, the board is the Uno. */
  readonly capabilities?: BoardCapabilities;
}

/** phstep's own firmware behind its serial port, as in hardware/uno/main.c. Its computing takes no time. */
export class PhstepBoard implements Board {
  now = 0;
  onStep?: Board['onStep'];
  /** Called at each change of the tool's output. */
  onPower?: (time: number, output: number) => void;
  readonly wiring: Wiring;
  readonly #capabilities: BoardCapabilities;
  readonly #payloads: Payloads;
  readonly #incoming = new SerialLine(BAUD);
  readonly #outgoing = new SerialLine(BAUD);
  readonly #reader = new FrameReader();
  readonly #memory: Memory;
  #motion: MotionCore;
  /** When the latest tick began, in µs. */
  #clock = 0;
  #reportedOutput = 0;
  #host = freshHost();

  constructor(machine: Machine, { capabilities = UNO, ...wiring }: PhstepBoardOptions = {}) {
    this.wiring = new Wiring(machine, wiring);
    this.#capabilities = capabilities;
    this.#payloads = payloadsOf(capabilities);
    this.#memory = { storage: new Array(capabilities.storagePages).fill(new Array(STORAGE_PAGE_BYTES).fill(0xff)) };
    this.#motion = new MotionCore(capabilities, this.#memory);
  }

  get steps(): Board['steps'] {
    return this.wiring.steps;
  }

  get toolOutput(): number {
    return this.#motion.stepper.power / this.#capabilities.fullPower;
  }

  write(bytes: Uint8Array): void {
    this.#incoming.send(this.now, Uint8Array.from(bytes));
  }

  advance(until: number): Uint8Array {
    for (;;) {
      this.#reply();
      const [replyAt, messageAt] = [this.#outgoing.nextMessageAt, this.#incoming.nextMessageAt];
      const isAsleep = this.#host.silence >= HOST_TIMEOUT && !this.#motion.isMoving;
      const { tick } = this.#motion.settings;
      const tickAt = (this.#clock + tick) * MICROSECOND;
      const next = Math.min(replyAt, messageAt, isAsleep ? Infinity : tickAt);
      if (next === Infinity && until === Infinity) return NOTHING;
      this.now = Math.max(this.now, Math.min(next, until));
      if (isAsleep) this.#clock = tick * Math.floor(this.now / MICROSECOND / tick);
      this.#drivePinsTo(this.now + 1e-9);
      if (next > this.now) return NOTHING;
      if (replyAt <= this.now) return this.#outgoing.takeMessage();
      if (messageAt > this.now) this.#tick();
      else for (const frame of this.#reader.read(this.#incoming.takeMessage())) this.#receive(frame);
      this.#reportOutput(this.now);
    }
  }

  /** The reset button, a pulse on DTR, or the watchdog. */
  pressReset(): void {
    this.#motion = new MotionCore(this.#capabilities, this.#memory);
    this.#host = freshHost();
  }

  powerCycle(): void {
    this.#memory.kept = undefined;
    this.pressReset();
  }

  #drivePinsTo(time: number): void {
    const { stepper, settings } = this.#motion;
    for (let event = stepper.takeEvent(time); event; event = stepper.takeEvent(time)) {
      if ('power' in event) {
        this.#reportOutput(event.time);
        continue;
      }
      const isInverted = Boolean(settings.invertedMotors & (1 << event.motor));
      const wasTouching = this.wiring.isTouching;
      const position = this.wiring.step(event.motor, event.direction < 0 !== isInverted);
      if (this.wiring.isTouching !== wasTouching) this.#motion.noteProbeChange(event.slot);
      this.onStep?.(event.time, event.motor, position);
    }
  }

  #reportOutput(time: number): void {
    if (this.toolOutput === this.#reportedOutput) return;
    this.#reportedOutput = this.toolOutput;
    this.onPower?.(time, this.toolOutput);
  }

  #tick(): void {
    const [host, { tick }] = [this.#host, this.#motion.settings];
    if (host.silence < HOST_TIMEOUT) {
      host.unreported += tick;
      host.silence += tick;
      if (host.silence >= HOST_TIMEOUT) this.#motion.interrupt(CAUSE.hostLost);
    }
    this.#clock += tick;
    this.#motion.update(this.#clock * MICROSECOND, this.wiring.low);
  }

  #receive({ stamp, sequence, kind, payload }: LinkFrame): void {
    if (payload.length > this.#capabilities.maxPayload) return;
    const host = Object.assign(this.#host, { stamp, silence: 0, unreported: STATUS_PERIOD });
    if (kind === COMMAND.hello) {
      this.#motion.interrupt(CAUSE.hostLost);
      Object.assign(host, { expected: 0, owedIdentity: true, nextPage: 0 });
    } else if (kind !== COMMAND.poll && sequence === host.expected) {
      host.expected = (sequence + 1) & 0xff;
      this.#motion.execute(kind, payload);
    }
  }

  #reply(): void {
    const host = this.#host;
    if (this.#outgoing.nextMessageAt < Infinity) return;
    const send = (kind: number, payload: Uint8Array): void =>
      this.#outgoing.send(this.now, encodeFrame({ stamp: host.stamp, sequence: host.expected, kind, payload }));
    if (host.owedIdentity) {
      send(REPLY.identity, pack(IDENTITY, this.#capabilities));
      host.owedIdentity = false;
    } else if (host.nextPage < this.#memory.storage.length) {
      const page = host.nextPage++;
      send(REPLY.page, pack(this.#payloads.store, { page, bytes: this.#memory.storage[page] }));
    } else if (host.unreported >= STATUS_PERIOD) {
      send(REPLY.status, pack(this.#payloads.status, this.#motion.status));
      host.unreported = 0;
    }
  }
}

/** What the board knows of its host. */
interface HostState {
  stamp: number;
  expected: number;
  /** µs since the host was heard, and since it was sent a status. */
  silence: number;
  unreported: number;
  owedIdentity: boolean;
  /** The pages of the storage follow the identity. */
  nextPage: number;
}

function freshHost(): HostState {
  return {
    stamp: 0,
    expected: 0,
    silence: HOST_TIMEOUT,
    unreported: STATUS_PERIOD,
    owedIdentity: false,
    nextPage: Infinity,
  };
}
