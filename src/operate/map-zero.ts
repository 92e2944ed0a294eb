// A height map holds only under the work zero that it was probed with.
import type { Coordinates, Status } from '../controllers/controller.js';
import type { HeightMap } from '../job/height-map.js';
import type { Job } from '../job/job.js';
import { Refusal } from '../machine/refusal.js';
import { minus, type Vec3 } from '../math/vector.js';
import { heightUnderStart } from '../path/levelling/level-job.js';
import { Surface } from '../path/levelling/surface.js';
import { axisNames } from './axes.js';
import type { Connection } from './connection.js';
import { frameOfNextCut, type PausedJob } from './join/job-zero.js';

/** In mm. A controller that reports in inches rounds its offsets by half of this. */
const SAME_ZERO = 0.003;

/** The axes on which a machine position is not the zero that a map records. */
export const movedAxesOf = ({ zero }: Pick<HeightMap, 'zero'>, now: Vec3): number[] =>
  zero ? [0, 1, 2].filter((axis) => Math.abs(now[axis] - zero[axis]) > SAME_ZERO) : [];

/** Refuses a map whose X or Y zero is not the machine's. */
export function checkMapPlace(what: string, map: Pick<HeightMap, 'zero'>, now: Vec3): void {
  const moved = movedAxesOf(map, now).filter((axis) => axis !== 2);
  if (!map.zero || moved.length === 0) return;
  const placeOf = (zero: Vec3): string =>
    moved.map((axis) => `${axisNames([axis])} ${zero[axis].toFixed(3)}`).join('  ');
  const cause = `the height map counts from a work zero at machine ${placeOf(map.zero)}, and that is now at ${placeOf(now)}.`;
  throw new Refusal(what, undefined, `${cause} Put the zero back, or probe a new map.`);
}

/**
 * Refuses a job whose map was probed under another zero, and gives the warnings for the rest. `stopped` is the zero under
 * which the same job with the same map was last run, whose tool changes may have moved Z.
 */
export function checkMapZero(job: Job, now: Vec3, lostAxes: readonly number[], stopped?: Vec3): string[] {
  const { name, heightMap: map } = job;
  if (!map) {
    const warning = 'this job has a height map in its lines. It holds only for the work and the zero that were probed.';
    return job.isLevelled ? [warning] : [];
  }
  if (map.zero && lostAxes.length > 0) {
    const cause = 'the controller has restarted or lost its position, so the height map may not lie on the work.';
    throw new Refusal(
      name,
      undefined,
      `${cause} Home the machine, or zero ${axisNames(lostAxes)} and probe a new map.`,
    );
  }
  checkMapPlace(name, { zero: map.zero ?? stopped }, now);
  if (!map.zero) return ['the height map records no work zero. Check that it was probed under this one.'];
  const isMoved = (zero?: Vec3): boolean => !zero || movedAxesOf({ zero }, now).includes(2);
  if (!isMoved(map.zero) || !isMoved(stopped)) return [];
  const cause = `the Z zero has moved by ${(now[2] - map.zero[2]).toFixed(3)} mm since the height map was probed.`;
  throw new Refusal(
    name,
    undefined,
    `${cause} After a tool change, zero Z with \`phstep map --rezero\`. Else probe a new map.`,
  );
}

/** The height of a finished map below the tool. It is refused beside the map, where the work's height is not known. */
export function heightUnderTool(what: string, map: HeightMap, { position, workOffset }: Status): number {
  const [x, y] = minus(position, workOffset);
  // The machine stands on whole steps, which may lie a little outside.
  const covers = (at: number, [low, high]: HeightMap['x']): boolean => at >= low - 0.1 && at <= high + 0.1;
  if (covers(x, map.x) && covers(y, map.y)) return new Surface(map).heightAt(x, y);
  const area = `X ${map.x.join(' to ')}, Y ${map.y.join(' to ')}`;
  throw new Refusal(what, undefined, `Z must be zeroed on the work, within the height map: ${area}. Go there first.`);
}

/** In a pause of a levelled job, a height is given from the surface below the tool, and the map says where that is. */
export function onMap(
  { controller, onMessage }: Connection,
  what: string,
  work: Coordinates,
  job: PausedJob,
): Coordinates {
  const { heightMap: map, start } = job;
  if (!map) return work;
  if (work.x !== undefined || work.y !== undefined)
    throw new Refusal(what, undefined, 'a new X or Y zero would move the height map off the work. Zero only Z.');
  if (work.z === undefined) return work;
  const countsFromStart = frameOfNextCut(job)?.originAnchors[2].start === 1;
  const height =
    heightUnderTool(what, map, controller.status) - (countsFromStart ? heightUnderStart(new Surface(map), start) : 0);
  onMessage(`The height map has the surface at Z ${height.toFixed(3)} here, and the new zero allows for that.`);
  return { ...work, z: work.z + height };
}
