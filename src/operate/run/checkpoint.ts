import { isDeepStrictEqual } from 'node:util';
import { causeOf } from '../../files/file-error.js';
import type { Setup } from '../../job/job.js';
import { ROTARY_AXIS } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { pointOf } from '../axes.js';
import type { JobHeights } from '../join/clearance.js';
import type { JoinContext } from '../join/context.js';
import type { Remainder } from '../join/join.js';
import type { Preparation } from '../prepare.js';
import type { ReferenceState } from '../reference.js';
import { fingerprintOf, heightsUnder, type ResumePoint } from './resume-point.js';

function asStored(heights: JobHeights, { workOffsets, activeOffset }: Setup): NonNullable<ResumePoint['heights']> {
  const [overWork, least] = [heights.overWork, heights.least].map((z) => (Number.isFinite(z) ? z : undefined));
  // JSON has no infinity, and a homed machine rises to the top of its travel in any case.
  const clearance = Math.max(heights.clearance, -1e9);
  return { ...heights, clearance, overWork, least, zero: workOffsets[activeOffset][2] };
}

/** Keeps a run's resume point up to date. A disk that fails is told of once, and is no reason to spoil the work. */
export class Checkpoint {
  /** How the machine stood to the job when it was last joined or zeroed, and its last position known to be true. */
  context: JoinContext;
  position: Vec3;
  #digests: Preparation['digests'];
  #afterPauses?: number;
  /** The job's heights at its last join, and the offsets of that time. */
  #joined?: { readonly heights: JobHeights; readonly setup: Setup };
  #hasFailed = false;

  constructor(
    private readonly preparation: Preparation,
    private readonly host: { readonly reference: ReferenceState; onMessage(text: string): void },
  ) {
    this.context = preparation.first.context;
    this.position = this.context.setup.position;
    this.#digests = preparation.digests;
  }

  /** The job's heights under the present zero. */
  get heights(): JobHeights | undefined {
    const joined = this.#joined;
    return joined && heightsUnder(asStored(joined.heights, joined.setup), joined.setup, this.context);
  }

  join({ context, entry, heights = this.preparation.heights }: Remainder): void {
    if (heights && this.preparation.heights) this.#joined = { heights, setup: context.setup };
    this.#afterPauses = entry?.state.pauses;
    if (!isDeepStrictEqual(context.start, this.context.start))
      this.#digests = fingerprintOf(this.preparation.job, context.start, context.setup);
    this.context = context;
  }

  async save(line: number, { positionLost = false, isAtRest = false } = {}): Promise<void> {
    const { start, unknownStart, firstOffsets, lastOffsets, probes, workZero: workOffset, setup } = this.context;
    const { workOffsets, activeOffset, g92, toolLength } = setup;
    const { link, lostAxes, isUnhomed: wasUnhomed } = this.host.reference;
    const rotary = setup.rotary && { workOffsets: setup.rotary.workOffsets, g92: setup.rotary.g92 };
    const offsets = { workOffsets, activeOffset, g92, toolLength, rotary };
    const heights = this.#joined?.setup === setup ? this.#joined.heights : this.heights;
    const point = {
      line,
      saved: new Date().toISOString(),
      ...this.#digests,
      start: pointOf(start),
      unknownStart: unknownStart.filter((axis) => axis !== ROTARY_AXIS),
      startAngle: rotary && !unknownStart.includes(ROTARY_AXIS) ? start[ROTARY_AXIS] : undefined,
      firstOffsets,
      lastOffsets,
      probes,
      power: setup.power,
      afterPauses: this.#afterPauses,
      link,
      position: this.position,
      mayHaveMoved: isAtRest ? undefined : true,
      heights: heights && asStored(heights, setup),
      workOffset,
      offsets,
      lostAxes,
      positionLost,
      wasUnhomed,
    };
    await this.preparation.file.save(point).catch((error) => {
      if (!this.#hasFailed) this.host.onMessage(`The line reached cannot be kept on disk: ${causeOf(error)}`);
      this.#hasFailed = true;
    });
  }
}
