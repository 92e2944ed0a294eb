/** A machine or link fault. The message says what happened and what to do next. */
export class MachineFault extends Error {
  override readonly name = 'MachineFault';
  /** Whether the motors may stand elsewhere than the controller believes, so that the machine must be homed again. */
  readonly positionLost: boolean;

  constructor(message: string, { positionLost = false } = {}) {
    super(message);
    this.positionLost = positionLost;
  }
}

/** A byte link to a controller, with the clock that it runs on: the wall's for a machine, a virtual one for a model. */
export interface Transport {
  /** The port or address, for messages. */
  readonly name: string;
  /** Whether opening the link may have restarted the board, so that a boot loader is listening. */
  readonly mayHaveRestarted?: boolean;
  /** Only on a serial port that was opened with DTR low. */
  raiseDtr?(): Promise<void>;
  write(bytes: Uint8Array): void;
  /** Sets the one listener for what arrives, and for the loss of the link. */
  listen(onData: (bytes: Uint8Array) => void, onLost: (cause: string) => void): void;
  /** Seconds on the link's clock. */
  now(): number;
  /** Calls back after that many seconds on the link's clock. Returns a function that cancels the call. */
  after(seconds: number, callback: () => void): () => void;
  /** Sends what is still queued, then lets go of the link. */
  close(): Promise<void>;
}
