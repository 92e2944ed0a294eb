import type { MachineEvent } from '../../job/job.js';
import { type Axis, axesOf, type Machine, type Tool } from '../../machine/machine.js';
import { toolOffLine } from '../../machine/servo.js';
import type { Vec3 } from '../../math/vector.js';
import { ORIGIN, type Vec4 } from '../../math/vector4.js';
import type { Motion } from '../../runtime/setpoints.js';
import { isFlexible } from '../../shaping/frame.js';
import { type Chord, ChordFitter } from '../chords.js';
import { gcodeNumber } from '../gcode-number.js';
import { fourAxes, startOf } from './coordinates.js';
import { MoveWriter } from './move-writer.js';

/** One line for a G-code controller. */
export interface GrblLine {
  /** Without its line feed. */
  readonly text: string;
  /** The source line that is reached when this one has run; 0 in the preamble. */
  readonly line: number;
  /** When the plan has it end, in seconds from the job's start. */
  readonly time: number;
  /** Where it ends, in machine coordinates, with A in degrees. */
  readonly end: Vec4;
  /** The event that it stands for. A pause reads `M0` or `M1`; a sender that prompts by itself leaves that out. */
  readonly event?: MachineEvent;
}

export interface EncoderOptions {
  /** What the controller adds to each coordinate: its work offset, G92 and tool length together (`WCO`). */
  readonly workOffset?: Vec3 | Vec4;
  /** Where the machine stands, which is the `end` of any line that comes before the first setpoint. */
  readonly start?: Vec3 | Vec4;
  /** The controller's acceleration for each axis (`$120`…), where it is known. */
  readonly accelerations?: readonly number[];
  /** Axes that stand still, and that no line is to name. */
  readonly idleAxes?: readonly number[];
}

/**
 * An idle Grbl starts as soon as it has read all that has arrived, and commits to a stop at the end of that. The stutter
 * would put shaped motion out of tune. During this dwell the next lines gather, so that it plans them together.
 */
const GATHER = 'G4P0.05';

/** Turns motion into `G1` lines, as it comes. Send `preamble()`, then what each `push` gives, then `flush()`. */
export class LineEncoder {
  readonly #machine: Machine;
  readonly #axes: readonly Axis[];
  readonly #writer: MoveWriter;
  readonly #fitter: ChordFitter;
  #reached: Pick<GrblLine, 'end' | 'time' | 'line'>;
  /** The latest chord waits, since the next may end on the same steps and so belong to it. */
  #held?: Chord;
  #coolant = { mist: false, flood: false };
  #toolIsOn = false;
  /** Whether the controller may have run out of lines. */
  #mayBeIdle = true;

  constructor(
    machine: Machine,
    { workOffset = ORIGIN, start = ORIGIN, accelerations, idleAxes = [] }: EncoderOptions = {},
  ) {
    this.#machine = machine;
    this.#axes = axesOf(machine);
    this.#writer = new MoveWriter(machine, fourAxes(workOffset), idleAxes);
    this.#fitter = new ChordFitter(machine, fourAxes(start), isFlexible(machine) ? undefined : accelerations);
    this.#reached = { end: fourAxes(start), time: 0, line: 0 };
  }

