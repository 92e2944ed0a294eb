import type { Settings } from '../../controllers/controller.js';
import type { Move } from '../../job/job.js';
import { extremesOf } from '../../job/measure.js';
import type { Machine } from '../../machine/machine.js';
import { liftsByZ } from '../../machine/machine.js';
import type { JoinContext } from './survey.js';

/** In mm. Grbl's travel ends where the homing switch trips, so a lift stops this far below. */
const SWITCH_MARGIN = 2;

/** Of the Z axis's speed, for coming down where no plunge of a job's shows how fast. */
export const CAUTIOUS_SHARE = 0.1;

/** The top of the Z travel, on a machine that homes and has not lost its height. */
export function topOf({ axes: [, , z] }: Machine, settings: Settings, lostAxes: readonly number[]): number | undefined {
  return lostAxes.includes(2) ? undefined : (settings.axes?.[2].travel ?? (z.home && z.travel))?.[1];
}

/** Finds the height at which phstep's own moves cross the work. It is shown every move of the job. */
export class Clearance {
  /** For each work offset, the greatest height that the job names in it, less the tool length. */
  readonly #tipHeights = new Map<number, number>();
  /** The greatest height that no tool length shifts, such as one of G53. */
  #fixedHeight = -Infinity;
  #longestTool?: number;

  constructor(private readonly context: Pick<JoinContext, 'machine' | 'top' | 'setup' | 'workZero' | 'firstOffsets'>) {}

  /** `hasMovedZ` tells a height of the job's from the one at which it happened to be started. */
  add(move: Move, hasMovedZ: boolean): void {
    const { frame } = move;
    const top = move.kind === 'line' ? move.to[2] : Math.max(...extremesOf(move).map((point) => point[2]));
    const isCut = move.feed < Infinity;
    if (frame?.height) this.#note(frame.height.workOffset, top - frame.height.toolLength);
    else if (hasMovedZ || move.from[2] !== move.to[2]) this.#fixedHeight = Math.max(this.#fixedHeight, top);
    if (!frame || !isCut) return;
    this.#note(frame.workOffset, this.#safeAbove(frame.origin[2] - frame.toolLength));
    this.#longestTool = Math.max(this.#longestTool ?? -Infinity, frame.toolLength);
  }

  /** As a machine Z. */
  height(): number {
    const { machine, top = -Infinity, setup, workZero, firstOffsets } = this.context;
    const raised = firstOffsets.map((z, offset) => (setup.workOffsets[offset]?.[2] ?? z) - z);
    // A tool that was zeroed in one work offset is as much longer in all of them.
    const rise = Math.max(...[...this.#tipHeights.keys()].map((offset) => raised[offset] ?? 0));
    const named = [...this.#tipHeights].map(([offset, tip]) => tip + rise - (raised[offset] ?? 0));
    const wanted = Math.max(
      Math.max(...named) + (this.#longestTool ?? setup.toolLength),
      this.#fixedHeight,
      this.#longestTool === undefined ? this.#safeAbove(workZero[2]) : -Infinity,
      liftsByZ(machine.tool) ? top - SWITCH_MARGIN : -Infinity,
    );
    return Math.max(setup.position[2], Math.min(wanted, machine.axes[2].travel?.[1] ?? Infinity));
  }

  #safeAbove(zero: number): number {
    const { tool } = this.context.machine;
    return liftsByZ(tool) ? zero + tool.safeHeight : -Infinity;
  }

  #note(offset: number, tip: number): void {
    this.#tipHeights.set(offset, Math.max(this.#tipHeights.get(offset) ?? -Infinity, tip));
  }
}
