import type { Board } from './board.js';

const NOTHING = new Uint8Array();

/** Any board, behind a wire that can be made to misbehave. A reply is what the board sends in one piece. */
export class FaultyWire implements Board {
  readonly #board: Board;
  readonly #arrived: Uint8Array[] = [];
  readonly #mishaps: { hits: (reply: Uint8Array) => boolean; spoil: (reply: Uint8Array) => Uint8Array }[] = [];
  #deaf = false;
  #mute = false;
  #pieceLength = (): number => Infinity;

  constructor(board: Board) {
    this.#board = board;
  }

  get now(): number {
    return this.#board.now;
  }

  get steps(): Board['steps'] {
    return this.#board.steps;
  }

  get toolOutput(): number {
    return this.#board.toolOutput;
  }

  get onStep(): Board['onStep'] {
    return this.#board.onStep;
  }

  set onStep(listener: Board['onStep']) {
    this.#board.onStep = listener;
  }

  /** Loses the next reply that `hits`. */
  loseReply(hits: (reply: Uint8Array) => boolean = () => true): void {
    this.#mishaps.push({ hits, spoil: () => NOTHING });
  }

  /** Flips the bits of `mask` in one byte of the next reply that `hits`. `place` runs from 0 up to 1 along it. */
  garbleReply(place = 0, mask = 0x55, hits: (reply: Uint8Array) => boolean = () => true): void {
    const spoil = (reply: Uint8Array): Uint8Array =>
      reply.map((byte, index) => (index === Math.floor(place * reply.length) ? byte ^ mask : byte));
    this.#mishaps.push({ hits, spoil });
  }

  /** Hands the host bytes that the board never sent, as a boot loader or a wrong baud rate does. */
  addNoise(bytes: Uint8Array): void {
    this.#arrived.push(bytes);
  }

  /** From now on replies arrive in pieces, each as long as `pieceLength` says. */
  splitReplies(pieceLength: () => number): void {
    this.#pieceLength = pieceLength;
  }

  /** The board still hears, but nothing more comes back. */
  silence(): void {
    this.#mute = true;
  }

  /** Nothing more passes either way. */
  cut(): void {
    this.#deaf = true;
    this.#mute = true;
  }

  write(bytes: Uint8Array): void {
    if (!this.#deaf) this.#board.write(bytes);
  }

  advance(until: number): Uint8Array {
    while (this.#arrived.length === 0) {
      const reply = this.#board.advance(until);
      if (reply.length === 0) return NOTHING;
      if (!this.#mute) this.#carry(reply);
    }
    const [first] = this.#arrived;
    const length = Math.max(1, this.#pieceLength());
    if (length < first.length) this.#arrived[0] = first.subarray(length);
    else this.#arrived.shift();
    return first.subarray(0, length);
  }

  #carry(reply: Uint8Array): void {
    const index = this.#mishaps.findIndex(({ hits }) => hits(reply));
    const carried = index < 0 ? reply : this.#mishaps.splice(index, 1)[0].spoil(reply);
    if (carried.length > 0) this.#arrived.push(carried);
  }
}
