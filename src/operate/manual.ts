// The manual operations that must allow for a paused or stopped job, and for what is in doubt about the machine.
import type { Coordinates } from '../controllers/controller.js';
import { AXIS_NAMES, liftsByZ } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { demandCoordinates } from './by-hand.js';
import { type Connection, limitsInForce } from './connection.js';
import { type GoToOptions, goTo, HandMoves } from './hand-moves.js';
import { idleSetup } from './idle-setup.js';
import { checkLengthLine, checkSharedZero, inControllerTerms } from './join/job-zero.js';
import { type Doubts, doubtAbout } from './known.js';
import { runMacro } from './macro.js';
import { onMap, watchingZero } from './map-zero.js';
import type { ProbeCycle } from './probing/cycles.js';
import { awaitsMeasuring } from './probing/tool-sensor.js';
import { ALL_AXES } from './reference.js';

/** Does a manual operation of several moves. */
export function byMoves<T>(
  connection: Connection,
  signal: AbortSignal | undefined,
  work: (moves: HandMoves) => Promise<T>,
): Promise<T> {
  const { controller, reference, state } = connection;
  return state.byHand(async () => {
    const machine = await limitsInForce(connection);
    const travel = await reference.travelTop();
    const job = state.pause
      ? (await state.pause.job()).heights
      : await reference.heightsOfStop({ setup: await idleSetup(controller), ...travel });
    return work(await HandMoves.begin(controller, { machine, ...travel, job, signal }));
  });
}

export async function send(connection: Connection, line: string, signal?: AbortSignal): Promise<string[]> {
  const { controller, state } = connection;
  const { pause } = state;
  if (pause) {
    await checkLengthLine(line, pause.job);
    pause.hasSent = true;
  }
  return watchingZero(connection, () => controller.send(line, signal));
}

export async function zero(connection: Connection, work: Coordinates): Promise<void> {
  demandCoordinates('zero', work);
  await connection.controller.zero(await forJob(connection, 'zero', work));
  await connection.reference.referenced(ALL_AXES.filter((axis) => work[AXIS_NAMES[axis]] !== undefined));
}

/** The zero is set last and on all axes at once, so a cycle that fails leaves it as it was. */
export function zeroBy<T>(connection: Connection, { axes, run }: ProbeCycle<T>, signal?: AbortSignal): Promise<T> {
  const on = (value: (axis: number) => number): Coordinates =>
    Object.fromEntries(axes.map((axis) => [AXIS_NAMES[axis], value(axis)]));
  return byMoves(connection, signal, async (moves) => {
    const shift = await forJob(
      connection,
      'probe',
      on(() => 0),
    );
    const { zero, result } = await run(moves);
    await moves.confirmPosition();
    const of = (coordinates: Coordinates, axis: number): number => coordinates[AXIS_NAMES[axis]] ?? 0;
    await connection.controller.zero(on((axis) => of(shift, axis) + moves.position[axis] - of(zero, axis)));
    await connection.reference.referenced(axes);
    return result;
  });
}

/** Refuses a place whose coordinates may not mean where the tool's tip would be. */
export function goToPlace(connection: Connection, place: Coordinates, options: GoToOptions): Promise<void> {
  const { controller, state } = connection;
  return byMoves(connection, options.signal, async (moves) => {
    const named = ALL_AXES.filter((axis) => place[AXIS_NAMES[axis]] !== undefined);
    // Unless the machine is homed, the clearance height counts from the work zero.
    const lift = moves.context.top === undefined && liftsByZ(moves.machine.tool) ? [2] : [];
    const reliance = options.onMachine ? { work: lift, machine: named } : { work: [...named, ...lift], machine: [] };
    const doubt = doubtAbout(reliance, await doubtsOf(connection, moves));
    if (doubt) throw new Refusal('goto', undefined, doubt);
    if (!options.onMachine && place.z !== undefined)
      checkSharedZero('goto', await state.pause?.job(), controller.status.workOffset, 'Leave Z out, and jog down.');
    await goTo(moves, place, options);
  });
}

export function macro(connection: Connection, name: string, signal?: AbortSignal): Promise<void> {
  const { controller, state, motionOf } = connection;
  return byMoves(connection, signal, async (moves) => {
    checkSharedZero(name, await state.pause?.job(), controller.status.workOffset, 'Use `jog`, `zero` or `probe`.');
    await runMacro(moves, name, motionOf, await doubtsOf(connection, moves), connection);
  });
}

export async function doubtsOf({ reference, state }: Connection, moves: HandMoves): Promise<Doubts> {
  const lostAxes = state.pause ? reference.lostAxes : await reference.allLostAxes();
  return { ...moves.context, lostAxes, isUnmeasured: await awaitsMeasuring(moves, reference) };
}

/** In a pause, a zero is meant for the job, whose own may lie elsewhere than the controller's. */
async function forJob(connection: Connection, what: string, work: Coordinates): Promise<Coordinates> {
  const job = await connection.state.pause?.job();
  const own = job ? inControllerTerms(what, work, job, connection.controller.status.workOffset) : work;
  if (AXIS_NAMES.some((name) => Math.abs((own[name] ?? 0) - (work[name] ?? 0)) > 1e-3)) {
    connection.onMessage(
      "This is the job's own zero. The position shown lacks the G92 or the tool length that the job adds.",
    );
  }
  if (!job?.heightMap) return own;
  const levelled = onMap(what, own, job.heightMap, connection.controller.status);
  const height = ((levelled.z ?? 0) - (own.z ?? 0)).toFixed(3);
  connection.onMessage(`The height map has the surface at Z ${height} here, and the new zero allows for that.`);
  return levelled;
}
