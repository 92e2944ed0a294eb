// What an ordinary sender would give Grbl for a job.
import { firstRejected } from '../../firmware-sim/grbl/check.js';
import { gcodeNumber } from '../controllers/gcode-number.js';
import { type Instruction, isMove, type Job, type Move } from '../job/job.js';
import { kindOf } from '../job/job-options.js';
import { lengthOf } from '../job/measure.js';
import { asciiView, type Source } from '../job/text.js';
import { type Machine, turnScaleOf } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { minus, type Vec3 } from '../math/vector.js';
import { compensate } from '../path/compensation/compensate.js';
import { feedVerticesOf, verticesOf } from '../profile/measure/programmed-path.js';

/** The fewest lines for a move under a feed law. */
const LAW_LINES = 50;

export interface RawLine {
  readonly text: string;
  /** The source line, and the share of the job that lies before it. */
  readonly line: number;
  readonly progress: number;
}

export interface RawJob {
  readonly lines: Iterable<RawLine>;
  /** Why these are not the file's own lines, where they are not. */
  readonly rewritten?: string;
}

/** The file that a G-code job was read from. */
export interface GcodeFile {
  readonly source: Source;
  readonly blockDelete?: boolean;
  /** Whether the job lays the file's flat moves round a rotary axis. */
  readonly isWrapped?: boolean;
}

const BLOCK_SIZE = 2 ** 16;
/** Stands for the feed in force under G93. */
const INVERSE_TIME = -1;
const PLANES = ['G19', 'G18', 'G17'];

/** The file's own lines if Grbl takes them all, and else the job's moves as a CAM program would write them for Grbl. */
export function rawJob(job: Job, machine: Machine, file?: GcodeFile): RawJob {
  const unread = kindOf(job.name) === 'G-code' ? 'a pipe cannot be read again' : 'Grbl cannot read this';
  const cause = file ? obstacleIn(file, job.name, machine) : `${job.name}: ${unread}`;
  if (file && !cause) return { lines: ownLines(file) };
  return { lines: plainLines(job, machine), rewritten: `${cause}, so the raw run has the job's moves as G0 to G3.` };
}

/** The first line that the model of Grbl could not run, and why. */
function obstacleIn(file: GcodeFile, name: string, machine: Machine): string | undefined {
  if (file.isWrapped) return `${name}: Grbl cannot wrap a job`;
  const rejected = firstRejected(ownLines(file), Boolean(machine.rotary));
  if (rejected) return `${name}:${rejected.line}: Grbl rejects this line`;
  for (const { text, line } of ownLines(file)) {
    if (/G *38\./i.test(text)) return `${name}:${line}: the model has nothing for a probe to touch`;
  }
  return undefined;
}

/** The file's own lines for a real controller. It is refused if Grbl would stop at one in the middle of the work. */
export function acceptedLines(file: GcodeFile, machine: Machine): Iterable<RawLine> {
  const rejected = firstRejected(ownLines(file), Boolean(machine.rotary));
  if (!rejected) return { [Symbol.iterator]: () => ownLines(file) };
  throw new Refusal(file.source.name, rejected.line, 'Grbl rejects this line, so it cannot be sent raw. Drop --raw.');
}

/** Up to the program's end, and without comments and `$` commands, which do not bear on the motion. */
function* ownLines({ source, blockDelete }: GcodeFile): Generator<RawLine> {
  const view = asciiView(source);
  let [line, unfinished] = [0, ''];
  for (let offset = 0; offset < view.size; offset += BLOCK_SIZE) {
    const block = Buffer.from(view.read(offset, BLOCK_SIZE)).toString('latin1');
    const isLast = offset + BLOCK_SIZE >= view.size;
    const rows = (unfinished + block).split(/\r\n|\n|\r(?!$)/);
    unfinished = isLast ? '' : (rows.pop() ?? '');
    for (const [index, row] of rows.entries()) {
      line++;
      const text = row.replace(/\([^)]*\)?|[;%].*|[^ -}]/g, '').trim();
      if (/^([$?]|$)/.test(text) || (blockDelete && text.startsWith('/'))) continue;
      yield { text, line, progress: (offset + (block.length * index) / rows.length) / view.size };
      if (/M *0*(2|30)(?![\d.])/i.test(text)) return;
    }
  }
}

