import { stepsAt } from '../../machine/kinematics.js';
import type { Retimed } from '../../runtime/retime.js';
import { SlidingWindow } from '../../runtime/sliding-window.js';
import { Stages } from '../../runtime/stages.js';
import { resample } from './resample.js';
import type { PlannedSample } from './samples.js';
import type { Session } from './session.js';
import { edgesOf, laserSpans, type PowerSpan } from './tick-power.js';
import type { BoardCapabilities } from './wire/capabilities.js';
import { FRAME_OVERHEAD } from './wire/frames.js';
import { BAUD, STEP } from './wire/messages.js';
import { encodeRecord, type Tick, tickAtRest } from './wire/records.js';

/** A tick as it is sent, with what is needed to report on it and to write on from it. */
export interface EncodedTick extends Tick {
  /** At its end, in 65,536ths of a step. A step's own place is half way through its count. */
  readonly position: readonly number[];
  /** The duty at its end. */
  readonly power: number;
  readonly record: readonly number[];
  /** The size of all records up to and with this one. */
  readonly bytes: number;
  /** The bytes by which the records have lately been ahead of what the link carries. */
  readonly backlog: number;
  readonly source: Retimed<PlannedSample>;
  readonly isLast: boolean;
}

const countOf = (steps: number): number => Math.floor((steps + 0.5) * STEP);

/** The share of the link that records may fill for long. The rest refills the queue and repeats lost frames. */
const LINK_SHARE = 0.9;
/** In bytes. Up to the first, a tick may have all the edges that the board takes; at the second, only one. */
const [FREE_BACKLOG, MOST_BACKLOG] = [200, 300];

/** One motion as the firmware's ticks. Tick 0 is where it starts; the later ones can be taken back and written anew. */
export class TickEncoder {
  readonly stages: Stages<PlannedSample>;
  readonly ticks = new SlidingWindow<EncodedTick>();
  readonly #board: BoardCapabilities;
  /** The number of setpoints in one of the board's ticks. */
  readonly #stride: number;
  readonly #isLaser: boolean;
  readonly #bytesPerTick: number;

  /** The motors stand on the steps of the session's status, and `start` says where within each. */
  constructor({ machine, identity: { board }, status, tick }: Session, start: PlannedSample) {
    this.#board = board;
    this.#stride = tick / machine.period;
    this.#isLaser = machine.tool.kind === 'laser';
    this.#bytesPerTick = (LINK_SHARE * (BAUD / 10) * tick * board.maxPayload) / (board.maxPayload + FRAME_OVERHEAD);
    this.stages = new Stages(machine, start);
    const wanted = stepsAt(machine, start.position);
    const position = status.position.map((steps, motor) =>
      Math.max(steps * STEP, Math.min(countOf(wanted[motor] ?? steps), (steps + 1) * STEP - 1)),
    );
    const source = { position: start.position, planned: start, phase: 0, rate: 1 };
    const rest = { ...tickAtRest(board, status.relays), change: undefined, power: status.power };
    this.ticks.push({ ...rest, position, record: [], bytes: 0, backlog: 0, source, isLast: false });
  }

  /** Writes one more tick. False if the motion is over, or not yet known that far. */
  extend(): boolean {
    const [tick, before] = [this.ticks.length, this.ticks.last];
    if (before.isLast || !this.stages.advanceTo(this.#lastSetpointFor(tick))) return false;
    const source = this.stages.at(Math.ceil((tick - 0.5) * this.#stride));
    // The board may have more motors than the machine.
    const position = before.position.map((count, motor) =>
      motor < source.steps.length
        ? countOf(resample((index) => this.stages.at(index).steps[motor], tick, this.#stride))
        : count,
    );
    const velocity = position.map((value, axis) => value - before.position[axis]);
    const change = velocity.map((value, axis) => value - before.velocity[axis]);
    const edges = edgesOf(this.#powerIn(tick, source), before.power, this.#board, this.#mostEdges(before.backlog));
    const [power, { relays }] = [edges.at(-1)?.power ?? before.power, source.planned];
    const record = encodeRecord(this.#board, before, { velocity, change, edges, relays });
    const isLast = velocity.every((value) => value === 0) && this.stages.isOver(Math.floor((tick - 1) * this.#stride));
    const bytes = before.bytes + record.length;
    const backlog = Math.max(0, Math.min(before.backlog + record.length - this.#bytesPerTick, MOST_BACKLOG));
    this.ticks.push({ position, velocity, change, edges, power, relays, record, bytes, backlog, source, isLast });
    return true;
  }

  /** Drops all after `tick`, and from there heads for another rate. */
  changeRate(rate: number, tick: number): void {
    const kept = this.ticks.at(tick);
    this.ticks.cutTo(tick);
    this.ticks.push({ ...kept, change: undefined });
    this.stages.changeRate(rate, this.#lastSetpointFor(tick));
  }

  forgetBefore(tick: number): void {
    this.ticks.forgetBefore(tick);
    this.stages.forgetBefore(Math.floor((tick - 1) * this.#stride));
  }

  #powerIn(tick: number, { planned: { power, feed }, rate }: Retimed<PlannedSample>): PowerSpan[] {
    // A spindle that is told to turn gets some duty, however little.
    if (!this.#isLaser) return [{ length: 1, duty: power > 0 ? Math.max(1 / this.#board.fullPower, power) : 0 }];
    const phaseAfter = (ticks: number): number => this.stages.phaseAt(ticks * this.#stride);
    return laserSpans(this.stages, [phaseAfter(tick - 1), phaseAfter(tick)], feed, rate);
  }

  /** Limits the power changes in a tick. An override can push pixels past the link's rate, and they are then averaged. */
  #mostEdges(backlog: number): number {
    const share = Math.min(1, (MOST_BACKLOG - backlog) / (MOST_BACKLOG - FREE_BACKLOG));
    return Math.max(1, Math.ceil(share * this.#board.maxEdges));
  }

  #lastSetpointFor(tick: number): number {
    return Math.floor((tick + 1) * this.#stride) + 1;
  }
}
