import type { Vec3 } from '../../math/vector.js';
import { eitherAnchor } from '../anchor.js';
import type { CoordinateFrame } from '../job.js';
import { LIMITS, spell } from '../limits.js';
import type { Block } from './block.js';
import { L, nameOf, P, Q, R, X } from './characters.js';
import type { Context } from './context.js';

/** How far short of the last peck's depth a rapid stops, in mm: a hundredth of an inch. */
const PECK_CLEARANCE = 0.254;

/** One hole. Levels are machine coordinates along the drill's axis. */
interface Hole {
  readonly top: number;
  readonly bottom: number;
  /** Where the drill ends. */
  readonly clear: number;
  readonly peck: number;
  readonly dwell: number | undefined;
}

/** The drill cycles G73, G81, G82, G83, G85 and G89. */
export class Cycles {
  /** The words that later lines of the same cycle may leave out, in mm and seconds. */
  private readonly kept = new Map<number, number>();
  private code: number | undefined;
  private normal = 2;
  /** The level at which the run of cycles began, and the frame that says what it counts from. */
  private start: { readonly level: number; readonly frame: CoordinateFrame } | undefined;

  constructor(private readonly context: Context) {}

  /** Ends a run of cycles. */
  cancel(): void {
    this.code = this.start = undefined;
  }

  drill(block: Block, code: number): void {
    const { cursor, modes, coordinates, output } = this.context;
    if (modes.isInverseTime) cursor.refuse(`G${code} cannot run under G93. Put G94 and a feed before it.`);
    const { normal } = modes;
    if (normal !== this.normal) this.cancel();
    if (code !== this.code) this.kept.clear();
    this.code = code;
    this.normal = normal;

    this.start ??= { level: coordinates.position[normal], frame: coordinates.frame };
    const { start } = this;
    const hole = this.holeOf(block, code, start.level);
    if (!modes.hasChosenRetract && start.level > hole.top) {
      cursor.warn('with no G98 or G99, the drill travels between holes at R, as under G99. Add the one that is meant.');
    }
    const repeats = block.whole(L, 1) ?? 1;
    this.spend(repeats * (4 + 3 * Math.ceil((hole.top - hole.bottom) / hole.peck)));

    // Rounded corners would cut the hole's wall and leave it short.
    const { corners } = output;
    output.setCorners({ exactStop: true });
    const anchor = modes.isIncremental ? start.frame.anchors[normal] : coordinates.namedAnchors[normal];
    const height = modes.isIncremental ? start.frame.height : coordinates.namedHeight();
    /** Says that the next level counts from R, or is the higher of R and a level that was reached in `other`. */
    const countFromR = (level: number, other?: CoordinateFrame): void =>
      coordinates.placeAlong(
        normal,
        other ? eitherAnchor(anchor, other.anchors[normal]) : anchor,
        other && level > hole.top ? other.height : height,
      );
    if (start.level < hole.top) {
      countFromR(hole.top, start.frame);
      output.rapid(this.atLevel(hole.top));
    }
    for (let repeat = 0; repeat < repeats; repeat++) {
      const level = coordinates.position[normal];
      const { frame } = coordinates;
      const across = this.atLevel(repeat === 0 && level > hole.top ? level : hole.clear, coordinates.target(block));
      countFromR(across[normal], frame);
      output.rapid(across);
      countFromR(hole.top);
      this.sink(code, hole);
      countFromR(hole.clear, modes.retractsToR ? undefined : start.frame);
      if (code === 89) output.cut(this.atLevel(hole.clear));
      output.rapid(this.atLevel(hole.clear));
    }
    output.setCorners(corners);
  }

  private holeOf(block: Block, code: number, startLevel: number): Hole {
    const { cursor, modes, coordinates } = this.context;
    const { normal, unit, isIncremental } = modes;
    const word = (letter: number, scale: number): number => {
      const old = this.kept.get(letter);
      const value = old === undefined || block.has(letter) ? block.required(letter, `G${code}`) * scale : old;
      this.kept.set(letter, value);
      return value;
    };
    const zero = coordinates.frame.origin[normal];
    const top = word(R, unit) + (isIncremental ? startLevel : zero);
    const bottom = word(X + normal, unit) + (isIncremental ? top : zero);
    if (bottom > top) cursor.refuse(`the hole's bottom ${nameOf(X + normal)} lies above R. Correct one of them.`);

    // Some posts write a zero peck and dwell for every cycle.
    block.allowZero(Q);
    block.allowZero(P);
    const peck = code === 73 || code === 83 ? word(Q, unit) : Infinity;
    if (peck <= 0) cursor.refuse('the peck depth Q is not above zero. Correct it.');
    const dwell = code === 82 || code === 89 ? word(P, 1) : undefined;
    if (dwell !== undefined && dwell < 0) cursor.refuse(`P${dwell} is negative. Give it as zero or more.`);
    return { top, bottom, clear: modes.retractsToR ? top : Math.max(top, startLevel), peck, dwell };
  }

  private sink(code: number, { top, bottom, peck, dwell }: Hole): void {
    const { output } = this.context;
    output.rapid(this.atLevel(top));
    for (let depth = top - peck; depth > bottom; depth -= peck) {
      output.cut(this.atLevel(depth));
      if (code === 83) output.rapid(this.atLevel(top));
      output.rapid(this.atLevel(depth + PECK_CLEARANCE));
    }
    output.cut(this.atLevel(bottom));
    if (dwell !== undefined) output.dwellByWord(dwell);
    if (code === 85) output.cut(this.atLevel(top));
  }

  private atLevel(level: number, over = this.context.coordinates.position): Vec3 {
    const point: [...Vec3] = [over[0], over[1], over[2]];
    point[this.context.modes.normal] = level;
    return point;
  }

  private spend(moves: number): void {
    const { cursor, budget } = this.context;
    if (!(moves <= LIMITS.expansion)) {
      cursor.refuse(`this drill cycle makes more than ${spell(LIMITS.expansion)} moves. Check its Q and L.`);
    }
    budget.spendSteps(moves);
  }
}
