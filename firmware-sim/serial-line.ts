/** A start bit, eight data bits and a stop bit. */
const BITS_PER_BYTE = 10;

/** One direction of a serial link. Bytes come out in order, each a byte's time after the one before. */
export class SerialLine {
  /** When the next byte arrives; Infinity while the line is quiet. */
  nextByteAt = Infinity;
  readonly #byteTime: number;
  readonly #messages: Uint8Array[] = [];
  #taken = 0;

  constructor(baud: number) {
    this.#byteTime = BITS_PER_BYTE / baud;
  }

  /** When the last byte of the oldest message arrives. */
  get nextMessageAt(): number {
    if (this.#messages.length === 0) return Infinity;
    return this.nextByteAt + (this.#messages[0].length - this.#taken - 1) * this.#byteTime;
  }

  send(now: number, message: Uint8Array): void {
    if (message.length === 0) return;
    if (this.#messages.push(message) === 1) this.nextByteAt = now + this.#byteTime;
  }

  takeByte(): number {
    const byte = this.#messages[0][this.#taken];
    this.#pass(1);
    return byte;
  }

  takeMessage(): Uint8Array {
    const rest = this.#messages[0].subarray(this.#taken);
    this.#pass(rest.length);
    return rest;
  }

  #pass(count: number): void {
    this.#taken += count;
    if (this.#taken === this.#messages[0].length) {
      this.#messages.shift();
      this.#taken = 0;
    }
    this.nextByteAt = this.#messages.length ? this.nextByteAt + count * this.#byteTime : Infinity;
  }
}
