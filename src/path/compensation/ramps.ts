import type { Findings } from '../../job/drawing/findings.js';
import type { Move } from '../../job/job.js';
import { isPlumb } from '../../job/measure.js';
import { isLevelMove } from '../level.js';
import { projectionOf } from './cuts.js';
import { selfLoopOf } from './self-loop.js';

export const isRamp = (move: Move): boolean => !isLevelMove(move) && !isPlumb(move);

/** Refuses ramps and helices that go round a shape, alone or with level cuts. `cuts` are those that are in no loop. */
export function checkRamps(cuts: readonly Move[], tolerance: number, findings: Findings): void {
  const trails: Move[][] = [];
  for (const [k, cut] of cuts.entries()) {
    const end = cuts[k - 1]?.to;
    if (end?.[0] !== cut.from[0] || end[1] !== cut.from[1]) trails.push([]);
    trails[trails.length - 1].push(cut);
  }
  for (const trail of trails) {
    const ramp = trail.find(isRamp);
    if (!ramp) continue;
    // A helix of many turns is not worth its chords.
    const helix = trail.find((cut) => cut.kind === 'arc' && cut.normal === 2 && Math.abs(cut.sweep) >= 2 * Math.PI);
    const projection = trail.flatMap((cut) => projectionOf(cut, tolerance));
    if (!helix && selfLoopOf(projection, 0, tolerance) === undefined) continue;
    const cause = 'this ramp or helix goes round a closed shape, and --kerf moves only level loops.';
    throw findings.refusal(ramp.line, `${cause} Plunge straight down to each pass, or leave --kerf out.`);
  }
}
