// How a flat job's Y maps to the axis that turns the work. The job is read from a setup in which Y is the distance round
// the surface, so its work offsets, G92 and stored positions all act on that axis.
import type { Anchor } from '../../job/anchor.js';
import { WORK_OFFSETS } from '../../job/gcode/codes.js';
import type { CoordinateFrame, JobOffsets, LineMove, Setup } from '../../job/job.js';
import type { Vec3 } from '../../math/vector.js';

export interface Wrapping {
  readonly flatSetup: Setup;
  /** These lead from the flat job to the machine. */
  pointOf(flat: Vec3): Vec3;
  lineOf(flat: LineMove): LineMove;
  frameOf(flat: CoordinateFrame): CoordinateFrame;
  offsetsOf(flat: JobOffsets): JobOffsets;
}

const withY = (point: Vec3, y: number): Vec3 => [point[0], y, point[2]];

/** Moves share a frame until it changes, and their readers rely on that. */
function remembering(convert: (flat: CoordinateFrame) => CoordinateFrame): typeof convert {
  const known = new WeakMap<CoordinateFrame, CoordinateFrame>();
  return (flat) => {
    const frame = known.get(flat) ?? convert(flat);
    known.set(flat, frame);
    return frame;
  };
}

const AT_START: Anchor = { start: 1 };

/** Onto the axis A. The machine's Y stays where it stands. */
export class OntoA implements Wrapping {
  readonly flatSetup: Setup;

  constructor(
    private readonly setup: Setup,
    private readonly degreesPerMm: number,
  ) {
    const { rotary, ...linear } = setup;
    const flat = (point: Vec3, angle = 0): Vec3 => withY(point, angle / degreesPerMm + 0);
    this.flatSetup = {
      ...linear,
      position: flat(setup.position, rotary?.position),
      workOffsets: setup.workOffsets.map((offset, index) => flat(offset, rotary?.workOffsets[index])),
      g92: flat(setup.g92, rotary?.g92),
      g28: flat(setup.g28, rotary?.g28),
      g30: flat(setup.g30, rotary?.g30),
    };
  }

  pointOf(flat: Vec3): Vec3 {
    return withY(flat, this.setup.position[1]);
  }

  lineOf(flat: LineMove): LineMove {
    const { from, to, frame } = flat;
    const turn = from[1] === to[1] ? undefined : { from: this.#angleOf(from), to: this.#angleOf(to) };
    return { ...flat, from: this.pointOf(from), to: this.pointOf(to), turn, frame: frame && this.frameOf(frame) };
  }

  readonly frameOf = remembering((flat) => {
    const { workOffset, origin, anchors, originAnchors, machineAxes } = flat;
    const ownAnchor = { [`G${WORK_OFFSETS[workOffset]}`]: 1, G92: 1 };
    return {
      ...flat,
      origin: withY(origin, this.#offsetOfY(workOffset) + this.setup.g92[1]),
      rotaryOrigin: this.#angleOf(origin),
      anchors: [...anchors.with(1, AT_START), anchors[1]],
      originAnchors: [...originAnchors.with(1, ownAnchor), originAnchors[1]],
      machineAxes: [...machineAxes.with(1, false), machineAxes[1]],
    };
  });

  offsetsOf(flat: JobOffsets): JobOffsets {
    const { workOffsets, g92 } = flat;
    return {
      ...flat,
      workOffsets: workOffsets.map((offset, index) => withY(offset, this.#offsetOfY(index))),
      g92: withY(g92, this.setup.g92[1]),
      rotary: { workOffsets: workOffsets.map((offset) => this.#angleOf(offset)), g92: this.#angleOf(g92) },
    };
  }

  #angleOf(flat: Vec3): number {
    return flat[1] * this.degreesPerMm + 0;
  }

  #offsetOfY(index: number): number {
    return this.setup.workOffsets[index]?.[1] ?? 0;
  }
}

/** Onto the machine's Y, whose driver turns the rotary. `scale` is Y's mm for each mm of the surface. */
export class OntoY implements Wrapping {
  readonly flatSetup: Setup;

  constructor(
    setup: Setup,
    private readonly scale: number,
  ) {
    const flat = (point: Vec3): Vec3 => withY(point, point[1] / scale + 0);
    const { position, workOffsets, g92, g28, g30 } = setup;
    const stored = { g92: flat(g92), g28: flat(g28), g30: flat(g30) };
    this.flatSetup = { ...setup, position: flat(position), workOffsets: workOffsets.map(flat), ...stored };
  }

  pointOf(flat: Vec3): Vec3 {
    return withY(flat, flat[1] * this.scale + 0);
  }

  lineOf(flat: LineMove): LineMove {
    const { from, to, frame } = flat;
    return { ...flat, from: this.pointOf(from), to: this.pointOf(to), frame: frame && this.frameOf(frame) };
  }

  readonly frameOf = remembering((flat) => ({ ...flat, origin: this.pointOf(flat.origin) }));

  offsetsOf(flat: JobOffsets): JobOffsets {
    return {
      ...flat,
      workOffsets: flat.workOffsets.map((offset) => this.pointOf(offset)),
      g92: this.pointOf(flat.g92),
    };
  }
}
