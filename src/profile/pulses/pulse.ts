/** A step: its time in seconds, its motor, and that motor's new position in steps from the start. Times never fall. */
export type Pulse = readonly [time: number, axis: number, position: number];
