import { causeOf } from '../../files/file-error.js';
import { distance, type Vec3 } from '../../math/vector.js';
import type { JobHeights } from '../join/clearance.js';
import type { Remainder } from '../join/join.js';
import type { JoinContext } from '../join/survey.js';
import type { Preparation } from '../prepare.js';
import type { ReferenceState } from '../reference.js';
import { fingerprintOf, heightsUnder, type ResumePoint } from './resume-point.js';

/** Keeps a run's resume point up to date. A disk that fails is told of once, and is no reason to spoil the work. */
export class Checkpoint {
  /** How the machine stood to the job when it was last joined or zeroed, and its last position known to be true. */
  context: JoinContext;
  position: Vec3;
  #digests: Preparation['digests'];
  #afterPauses?: number;
  #heights?: ResumePoint['heights'];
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
    return this.#heights && heightsUnder(this.#heights, this.context.setup.activeOffset, this.context);
  }

  join({ context, entry, heights = this.preparation.heights }: Remainder): void {
    if (heights && this.preparation.heights) {
      const { clearance, overWork, least } = heights;
      const zero = context.setup.workOffsets[context.setup.activeOffset][2];
      this.#heights = { clearance, overWork, least: Number.isFinite(least) ? least : undefined, zero };
    }
    this.#afterPauses = entry?.state.pauses;
    if (distance(context.start, this.context.start) > 0)
      this.#digests = fingerprintOf(this.preparation.job, context.start, context.setup);
    this.context = context;
  }

  async save(line: number, { positionLost = false, isAtRest = false } = {}): Promise<void> {
    const { start, unknownStart, firstOffsets, probes, workZero: workOffset, setup } = this.context;
    const { workOffsets, activeOffset, g92, toolLength } = setup;
    const { link, lostAxes } = this.host.reference;
    const job = { line, saved: new Date().toISOString(), ...this.#digests, start, unknownStart, firstOffsets, probes };
    const offsets = { workOffsets, activeOffset, g92, toolLength };
    const point = {
      ...job,
      afterPauses: this.#afterPauses,
      link,
      position: this.position,
      mayHaveMoved: isAtRest ? undefined : true,
      heights: this.#heights,
      workOffset,
      offsets,
      lostAxes,
      positionLost,
    };
    await this.preparation.file.save(point).catch((error) => {
      if (!this.#hasFailed) this.host.onMessage(`The line reached cannot be kept on disk: ${causeOf(error)}`);
      this.#hasFailed = true;
    });
  }
}