  /** Sets the modes that the other lines rely on. */
  preamble(): GrblLine[] {
    return [{ ...this.#reached, text: 'G21G90G94' }];
  }

  /** The lines that are settled by now. The latest stretch of motion is held back until more of it is known. */
  push(motion: Motion): GrblLine[] {
    if (motion.kind === 'setpoints') {
      if (motion.firstTick === 0) this.#reached = { ...this.#reached, end: startOf(motion) };
      return this.#follow(this.#fitter.push(motion));
    }
    const lines = this.flush();
    const time = this.#reached.time + (motion.kind === 'dwell' ? motion.seconds : 0);
    this.#reached = { ...this.#reached, time, line: motion.line };
    // The event may set S, and during a pause the operator may jog.
    this.#writer.forget();
    return [...lines, ...this.#textsOf(motion).map((text) => ({ ...this.#reached, text, event: motion }))];
  }

  /** The lines that were held back. The machine must be at rest. */
  flush(): GrblLine[] {
    const lines = [...this.#follow(this.#fitter.flush()), ...this.#release()];
    this.#mayBeIdle = true;
    return [...lines, ...this.#writer.endInverseTime().map((text) => ({ ...this.#reached, text }))];
  }

  /** Call after lines that this encoder did not write. They left `axes` at unknown positions, so later lines omit those. */
  leaveOut(axes: readonly number[]): void {
    this.#writer.forget(axes);
  }

  /** Turns tool and coolant off, whatever is known of them. */
  allOff(): string[] {
    const [off, ...settling] = toolOffLines(this.#machine.tool);
    return [`${off}M9`, ...settling];
  }

  /** Turns off what the job has left on. */
  postamble(): GrblLine[] {
    const texts = [
      ...(this.#toolIsOn ? [toolOffLine(this.#machine.tool)] : []),
      ...(this.#coolant.mist || this.#coolant.flood ? ['M9'] : []),
    ];
    return texts.map((text) => ({ ...this.#reached, text }));
  }

  /** Grbl drops a line that gives no step, so none is sent. */
  #follow(chords: Iterable<Chord>): GrblLine[] {
    const lines: GrblLine[] = [];
    for (const chord of chords) {
      const held = this.#held;
      if (this.#takesSteps((held ?? this.#reached).end, chord.end)) {
        lines.push(...this.#release());
        this.#held = chord;
      } else if (held) {
        const { end, time, line, endsAtRest } = chord;
        this.#held = { ...held, end, time, line, endsAtRest, endsOnEdge: held.endsOnEdge || chord.endsOnEdge };
      }
      if (chord.endsAtRest) lines.push(...this.#release());
    }
    return lines;
  }

  #takesSteps(from: Vec4, to: Vec4): boolean {
    return this.#axes.some(
      ({ stepsPerMm }, axis) => Math.round(from[axis] * stepsPerMm) !== Math.round(to[axis] * stepsPerMm),
    );
  }

  #release(): GrblLine[] {
    if (!this.#held) return [];
    const chord = this.#held;
    const { end, time, line } = chord;
    this.#held = undefined;
    const gather = this.#mayBeIdle && isFlexible(this.#machine) ? [{ ...this.#reached, text: GATHER }] : [];
    this.#mayBeIdle = false;
    const text = this.#writer.write(chord, this.#reached.end);
    this.#reached = { end, time, line };
    return [...gather, { end, time, line, text }];
  }

  #textsOf(event: MachineEvent): string[] {
    switch (event.kind) {
      case 'dwell':
        return [`G4P${gcodeNumber(event.seconds, 3)}`];
      case 'pause':
        return [event.reason === 'optional' ? 'M1' : 'M0'];
      case 'coolant': {
        const { mist, flood } = event;
        // M9 is the only way to turn either off.
        const stops = (this.#coolant.mist && !mist) || (this.#coolant.flood && !flood) || !(mist || flood);
        this.#coolant = { mist, flood };
        return [...(stops ? ['M9'] : []), ...(mist ? ['M7'] : []), ...(flood ? ['M8'] : [])];
      }
      case 'tool':
        this.#toolIsOn = event.state !== 'off';
        if (event.state === 'off') return [toolOffLine(this.#machine.tool)];
        if (event.power === this.#machine.tool.servo?.down.power) return [this.#machine.tool.servo.down.line];
        if (this.#machine.tool.kind === 'laser') return ['M4S0'];
        return [
          (event.state === 'forward' ? 'M3' : 'M4') + (event.keepsPower ? '' : `S${gcodeNumber(event.power, 3)}`),
        ];
    }
  }
}

/** The lines that turn the tool off, or that lift a servo pen and wait for it. */
export function toolOffLines(tool: Tool | undefined): string[] {
  return [toolOffLine(tool), ...(tool?.servo ? [`G4P${gcodeNumber(tool.servo.settle, 3)}`] : [])];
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
  yield* encoder.postamble();
}
