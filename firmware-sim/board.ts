/** A controller board modelled behind its serial port. Its time moves only when `advance` is called. */
export interface Board {
  /** Seconds since power-on. */
  readonly now: number;
  /** Puts bytes on the wire at the present time. They arrive at the baud rate. */
  write(bytes: Uint8Array): void;
  /** Runs until the time `until`, or until the board has sent something, and returns what it sent. */
  advance(until: number): Uint8Array;
  /** Called for each step pulse, with the motor's new position in steps. */
  onStep?: (time: number, axis: number, position: number) => void;
  /** Where the motors really are, in steps from power-on, whatever the firmware believes. A rotary axis is fourth. */
  readonly steps: readonly number[];
  /** The tool's output, from 0 (off) to 1 (full). */
  readonly toolOutput: number;
}
