import type { Machine } from '../machine/machine.js';
import { boardFor } from './boards.js';
import { serveBoard } from './serve.js';

export interface SimulatorOptions {
  /** The machine Z in mm at which a probe touches. Without it, it never does. */
  readonly plate?: number;
  /** By how many mm that plate is warped: it rises by this from machine X 0, Y 0 to X 40, Y 30. */
  readonly warp?: number;
}

export interface Simulator {
  /** `tcp://127.0.0.1:port`, for `connect`. */
  readonly address: string;
  close(): Promise<void>;
}

/** Serves a model of the profile's controller in real time, on a free loopback port. */
export async function startSimulator(machine: Machine, { plate, warp }: SimulatorOptions = {}): Promise<Simulator> {
  const { address, close } = await serveBoard(boardFor(machine, { plate, warp }), { link: false });
  return { address, close };
}
