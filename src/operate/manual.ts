// The manual operations that must allow for a paused or stopped job, and for what is in doubt about the machine.
import type { Coordinates } from '../controllers/controller.js';
import { liftsByZ } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { ALL_AXES, axesNamedIn, axisNames, coordinatesOn, NAMES, zeroPlaceOf, zerosIn } from './axes.js';
import { demandCoordinates } from './by-hand.js';
import { type Connection, limitsInForce } from './connection.js';
import { type GoToOptions, goTo, HandMoves } from './hand-moves.js';
import { idleSetup } from './idle-setup.js';
import { checkLengthLine, checkPlainZero, checkSharedZero, doubtOfOffset, inControllerTerms } from './join/job-zero.js';
import { doubtsOf } from './known.js';
import { runMacro } from './macro.js';
import { onMap } from './map-zero.js';
import type { ProbeCycle } from './probing/cycles.js';
import { checkMeasured } from './probing/tool-sensor.js';
import { heightsOfStop } from './run/resume-point.js';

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
      : heightsOfStop(await reference.points(), { setup: await idleSetup(controller), ...travel });
    return work(await HandMoves.begin(controller, { machine, ...travel, job, signal }));
  });
}

export async function send(connection: Connection, line: string, signal?: AbortSignal): Promise<string[]> {
  const { controller, state } = connection;
  const { pause } = state;
  const words = line.replace(/\s|\(.*?\)|;.*/g, '').toUpperCase();
  const axes = ALL_AXES.filter((axis) => words.includes(axisNames([axis])));
  const zeroes = /^(?!\$).*(L20|G92)(?![\d.])/.test(words);
  const setsZ = /^(?!\$).*(L0*2|G0*92)(?![\d.])/.test(words) && axes.includes(2);
  if (setsZ || /^(?!\$).*G0*(92\.|43|49)/.test(words)) {
    const now = { machine: connection.machine, setup: await controller.setup() };
    await checkMeasured(JSON.stringify(line), now, connection.reference);
  }
  if (pause) {
    await checkLengthLine(line, pause.job);
    const job = zeroes || /L2|G43/.test(words) ? await pause.job() : undefined;
    if (zeroes || job?.heightMap) checkPlainZero(JSON.stringify(line), job, axes, await controller.setup());
    pause.hasSent = true;
  }
  const answer = await controller.send(line, signal);
  if (zeroes) {
    const offset = Number(/P(\d+)/.exec(words)?.[1] ?? 0) - 1;
    await connection.reference.tieToPresent(
      zerosIn(offset < 0 ? (await controller.setup()).activeOffset : offset, axes),
    );
  }
  const homing = /^\$H([XYZA]*)$/.exec(words);
  if (homing) await noteHoming(connection, homing[1] === '');
  return answer;
}

/** Homing moves the machine's coordinates, and with them each zero that was set before it. */
export async function noteHoming({ controller, reference, onMessage }: Connection, isWhole: boolean): Promise<void> {
  const lost = axisNames(await reference.homed((await controller.setup()).activeOffset, isWhole));
  const cause = 'it was set while the machine was not homed, or the axis may have no switch';
  if (lost && isWhole) onMessage(`Homing has not restored the work zero of ${lost}: ${cause}. Set it again.`);
}

export async function zero(connection: Connection, work: Coordinates): Promise<void> {
  demandCoordinates('zero', work, { controller: connection.controller.status });
  await setZero(connection, await forJob(connection, 'zero', work));
}

/** The zero is set last and on all axes at once, so a cycle that fails leaves it as it was. */
export function zeroBy<T>(connection: Connection, { axes, run }: ProbeCycle<T>, signal?: AbortSignal): Promise<T> {
  return byMoves(connection, signal, async (moves) => {
    const origin = coordinatesOn(axes, () => 0);
    const shift = await forJob(connection, 'probe', origin);
    const { zero, result } = await run(moves);
    await moves.confirmPosition();
    const of = (coordinates: Coordinates, axis: number): number => coordinates[NAMES[axis]] ?? 0;
    await setZero(
      connection,
      coordinatesOn(axes, (axis) => of(shift, axis) + moves.position[axis] - of(zero, axis)),
    );
    return result;
  });
}

async function setZero({ controller, reference, state, onMessage }: Connection, work: Coordinates): Promise<void> {
  await controller.zero(work);
  await reference.referenced((await controller.setup()).activeOffset, axesNamedIn(work));
  const job = work.z !== undefined && (await state.pause?.job());
  if (job) for (const doubt of job.doubts) onMessage(`warning: ${doubt}.`);
}

/** Refuses a place whose coordinates may not mean where the tool's tip would be. */
export function goToPlace(connection: Connection, place: Coordinates, options: GoToOptions): Promise<void> {
  const { controller, reference, state } = connection;
  return byMoves(connection, options.signal, async (moves) => {
    demandCoordinates('goto', place, { controller: controller.status, profile: moves.machine });
    const named = axesNamedIn(place);
    // Unless the machine is homed, the clearance height counts from the work zero.
    const lift = moves.context.top === undefined && liftsByZ(moves.machine.tool) ? [2] : [];
    const [work, machine] = options.onMachine ? [lift, named] : [[...named, ...lift], []];
    const zeros = zerosIn(moves.setup.activeOffset, work);
    const paused = options.onMachine || place.z === undefined ? undefined : await state.pause?.job();
    const doubt = (await doubtsOf(moves, reference))({ zeros, machine }) ?? doubtOfOffset(paused, zeros);
    if (doubt) throw new Refusal('goto', undefined, doubt);
    checkSharedZero('goto', paused, controller.status.workOffset, 'Leave Z out, and jog down.');
    await goTo(moves, place, options);
  });
}

export function macro(connection: Connection, name: string, signal?: AbortSignal): Promise<void> {
  const { controller, state } = connection;
  return byMoves(connection, signal, async (moves) => {
    const paused = await state.pause?.job();
    checkSharedZero(name, paused, controller.status.workOffset, 'Use `jog`, `zero` or `probe`.');
    await runMacro(connection, moves, name, paused);
  });
}

/** In a pause, a zero is meant for the job, whose own may lie elsewhere than the controller's. */
async function forJob(connection: Connection, what: string, work: Coordinates): Promise<Coordinates> {
  const job = await connection.state.pause?.job();
  const own = job ? inControllerTerms(what, work, job, zeroPlaceOf(connection.controller.status)) : work;
  if (NAMES.some((name) => Math.abs((own[name] ?? 0) - (work[name] ?? 0)) > 1e-3)) {
    connection.onMessage(
      "This is the job's own zero. The position shown lacks the G92 or the tool length that the job adds.",
    );
  }
  return job ? onMap(connection, what, own, job) : own;
}
