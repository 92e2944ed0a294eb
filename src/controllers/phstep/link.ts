import { MachineFault, type Transport } from '../transport.js';
import { type BoardCapabilities, NEWEST_VERSION, readIdentity } from './wire/capabilities.js';
import { encodeFrame, FrameReader, type LinkFrame } from './wire/frames.js';
import { unpack } from './wire/layout.js';
import { type BoardStatus, COMMAND, type Payloads, payloadsOf, REPLY } from './wire/messages.js';

/** Frames on their way at once. More would keep a slow link busier, but each loss wastes them all. */
const WINDOW = 4;
/** Seconds. The link's times are counted in these intervals, so a host that stalls does not blame the board. */
const TIMER_INTERVAL = 0.02;
const KEEP_ALIVE_INTERVALS = 5;
const SILENT_INTERVALS = 100;
/** A boot loader may come first. */
const HELLO_INTERVALS = 300;
const ANSWER_SECONDS = 0.3;

const NOTHING = new Uint8Array();
/** Always the same bytes, of which none is a command to Grbl. */
export const HELLO = encodeFrame({ stamp: 0, sequence: 0, kind: COMMAND.hello, payload: NOTHING });

interface Command extends Omit<LinkFrame, 'stamp'> {
  /** The stamp of its latest transmission, or undefined while it waits to be sent. */
  stamp?: number;
}

/** A board's answer to `hello`. */
export interface BoardIdentity {
  readonly board: BoardCapabilities;
  readonly payloads: Payloads;
  /** The pages that the host keeps in the board's EEPROM. */
  readonly storage: (readonly number[])[];
}

export interface LinkListener {
  onStatus(status: BoardStatus): void;
  onLost(fault: MachineFault): void;
}

/**
 * Delivers each command once and in order. A status that has heard a later transmission but still expects a command
 * proves that command lost, so nothing is sent again on a guess. When statuses stay away, a poll asks for one.
 */
export class Link {
  readonly #transport: Transport;
  readonly #listener: LinkListener;
  readonly #reader = new FrameReader();
  readonly #unconfirmed: Command[] = [];
  #sequence = 0;
  #stamp = 0;
  #heard = 0;
  #intervalsSinceSent = 0;
  #intervalsSinceHeard = 0;
  #cancelTimer = (): void => {};
  #handshake?: { resolve(identity: BoardIdentity): void; reject(fault: MachineFault): void; text: string };
  #identity?: BoardIdentity;
  #closed = false;

  constructor(transport: Transport, listener: LinkListener) {
    this.#transport = transport;
    this.#listener = listener;
  }

  /** Whether the latest status has seen every command. */
  get isCaughtUp(): boolean {
    return this.#unconfirmed.length === 0;
  }

  get hasRoom(): boolean {
    return this.#unconfirmed.length < WINDOW;
  }

