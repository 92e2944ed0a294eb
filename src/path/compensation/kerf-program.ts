import { Findings } from '../../job/drawing/findings.js';
import { checkLimit } from '../../job/drawing/limits.js';
import { enteredNear } from '../../job/drawing/order.js';
import { hullOf, lineSegment, mapPoints, type Outline, startOf, withEnds } from '../../job/drawing/segment.js';
import { type Instruction, isMove, type Job, type Move, type Setup } from '../../job/job.js';
import { withInstructions } from '../../job/relay.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { withKerf } from './kerf.js';
import { flat } from './parts.js';

/** A run that ends within this many mm of its start is closed. */
const CLOSING_GAP = 2e-3;

/** Consecutive cuts at one height, up to where they close. */
type Run = Move[];

/** A G-code job with a kerf on its closed loops. To tell holes from outlines, each reading holds it in memory. */
export function withProgramKerf(job: Job, width: number, tolerance: number): Job {
  let findings = new Findings(job.name);
  function* instructions(setup?: Setup): Generator<Instruction> {
    findings = new Findings(job.name);
    const steps = stepsOf(job.instructions(setup), findings);
    const runs = cuttingRunsOf(steps);
    const outlines = runs.map(outlineOf);
    const loops = new Map<Run, Outline>();
    for (const [k, loop] of withKerf(outlines, width, tolerance, findings).entries()) {
      if (loop !== outlines[k]) loops.set(runs[k], enteredNear(loop, startOf(outlines[k])));
    }
    const program = new Program(findings);
    for (const step of steps) {
      const loop = Array.isArray(step) && loops.get(step);
      if (loop) program.addLoop(loop, step);
      else for (const instruction of [step].flat()) program.add(instruction);
    }
    yield* program.instructions;
  }
  return withInstructions(job, instructions, () => findings.warnings);
}

function stepsOf(instructions: Iterable<Instruction>, findings: Findings): (Instruction | Run)[] {
  const steps: (Instruction | Run)[] = [];
  let count = 0;
  for (const instruction of instructions) {
    checkLimit('kerfSteps', ++count, instruction.line, findings);
    if (instruction.kind === 'compensation' && instruction.offset !== 0) {
      throw findings.refusal(instruction.line, 'this program compensates for the cutter itself. Leave --kerf out.');
    }
    const run = steps.at(-1);
    if (!isMove(instruction) || !isLevelCut(instruction)) steps.push(instruction);
    else if (Array.isArray(run) && !closes(run) && !run[0].power === !instruction.power) run.push(instruction);
    else steps.push([instruction]);
  }
  return steps;
}

/** Laser programs also travel at a feed, with the beam off. Where a program never sets the tool going, all runs cut. */
function cuttingRunsOf(steps: readonly (Instruction | Run)[]): Run[] {
  const powered: Run[] = [];
  let isOn = false;
  for (const step of steps) {
    if (!Array.isArray(step)) isOn = step.kind === 'tool' ? step.state !== 'off' : isOn;
    else if (isOn && step[0].power > 0) powered.push(step);
  }
  return powered.length > 0 ? powered : steps.filter((step) => Array.isArray(step));
}

const isLevelCut = (move: Move): boolean =>
  Number.isFinite(move.feed) &&
  (move.kind !== 'arc' || move.normal === 2) &&
  [move.to, ...hullOf(move)].every((point) => point[2] === move.from[2]);

const closes = (run: Run): boolean => distance(run[0].from, run[run.length - 1].to) <= CLOSING_GAP;

function outlineOf(run: Run): Outline {
  const outline = run.map((move) => mapPoints(move, flat));
  const last = outline[outline.length - 1];
  return closes(run) ? outline.with(-1, withEnds(last, last.from, startOf(outline))) : outline;
}

const isPlumb = (move: Move): boolean => move.kind === 'line' && distance(flat(move.from), flat(move.to)) === 0;
const over = ([x, y]: Vec3, [, , z]: Vec3): Vec3 => [x, y, z];

/** The program with its loops replaced, and with the moves to and from each led to where it now starts. */
class Program {
  readonly instructions: Instruction[] = [];
  /** Where the tool stands, while that is off the programmed path. */
  #aside: Vec3 | undefined;
  /** How many instructions lie before the end of the latest loop. */
  #settled = 0;

  constructor(private readonly findings: Findings) {}

  add(instruction: Instruction): void {
    const from = this.#aside;
    if (!from || !isMove(instruction)) {
      this.instructions.push(instruction);
      return;
    }
    this.#aside = isPlumb(instruction) ? over(from, instruction.to) : undefined;
    this.instructions.push({ ...this.#straight(instruction), from, to: this.#aside ?? instruction.to });
  }

  addLoop(loop: Outline, run: Run): void {
    this.#approach(startOf(loop), run[0]);
    const moves = new Map(run.map((move) => [move.line, move]));
    for (const segment of loop) {
      const { feed, power, frame } = moves.get(segment.line) ?? run[0];
      this.instructions.push({ ...mapPoints(segment, (point) => over(point, run[0].from)), feed, power, frame });
    }
    this.#aside = over(startOf(loop), run[0].from);
    this.#settled = this.instructions.length;
  }

  /** Shifts the plunge to `start`, and bends the travel that leads to it. */
  #approach(start: Vec3, first: Move): void {
    const { instructions } = this;
    let from = this.#aside ?? first.from;
    for (let k = instructions.length - 1; k >= this.#settled; k--) {
      const move = instructions[k];
      if (!isMove(move)) continue;
      const to = over(start, move.to);
      instructions[k] = { ...this.#straight(move), from: isPlumb(move) ? over(start, move.from) : move.from, to };
      if (!isPlumb(move)) return;
      from = move.from;
    }
    if (distance(flat(from), start) === 0) return;
    const feed = this.#settled === 0 ? Number.POSITIVE_INFINITY : first.feed;
    instructions.splice(this.#settled, 0, { ...lineSegment(from, over(start, from), first.line), feed, power: 0 });
  }

  #straight(move: Move): Move {
    if (move.kind === 'line') return move;
    throw this.findings.refusal(move.line, 'this curve joins a loop that --kerf moves. Make it a straight move.');
  }
}