/** The tool and the coolant are left out but for the stops that they cause. */
function* plainLines(job: Job, machine: Machine): Generator<RawLine> {
  let feed = 0;
  for (const instruction of withoutFeedLaws(compensate(job.instructions(), job.name, machine.tolerance), machine)) {
    const { line } = instruction;
    if (isMove(instruction) && instruction.turn) {
      for (const text of turningTexts(instruction, machine)) yield { text, line, progress: job.progress };
      if (instruction.feed < Infinity) feed = INVERSE_TIME;
      continue;
    }
    for (let text of textsOf(instruction, machine)) {
      if ('feed' in instruction && instruction.feed !== feed && instruction.feed < Infinity) {
        text = (feed === INVERSE_TIME ? 'G94' : '') + text + word('F', 60 * instruction.feed);
        feed = instruction.feed;
      }
      yield { text, line, progress: job.progress };
    }
  }
}

/** G-code has no feed law, so such a move becomes lines that each have their own feed. */
function* withoutFeedLaws(instructions: Iterable<Instruction>, { tolerance }: Machine): Generator<Instruction> {
  for (const step of instructions) {
    if (step.kind !== 'spline' || !step.feedTable) {
      yield step;
      continue;
    }
    let { from } = step;
    for (const { point: to, feed } of feedVerticesOf(step, tolerance, LAW_LINES)) {
      yield { kind: 'line', line: step.line, power: step.power, from, to, feed };
      from = to;
    }
  }
}

function textsOf(instruction: Instruction, machine: Machine): string[] {
  switch (instruction.kind) {
    case 'line':
    case 'arc':
    case 'spline':
      return moveTexts(instruction, machine);
    case 'blending':
    case 'compensation':
      return [];
    default:
      return [`G4${word('P', instruction.kind === 'dwell' ? instruction.seconds : 0)}`];
  }
}

function moveTexts(move: Move, { tolerance }: Machine): string[] {
  const arc = move.kind === 'arc' && arcText(move);
  if (arc) return [arc];
  return Array.from(verticesOf(move, tolerance), (to) => `${move.feed < Infinity ? 'G1' : 'G0'}${words('XYZ', to)}`);
}

/** Under G93, as rotary CAM writes them. */
function turningTexts(move: Move, machine: Machine): string[] {
  const vertices = [...feedVerticesOf(move, machine.tolerance)];
  const perMinute = (60 * move.feed * vertices.length) / lengthOf(move, turnScaleOf(machine));
  return vertices.map(({ point, angle = 0 }) => {
    const end = words('XYZ', point) + word('A', angle);
    return move.feed < Infinity ? `G93G1${end}${word('F', perMinute)}` : `G0${end}`;
  });
}

/** Grbl takes an arc of less than a turn whose ends have one radius, and which its rounded numbers cannot close. */
function arcText({ from, to, centre, normal, sweep }: Extract<Move, { kind: 'arc' }>): string | undefined {
  const inPlane = (a: Vec3, b: Vec3): number => Math.hypot(...minus(a, b).filter((_, axis) => axis !== normal));
  const isPlain = Math.abs(inPlane(from, centre) - inPlane(to, centre)) < 0.004 && inPlane(from, to) > 0.01;
  if (!isPlain || Math.abs(sweep) > 2 * Math.PI) return undefined;
  return `${PLANES[normal]}${sweep > 0 ? 'G3' : 'G2'}${words('XYZ', to)}${words('IJK', minus(centre, from), normal)}`;
}

const word = (letter: string, value: number): string => letter + gcodeNumber(value);

const words = (letters: string, values: Vec3, without?: number): string =>
  values.map((value, axis) => (axis === without ? '' : word(letters[axis], value))).join('');
