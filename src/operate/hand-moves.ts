// The single moves of which going to a place, probing and measuring a tool are made.
import type { Controller, Coordinates, ProbeMove } from '../controllers/controller.js';
import { MachineFault } from '../controllers/transport.js';
import type { Setup } from '../job/job.js';
import { stepsAt } from '../machine/kinematics.js';
import { AXIS_NAMES, type Machine, ROTARY_AXIS } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { distance, minus, type Vec3 } from '../math/vector.js';
import { type Place, placeOf, pointOf, zeroPlaceOf } from './axes.js';
import { demand, jogTo, speedAlong, targetOf } from './by-hand.js';
import { idleSetup } from './idle-setup.js';
import { CAUTIOUS_SHARE, Clearance, checkCrossing, doubtOfAngle, type JobHeights } from './join/clearance.js';

export interface HandContext {
  readonly machine: Machine;
  /** The top of the Z travel, if the machine has been homed. */
  readonly top?: number;
  readonly isUnhomed?: boolean;
  /** Of the job that is paused, or was stopped on this work. */
  readonly job?: JobHeights;
  readonly signal?: AbortSignal;
}

export interface GoToOptions {
  /** Whether the place is in machine coordinates. Otherwise it is in work coordinates. */
  readonly onMachine?: boolean;
  /** Across, in mm/s. Half of what the axes allow, unless given. */
  readonly feed?: number;
  readonly signal?: AbortSignal;
}

export function withAxis(point: Vec3, axis: number, value: number): Vec3 {
  return pointOf(point.with(axis, value));
}

/** Moves with the tool off, in machine coordinates. Each move starts where the last one ended, or is a fault. */
export class HandMoves {
  position: Vec3;
  readonly machine: Machine;

  private constructor(
    readonly controller: Controller,
    readonly context: HandContext,
    /** As it was before the first move. */
    readonly setup: Setup,
  ) {
    this.position = setup.position;
    this.machine = context.machine;
  }

  static async begin(controller: Controller, context: HandContext): Promise<HandMoves> {
    return new HandMoves(controller, context, await idleSetup(controller));
  }

  /** The machine Z up to which work of unknown shape is taken to reach. On a rotary axis, its zero may be its centre. */
  get workTop(): number {
    return this.controller.status.workOffset[2] + ((this.machine.rotary ?? this.machine.rotaryOnY)?.radius ?? 0);
  }

  /** The height at which to cross work that reaches up to this machine Z. */
  clearanceOver(workTop = this.workTop): number {
    const workZero: Vec3 = [0, 0, workTop];
    const jobClearance = this.context.job?.clearance ?? -Infinity;
    const setup = { ...this.setup, position: this.position };
    return Math.max(jobClearance, new Clearance({ ...this.context, setup, workZero, firstOffsets: [] }).height());
  }

  /** `value`, or the end of an axis's travel if that comes first. */
  withinTravel(axis: number, value: number): number {
    return targetOf('move', this.machine, this.position, { [AXIS_NAMES[axis]]: value }, { clip: true })[axis];
  }

  /** At half of the axes' speed, unless `feed` is given. */
  async move(to: Place, feed?: number): Promise<void> {
    if (!this.isAt(to))
      await this.#step(() => jogTo(this.controller, this.machine, to, { feed, signal: this.context.signal }));
  }

  moveAlong(axis: number, to: number, feed?: number): Promise<void> {
    return this.move(withAxis(this.position, axis, this.withinTravel(axis, to)), feed);
  }

  /** The least machine Z at which the tool that Z was zeroed with is known to clear the work. */
  get leastHeight(): number {
    const { job, top } = this.context;
    const zero = this.controller.status.workOffset[2];
    if (top === undefined) return Math.max(this.clearanceOver(), this.workTop + this.machine.tool.safeHeight);
    // A zero that has never been set says nothing of the work.
    return job?.least ?? (zero === 0 ? -Infinity : zero);
  }

