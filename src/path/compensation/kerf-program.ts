import { type Outline, startOf, withEnds } from '../../geometry/segment.js';
import { Findings } from '../../job/drawing/findings.js';
import { checkLimit } from '../../job/drawing/limits.js';
import { type Instruction, isMove, type Job, type Move, type Setup } from '../../job/job.js';
import { withInstructions } from '../../job/relay.js';
import { liftsByZ, type Machine } from '../../machine/machine.js';
import { distance } from '../../math/vector.js';
import { isLevelMove } from '../level.js';
import { Cuts, isAboveZero, lowestOf, projectionOf } from './cuts.js';
import { withKerf } from './kerf.js';
import { checkRamps, isRamp } from './ramps.js';
import { ReroutedProgram } from './rerouted.js';
import { Walls } from './walls.js';

/** A run that ends within this many mm of its start is closed. */
const CLOSING_GAP = 2e-3;

/** Consecutive cuts at one height, up to where they close, or one ramp. */
type CutSequence = Move[];

/** A G-code job with a kerf on its closed loops. To tell holes from outlines, each reading holds it in memory. */
export function withProgramKerf(job: Job, width: number, machine: Machine): Job {
  let findings = new Findings(job.name);
  function* instructions(setup?: Setup): Generator<Instruction> {
    findings = new Findings(job.name);
    yield* kerfed(held(job.instructions(setup), findings), width, machine, findings);
  }
  return withInstructions(job, instructions, () => findings.warnings);
}

function held(instructions: Iterable<Instruction>, findings: Findings): Instruction[] {
  const all: Instruction[] = [];
  for (const instruction of instructions) {
    checkLimit('kerfSteps', all.push(instruction), instruction.line, findings);
    if (instruction.kind === 'compensation' && instruction.offset !== 0) {
      throw findings.refusal(instruction.line, 'this program compensates for the cutter itself. Leave --kerf out.');
    }
    if (isMove(instruction) && instruction.turn) {
      throw findings.refusal(
        instruction.line,
        '--kerf needs a flat job, but this one turns A. Lay the flat job on with --wrap y.',
      );
    }
  }
  return all;
}

function kerfed(programmed: Instruction[], width: number, machine: Machine, findings: Findings): Instruction[] {
  const { tolerance, tool } = machine;
  const cuts = new Cuts(programmed, tool);
  const steps = stepsOf(programmed, cuts);
  const runs = steps.filter((step) => Array.isArray(step));
  if (liftsByZ(tool)) warnOfHeights(programmed, runs, cuts, findings);
  checkRamps(runs.filter((run) => !closes(run)).flat(), tolerance, findings);
  const outlines = runs.map((run) => outlineOf(run, tolerance));
  const moved = withKerf(
    outlines,
    outlines.map(() => width),
    tolerance,
    findings,
  );
  const isMoved = (_: unknown, k: number): boolean => moved[k] !== outlines[k];
  const loops = new Map(runs.map((run, k) => [run, moved[k]] as const).filter(isMoved));
  if (loops.size === 0) return programmed;

  const program = new ReroutedProgram(cuts, findings);
  for (const step of steps) {
    const loop = Array.isArray(step) && loops.get(step);
    if (loop) program.addLoop(loop, step);
    else for (const instruction of [step].flat()) program.add(instruction);
  }
  const instructions = program.finish();

  const walls = new Walls(outlines.filter(isMoved).flat(), tolerance);
  const ramps = instructions.filter(isMove).filter((move) => cuts.has(move) && isRamp(move));
  for (const move of [...ramps, ...program.bent].filter((cut) => !cuts.isInAir(cut)).sort((a, b) => a.line - b.line)) {
    // The loops of one outline may lie a tolerance apart, and the way between them with them.
    const radius = width / 2 - (move.power === 0 ? tolerance : 0);
    for (const path of projectionOf(move, tolerance / 8)) {
      const line = walls.gougedBy(path, radius);
      if (line === undefined) continue;
      const cause = `this ramp or lead would gouge the outline of line ${line}, which --kerf moves.`;
      throw findings.refusal(move.line, `${cause} Plunge and lift straight, and travel with G0.`);
    }
  }
  for (const { line } of program.holes) {
    findings.warn(line, "a hole at a loop's start stays as programmed, on the part's edge. Check that it is meant.");
  }
  return instructions;
}

/** The height of the work's top is only inferred, so this warns of each loop whose treatment depends on it. */
function warnOfHeights(programmed: Instruction[], runs: CutSequence[], cuts: Cuts, findings: Findings): void {
  const idle = stepsOf(programmed, { has: (move) => cuts.isIdleFeed(move) }).filter((step) => Array.isArray(step));
  for (const [{ line }] of idle.filter(closes)) {
    findings.warn(line, 'this loop lies above the work, so --kerf leaves it as it is. Check that it cuts nothing.');
  }
  if (!runs.some(([first]) => isAboveZero(-lowestOf(first)))) return;
  for (const [first] of runs.filter((run) => closes(run) && isAboveZero(lowestOf(run[0])))) {
    const cause = 'this loop lies above work zero, but the tool feeds down to it, so --kerf takes it for an outline.';
    findings.warn(first.line, `${cause} Check that it cuts.`);
  }
}

function stepsOf(
  instructions: readonly Instruction[],
  cuts: { has(move: Move): boolean },
): (Instruction | CutSequence)[] {
  const steps: (Instruction | CutSequence)[] = [];
  for (const step of instructions) {
    const run = steps.at(-1);
    if (!isMove(step) || !cuts.has(step) || !(isLevelMove(step) || isRamp(step))) steps.push(step);
    else if (Array.isArray(run) && continues(run, step)) run.push(step);
    else steps.push([step]);
  }
  return steps;
}

const continues = (run: CutSequence, cut: Move): boolean =>
  !closes(run) && isLevelMove(run[0]) && isLevelMove(cut) && !run[0].power === !cut.power;

const closes = (run: CutSequence): boolean =>
  isLevelMove(run[0]) && distance(run[0].from, run[run.length - 1].to) <= CLOSING_GAP;

function outlineOf(run: CutSequence, tolerance: number): Outline {
  const outline = run.flatMap((move) => projectionOf(move, tolerance / 8));
  const last = outline[outline.length - 1];
  return closes(run) ? outline.with(-1, withEnds(last, last.from, startOf(outline))) : outline;
}