  open(): Promise<BoardIdentity> {
    return new Promise((resolve, reject) => {
      this.#handshake = { resolve, reject, text: '' };
      this.#transport.listen(
        (bytes) => this.#receive(bytes),
        (cause) => this.fail(`the link is gone (${cause}). Check the cable, and connect again.`),
      );
      this.#onTimer();
    });
  }

  send(kind: number, payload: Uint8Array = NOTHING): void {
    this.#unconfirmed.push({ kind, payload, sequence: this.#sequence++ });
    this.#transmit();
  }

  close(): void {
    this.#closed = true;
    this.#cancelTimer();
  }

  #write(frame: Omit<LinkFrame, 'stamp'>): number {
    this.#intervalsSinceSent = 0;
    if (!this.#closed) this.#transport.write(encodeFrame({ ...frame, stamp: ++this.#stamp }));
    return this.#stamp;
  }

  #transmit(): void {
    for (const command of this.#unconfirmed) {
      if (this.#stamp - this.#heard >= WINDOW) return;
      command.stamp ??= this.#write(command);
    }
  }

  #onTimer(): void {
    this.#cancelTimer = this.#transport.after(TIMER_INTERVAL, () => this.#onTimer());
    const silence = this.#intervalsSinceHeard++;
    if (this.#handshake) {
      if (silence >= HELLO_INTERVALS) this.fail(noAnswerReason(this.#handshake.text));
      else if (silence % KEEP_ALIVE_INTERVALS === 0) this.#transport.write(HELLO);
    } else if (silence >= SILENT_INTERVALS) {
      // A board that still hears stops at a hello.
      this.#transport.write(HELLO);
      this.fail('the board has stopped answering. Check the cable and the power, and connect again.');
    } else if (++this.#intervalsSinceSent > (this.#stamp > this.#heard ? 1 : KEEP_ALIVE_INTERVALS)) {
      this.#write({ kind: COMMAND.poll, sequence: 0, payload: NOTHING });
    }
  }

  #receive(bytes: Uint8Array): void {
    if (this.#handshake) this.#handshake.text = (this.#handshake.text + String.fromCharCode(...bytes)).slice(-1000);
    for (const frame of this.#reader.read(bytes)) {
      if (this.#closed) return;
      if (this.#handshake) this.#takeHandshake(frame);
      else if (frame.kind === REPLY.status) this.#takeStatus(frame);
    }
  }

  /** Gathers the identity and the pages of the storage, from the answers to as many hellos as it takes. */
  #takeHandshake({ kind, payload }: LinkFrame): void {
    if (kind === REPLY.identity && !this.#identity) {
      const { board, storage } = readIdentity(payload) ?? {};
      if (board) this.#identity = { board, payloads: payloadsOf(board), storage: storage ? [storage] : [] };
      else this.fail(unknownVersion(payload[0]));
    }
    if (!this.#identity) return;
    const { board, payloads, storage } = this.#identity;
    const stored = kind === REPLY.page && unpack(payloads.store, payload);
    if (stored) storage[stored.page] = stored.bytes;
    if (storage.filter(Boolean).length < board.storagePages) return;
    this.#handshake?.resolve(this.#identity);
    this.#handshake = undefined;
    this.#intervalsSinceHeard = 0;
  }

  #takeStatus(frame: LinkFrame): void {
    const layout = this.#identity?.payloads.status;
    const status = layout && unpack(layout, frame.payload.subarray(0, layout.size));
    if (!status) return;
    this.#confirm(frame);
    this.#listener.onStatus(status);
  }

  #confirm({ stamp, sequence }: LinkFrame): void {
    const heard = this.#heard + ((stamp - this.#heard) & 0xff);
    const confirmed = (sequence - (this.#unconfirmed[0]?.sequence ?? this.#sequence)) & 0xff;
    // Counters ahead of what was sent come from a board that has restarted, and confirm nothing.
    if (heard > this.#stamp || confirmed > this.#unconfirmed.length) return;
    if (heard > this.#heard) this.#intervalsSinceHeard = 0;
    this.#heard = heard;
    this.#unconfirmed.splice(0, confirmed);
    if ((this.#unconfirmed[0]?.stamp ?? Infinity) <= heard) {
      for (const command of this.#unconfirmed) command.stamp = undefined;
    }
    this.#transmit();
  }

  fail(reason: string): void {
    if (this.#closed) return;
    this.close();
    const fault = new MachineFault(`${this.#transport.name}: ${reason}`);
    if (this.#handshake) this.#handshake.reject(fault);
    else this.#listener.onLost(fault);
  }
}

/** For when a board did not answer as Grbl: throws if it runs phstep's firmware. This takes over the link. */
export async function refusePhstep(transport: Transport): Promise<void> {
  const reader = new FrameReader();
  let frames = 0;
  transport.listen(
    (bytes) => {
      frames += [...reader.read(bytes)].length;
    },
    () => {},
  );
  transport.write(HELLO);
  await new Promise<void>((done) => transport.after(ANSWER_SECONDS, done));
  if (frames === 0) return;
  throw new MachineFault(
    `${transport.name} runs phstep's own firmware, which stores no settings. Each command needs --machine and a ` +
      'profile with controller = "phstep": the one that phstep flash wrote, or your own (see docs/firmware.md).',
  );
}

const unknownVersion = (version: number): string =>
  `its firmware speaks protocol ${version}, and this phstep speaks 1 to ${NEWEST_VERSION}. Run phstep flash.`;

function noAnswerReason(text: string): string {
  return /grbl/i.test(text)
    ? 'this board runs Grbl. Set controller = "grbl" in the profile, or put phstep\'s firmware on it with phstep flash.'
    : "phstep's firmware does not answer. Check the port, or put the firmware on the board with phstep flash.";
}