  /** Lifts to the clearance height, goes to a place and turns A there. It is refused if the lift ends below `least`. */
  async cross(what: string, [x, y, , ...angle]: Place, { clearance, least }: JobHeights, feed?: number): Promise<void> {
    if (!this.isAt([x, y, this.position[2], ...angle]))
      checkCrossing(what, undefined, { clearance: this.withinTravel(2, clearance), least }, this.machine);
    await this.moveAlong(2, clearance);
    await this.move([x, y, this.position[2]], feed);
    await this.move([...this.position, ...angle], feed);
  }

  /** Gives the place at which the probe's contact changed, if it did. The machine rests a little beyond it. */
  async probe({ to, feed, isAway }: ProbeMove): Promise<Vec3 | undefined> {
    if (this.isAt(to)) return undefined;
    const move = { to, feed: Math.min(feed, speedAlong(this.machine, minus(to, this.position))), isAway };
    return this.#step(() => this.controller.probe(move, this.context.signal));
  }

  /** Comes down where nothing should be, with the probe watching. `advice` is for a touch. */
  async descendWatching(z: number, feed: number, advice: string): Promise<void> {
    const touch = await this.probe({ to: withAxis(this.position, 2, z), feed });
    if (!touch) return;
    await this.moveAlong(2, touch[2] + 1);
    throw new MachineFault(`The probe touched on its way down, at machine Z ${touch[2].toFixed(3)}. ${advice}`);
  }

  /** To be called before an offset is changed on the strength of these moves. */
  async confirmPosition(): Promise<void> {
    await idleSetup(this.controller);
    this.#checkUnmoved();
  }

  /** Whether a place is less than a step away. */
  isAt(place: Place): boolean {
    const here = [...this.position, this.controller.status.rotary?.position ?? 0];
    return stepsAt(
      this.machine,
      place.map((at, axis) => at - here[axis]),
    ).every((steps) => Math.abs(steps) < 0.5);
  }

  async #step<T>(move: () => Promise<T>): Promise<T> {
    this.#checkUnmoved();
    const result = await move();
    this.position = this.controller.status.position;
    // A jog that is aborted only brakes.
    this.context.signal?.throwIfAborted();
    return result;
  }

  #checkUnmoved(): void {
    this.context.signal?.throwIfAborted();
    if (distance(this.controller.status.position, this.position) <= this.machine.tolerance) return;
    const text = "The controller's position changed between two moves. Home it, or set the work zero again.";
    throw new MachineFault(text, { positionLost: true });
  }
}

/** Lifts, crosses, and comes down only if the place has a Z. Below the safe height it comes down slowly. */
export async function goTo(moves: HandMoves, place: Coordinates, { onMachine, feed }: GoToOptions): Promise<void> {
  demand('goto', 'feed', feed, 'positive');
  const { machine, position, controller } = moves;
  const zero = zeroPlaceOf(controller.status);
  const to = targetOf('goto', machine, placeOf(moves.setup), place, { base: onMachine ? undefined : zero });
  if (moves.context.job?.indexes && !moves.isAt([...position, ...to.slice(3)])) {
    const cause = 'the unfinished job only indexes this work, which may not clear the tool here as it turns.';
    throw new Refusal('goto', undefined, `${cause} Go to where it is clear, and turn A with \`jog\`.`);
  }
  const safeHeight = moves.workTop + machine.tool.safeHeight;
  if (!moves.isAt(to.with(2, position[2]))) {
    const doubt = doubtOfAngle(moves.context.job, to[ROTARY_AXIS] - zero[ROTARY_AXIS], moves.context);
    if (doubt) throw new Refusal('goto', undefined, `${doubt}.`);
    const clearance = Math.max(moves.clearanceOver(), to[2]);
    await moves.cross('goto', to, { clearance, least: moves.leastHeight }, feed);
  }
  if (place.z === undefined) return;
  const safe = Math.min(moves.position[2], safeHeight);
  await moves.moveAlong(2, Math.max(to[2], safe));
  await moves.moveAlong(2, to[2], CAUTIOUS_SHARE * machine.axes[2].maxVelocity);
}
