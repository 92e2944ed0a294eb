import type { MachineEvent } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { distance, ORIGIN, type Vec3 } from '../../math/vector.js';
import type { Motion, Setpoints } from '../../runtime/setpoints.js';

/** One line for a G-code controller. */
export interface GrblLine {
  /** Without its line feed. */
  readonly text: string;
  /** The source line that is reached when this one has run; 0 in the preamble. */
  readonly line: number;
  /** When the plan has it end, in seconds from the job's start. */
  readonly time: number;
  /** Where it ends, in machine coordinates. */
  readonly end: Vec3;
  /** The event that it stands for. A pause reads `M0` or `M1`; a sender that prompts by itself leaves that out. */
  readonly event?: MachineEvent;
}

export interface EncoderOptions {
  /** What the controller adds to each coordinate: its work offset, G92 and tool length together (`WCO`). */
  readonly workOffset?: Vec3;
  /** Where the machine stands, which is the `end` of any line that comes before the first setpoint. */
  readonly start?: Vec3;
}

const decimal = (value: number, places: number): string => String(Number(value.toFixed(places)));

/** Turns motion into `G1` lines, as it comes. Send `preamble()`, then what each `push` gives, then `flush()`. */
export class LineEncoder {
  readonly #machine: Machine;
  readonly #offset: Vec3;
  #sent: { end: Vec3; time: number; line: number };
  #latest?: { end: Vec3; time: number; line: number; share: number };

  constructor(machine: Machine, { workOffset = ORIGIN, start = ORIGIN }: EncoderOptions = {}) {
    this.#machine = machine;
    this.#offset = workOffset;
    this.#sent = { end: start, time: 0, line: 0 };
  }

  /** Sets the modes that the other lines rely on. */
  preamble(): GrblLine[] {
    return [{ ...this.#sent, text: 'G21G90G94' }];
  }

  /** The lines that are settled by now. The latest stretch of motion is held back until more of it is known. */
  push(motion: Motion): GrblLine[] {
    if (motion.kind === 'setpoints') return this.#follow(motion);
    const lines = this.flush();
    if (motion.kind === 'dwell') this.#sent.time += motion.seconds;
    const texts = this.#textsOf(motion);
    return [...lines, ...texts.map((text) => ({ ...this.#sent, text, line: motion.line, event: motion }))];
  }

  /** The lines that were held back. The machine must be at rest. */
  flush(): GrblLine[] {
    if (!this.#latest) return [];
    const { share, ...reached } = this.#latest;
    const { axes, tool } = this.#machine;
    const feed = (60 * distance(reached.end, this.#sent.end)) / (reached.time - this.#sent.time);
    const words = axes.map(({ stepsPerMm }, axis) => {
      const onStep = Math.round(reached.end[axis] * stepsPerMm) / stepsPerMm;
      return 'XYZ'[axis] + decimal(onStep - this.#offset[axis], 4);
    });
    this.#sent = reached;
    this.#latest = undefined;
    if (!(feed > 0 && feed < Infinity)) return [];
    const power = tool.kind === 'laser' ? `S${decimal((share * feed) / 60, 0)}` : '';
    return [{ ...reached, text: `G1${words.join('')}F${decimal(Math.max(1, feed), 1)}${power}` }];
  }

  #follow({ firstTick, count, x, y, z, programmedFeed, power, line }: Setpoints): GrblLine[] {
    const { period, link } = this.#machine;
    const lines: GrblLine[] = [];
    for (let i = 0; i < count; i++) {
      const point = { end: [x[i], y[i], z[i]] as const, time: (firstTick + i) * period, line: line[i] };
      if (firstTick + i === 0) this.#sent = point;
      else this.#latest = { ...point, share: power[i] / programmedFeed[i] || 0 };
      if (point.time - this.#sent.time > 2 / link.linesPerSecond - period / 2) lines.push(...this.flush());
    }
    return lines;
  }

  #textsOf(event: MachineEvent): string[] {
    switch (event.kind) {
      case 'dwell':
        return [`G4P${decimal(event.seconds, 3)}`];
      case 'pause':
        return [event.reason === 'optional' ? 'M1' : 'M0'];
      case 'coolant':
        return ['M9', ...(event.mist ? ['M7'] : []), ...(event.flood ? ['M8'] : [])];
      case 'tool':
        if (event.state === 'off') return ['M5'];
        if (this.#machine.tool.kind === 'laser') return ['M4S0'];
        return [`${event.state === 'forward' ? 'M3' : 'M4'}S${decimal(event.power, 3)}`];
    }
  }
}

/** All the lines of a job, from the preamble on. */
export function* encodeLines(
  motions: Iterable<Motion>,
  machine: Machine,
  options?: EncoderOptions,
): Generator<GrblLine> {
  const encoder = new LineEncoder(machine, options);
  yield* encoder.preamble();
  for (const motion of motions) yield* encoder.push(motion);
  yield* encoder.flush();
}
