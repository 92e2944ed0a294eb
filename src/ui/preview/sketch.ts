import { isMove, type Job, OFFLINE_SETUP } from '../../job/job.js';
import { isCut } from '../../job/measure.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import type { Vec3 } from '../../math/vector.js';
import { feedVerticesOf } from '../../profile/measure/programmed-path.js';
import { cylinderOf } from '../../profile/trace/cylinder.js';
import { kindOfMove, rapidsOf } from '../../profile/trace/toolpath.js';
import type { Picture } from '../picture.js';

const SIZE = 500_000;

/** The path as programmed, as far as it can be read. It has no times and no feeds. */
export function sketchOf(job: Job, machine: Machine): Picture {
  const { tolerance, tool, rotary } = machine;
  const [x, y, z, a, kinds, line] = Array.from({ length: 6 }, (): number[] => []);
  const add = (point: Vec3, angle: number, kind: number, number: number): void => {
    x.push(point[0]);
    y.push(point[1]);
    z.push(point[2]);
    a.push(angle);
    kinds.push(kind);
    line.push(number);
  };
  add(OFFLINE_SETUP.position, 0, kindOfMove(Infinity), 0);
  let isOn = false;
  try {
    for (const move of job.instructions()) {
      if (move.kind === 'tool') isOn = move.state !== 'off';
      if (!isMove(move)) continue;
      const kind = kindOfMove(move.feed, !isCut(move, tool, isOn));
      for (const { point, angle = a[a.length - 1] } of feedVerticesOf(move, tolerance, 1))
        if (x.length < SIZE) add(point, angle, kind, move.line);
      if (x.length === SIZE) break;
    }
  } catch (error) {
    // The check that follows meets the same fault.
    if (!(error instanceof Refusal)) throw error;
  }
  const toolpath = { time: [], x, y, z, ...(rotary && { a }), feed: [], rapid: rapidsOf(kinds), line };
  return { toolpath, cylinder: cylinderOf(job, machine, toolpath) };
}
