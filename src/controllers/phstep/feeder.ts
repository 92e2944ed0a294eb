import type { BoardIdentity, Link } from './link.js';
import type { Session } from './session.js';
import type { EncodedTick, TickEncoder } from './tick-encoder.js';
import { pack } from './wire/layout.js';
import { type BeginOptions, type BoardStatus, COMMAND, STATE, STEP } from './wire/messages.js';

/** The inputs that end a motion, and those among them that end it by being inactive. */
export type Watch = Pick<BeginOptions, 'watched' | 'watchedInactive'>;

/** In seconds: how far ahead ticks are sent, and how much of the queue a change of rate leaves untouched. */
const [SEND_AHEAD, RETRACT_MARGIN] = [0.7, 0.1];
/** The past ticks that are kept, since the board reports a probe's touch some ticks after it happened. */
const HISTORY = 16;

/** The nearest count at or after `known` that agrees with a 16-bit one. */
const unwrap = (count: number, known: number): number => known + ((count - known) & 0xffff);

/**
 * Keeps the board's queue full of an encoder's ticks. The queue is deep, to ride out a busy host. So that a hold need not wait
 * for all of it, the end of the queue is taken back and written anew.
 */
export class Feeder {
  /** The rate to head for: 1 as planned, and 0 to hold. */
  wanted = 1;
  readonly #link: Link;
  readonly #encoder: TickEncoder;
  readonly #identity: BoardIdentity;
  /** `SEND_AHEAD` and `RETRACT_MARGIN` in ticks. */
  readonly #sendAhead: number;
  readonly #margin: number;
  #rate = 1;
  #rateSince = 0;
  #done = 0;
  #sent = 0;
  #bytesRead = 0;
  #begun = false;
  /** What the board has been asked, and must answer before anything else is sent. */
  #pending?: { readonly keep: number } | 'go';

  constructor({ link, identity, tick }: Session, encoder: TickEncoder, watch: Watch) {
    this.#link = link;
    this.#encoder = encoder;
    this.#identity = identity;
    this.#sendAhead = Math.round(SEND_AHEAD / tick);
    this.#margin = Math.round(RETRACT_MARGIN / tick);
    const fractions = encoder.ticks.at(0).position.map((count) => count - STEP * Math.floor(count / STEP));
    link.send(COMMAND.begin, pack(identity.payloads.begin, { fractions, ...watch }));
  }

  /** Whether the board's status now describes this motion, and no longer the previous one. */
  get hasBegun(): boolean {
    return this.#begun;
  }

  /** The tick that the motors are in. */
  get present(): EncodedTick {
    return this.#encoder.ticks.at(this.#done);
  }

  /** Whether the motors have come to rest in a hold, and nothing that has been sent will move them. */
  get isHeld(): boolean {
    return (
      this.#rate === 0 &&
      this.#done >= this.#rateSince &&
      this.present.source.rate === 0 &&
      !this.present.velocity.some(Boolean)
    );
  }

  get newest(): EncodedTick {
    return this.#encoder.ticks.at(this.#sent);
  }

  /** The step of each motor at the moment when a watched input ended the motion. */
  stepsAtTouch({ touchTick, touchSlot }: BoardStatus): number[] {
    const { position, velocity } = this.#encoder.ticks.at(unwrap(touchTick, Math.max(0, this.#done - HISTORY)));
    const toCome = 1 - touchSlot / this.#identity.board.slots;
    return position.map((count, motor) => Math.floor((count - toCome * velocity[motor]) / STEP));
  }

  update(status: BoardStatus): void {
    this.#begun ||= this.#link.isCaughtUp;
    if (!this.#begun) return;
    this.#done = unwrap(status.ticks, this.#done);
    this.#bytesRead = unwrap(status.bytesRead, this.#bytesRead);
    this.#encoder.forgetBefore(this.#done - HISTORY);
  }

  /** Sends whatever can be sent, given the latest status. */
  feed(status: BoardStatus): void {
    if (!this.#begun) return;
    if (this.#link.isCaughtUp) this.#takeAnswer(status);
    const isIdle = status.state === STATE.idle && !this.#pending;
    if (typeof this.#pending === 'object') return;
    if (this.wanted !== this.#rate) {
      const keep = this.#done + (isIdle ? 0 : this.#margin);
      if (keep < this.#sent) {
        this.#retract(keep);
        return;
      }
      this.#changeRate(this.#sent);
    }
    const isFull = this.#fill();
    if (isIdle && isFull && this.wanted > 0 && this.#sent > this.#done) {
      this.#pending = 'go';
      this.#link.send(COMMAND.go);
    }
  }

  #takeAnswer({ bytesWritten }: BoardStatus): void {
    const pending = this.#pending;
    this.#pending = undefined;
    // A retraction that came too late has changed nothing, and is tried again.
    if (typeof pending === 'object' && bytesWritten !== (this.newest.bytes & 0xffff)) this.#changeRate(pending.keep);
  }

  #retract(keep: number): void {
    if (!this.#link.isCaughtUp) return;
    const { bytes, velocity } = this.#encoder.ticks.at(keep);
    this.#pending = { keep };
    this.#link.send(
      COMMAND.retract,
      pack(this.#identity.payloads.retract, { bytes: this.newest.bytes - bytes, velocity }),
    );
  }

  #changeRate(tick: number): void {
    this.#sent = this.#rateSince = tick;
    this.#rate = this.wanted;
    this.#encoder.changeRate(this.#rate, tick);
  }

  /** True if the board has all that it can take, or all that there is. */
  #fill(): boolean {
    const { ticks } = this.#encoder;
    const { maxPayload, queueBytes } = this.#identity.board;
    while (this.#link.hasRoom && this.#sent < this.#done + this.#sendAhead) {
      const payload: number[] = [];
      let last = this.#sent;
      while (last + 1 < ticks.length || this.#encoder.extend()) {
        const { record } = ticks.at(last + 1);
        if (payload.length + record.length > maxPayload) break;
        payload.push(...record);
        last++;
      }
      if (last === this.#sent) return this.newest.isLast;
      if (ticks.at(last).bytes - this.#bytesRead > queueBytes) return true;
      this.#sent = last;
      this.#link.send(COMMAND.move, Uint8Array.from(payload));
    }
    return this.newest.isLast || this.#sent >= this.#done + this.#sendAhead;
  }
}
