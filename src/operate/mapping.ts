// The operations that make a height map, and that fit a new tool to one.
import { faultOfFinishedMap, type HeightMap } from '../job/height-map.js';
import type { Job } from '../job/job.js';
import { workZeroOf } from '../job/job.js';
import { Refusal } from '../machine/refusal.js';
import { zerosIn } from './axes.js';
import { type Connection, limitsInForce } from './connection.js';
import type { HandMoves } from './hand-moves.js';
import { idleSetup } from './idle-setup.js';
import { doubtsOf } from './known.js';
import { byMoves, zeroBy } from './manual.js';
import { noteMap } from './map-reminder.js';
import { checkMapPlace, heightUnderTool } from './map-zero.js';
import { faceCycle, type ProbeOptions } from './probing/cycles.js';
import { type GridOptions, gridFor, type MapOptions, probeMap } from './probing/height-map.js';

export type RezeroOptions = Omit<Partial<ProbeOptions>, 'toward' | 'diameter'>;

const refusal = (reason: string): Refusal => new Refusal('map', undefined, reason);

export function planMap(connection: Connection, job: Job, options: GridOptions): Promise<HeightMap> {
  return connection.state.byHand(async () =>
    gridFor(job, await limitsInForce(connection), await idleSetup(connection.controller), options),
  );
}

export function fillMap(connection: Connection, map: HeightMap, options: MapOptions): Promise<HeightMap> {
  return byMoves(connection, options.signal, async (moves) => {
    await checkKnown(connection, moves, [0, 1, 2]);
    const finished = await probeMap(moves, map, options);
    await noteMap(connection.reference, workZeroOf(moves.setup));
    return finished;
  });
}

export async function rezero(connection: Connection, map: HeightMap, options: RezeroOptions): Promise<HeightMap> {
  const fault = faultOfFinishedMap(map);
  if (fault) throw refusal(fault);
  const { axes, run } = faceCycle({ ...options, thickness: options.thickness ?? 0 });
  const runOnMap = async (moves: HandMoves) => {
    await checkKnown(connection, moves, [0, 1]);
    const [x, y, z] = workZeroOf(moves.setup);
    checkMapPlace('map', map, [x, y, z]);
    const height = heightUnderTool('map', map, moves.controller.status);
    const { zero } = await run(moves);
    return { zero: { z: (zero.z ?? z) - height }, result: undefined };
  };
  await zeroBy(connection, { axes, run: runOnMap }, options.signal);
  const [x, y, z] = connection.controller.status.workOffset.map((at) => Number(at.toFixed(4)));
  return { ...map, zero: [x, y, z] };
}

async function checkKnown(connection: Connection, moves: HandMoves, axes: readonly number[]): Promise<void> {
  if (connection.state.pause) throw refusal('a job is paused. In a pause, `probe` and `zero` allow for its map.');
  const doubt = (await doubtsOf(moves, connection.reference))({
    zeros: zerosIn(moves.setup.activeOffset, axes),
    machine: [],
  });
  if (doubt) throw refusal(doubt);
}
