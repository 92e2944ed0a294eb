// One random day at a router, through the public library alone, so that any release can be put to it.
import { grblBoardFor } from '../../../firmware-sim/grbl/board.js';
import { VirtualTransport } from '../../../src/simulation/virtual-transport.js';
import { interpret } from './interpreter.js';
import { randomJob, TOOL_LENGTHS } from './jobs.js';
import { files } from './memory-disk.js';
import { Stock } from './stock.js';

const STEPS_PER_MM = 10;
/** In mm: a step, the tolerance and some room. */
const SLACK = 0.3;

function randomOf(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b9) || 1;
  const share = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const int = (low, high) => low + Math.floor(share() * (high - low + 1));
  return { int, pick: (...items) => items[int(0, items.length - 1)], chance: (odds) => share() < odds };
}

/** On a rotary axis, the stock is the unrolled surface of the work, and A takes the place of Y. */
const DEGREES_PER_MM = 5;

/** What sets one day apart from another, besides chance. */
const styleOf = (seed) => ({
  turns: seed % 5 === 3,
  wraps: seed % 10 === 4,
  isShaped: seed % 7 === 0,
  isCoreXy: seed % 11 === 1,
  usesShifts: [0, 2, 5].includes(seed % 9),
  forgetsOffsets: seed % 9 === 6,
});

/** Coarse and quick, so that a case takes few ticks and steps. */
function machineOf({ loadMachine }, { isRotary, isShaped, isCoreXy }) {
  const base = loadMachine('reference');
  const axis = { stepsPerMm: STEPS_PER_MM, maxVelocity: 150, maxAcceleration: 5000, maxJerk: 1e6 };
  const cutters = Object.fromEntries(Object.entries(TOOL_LENGTHS).map(([tool, length]) => [tool, { length }]));
  const tool = { ...base.tool, kind: 'spindle', spinUp: 0, safeHeight: 1 };
  const flat = isShaped
    ? { ...axis, resonance: { modes: [{ frequency: 12, damping: 0.05 }], uncertainty: 0.05 } }
    : axis;
  const [maxVelocity, maxAcceleration, maxJerk] = [150, 5000, 1e6].map((limit) => limit * DEGREES_PER_MM);
  const radius = 180 / Math.PI / DEGREES_PER_MM;
  const rotary = { stepsPerDegree: STEPS_PER_MM / DEGREES_PER_MM, maxVelocity, maxAcceleration, maxJerk, radius };
  const geometry = { ...(isRotary && { rotary }), ...(isCoreXy && { kinematics: 'corexy' }) };
  return { ...base, tolerance: 0.1, period: 0.01, axes: [flat, flat, axis], tool, cutters, ...geometry };
}

/** Gives the first `fault` that the motors' steps show, a `refusal` if that ended the day, and the `story` of both. */
export async function trial(library, seed) {
  const random = randomOf(seed);
  const { int, pick, chance } = random;
  const style = styleOf(seed);
  const { lines, zeros, start, zeroing, usesTable, countsFromStart, sections, blocks, high } = randomJob(random, {
    ...style,
    hasCurves: !style.turns,
  });
  const wraps = style.wraps && zeroing === 'G54';
  const isRotary = style.turns || wraps;
  const forMachine = (text) => (isRotary ? text.replace(/Y(\S+)/g, (_, y) => `A${y * DEGREES_PER_MM}`) : text);
  const { cuts, toolAt } = interpret(lines, zeros, start);
  const [raw, finished, stock] = [0, 1, 2].map(() => new Stock(blocks));
  for (const { point } of cuts) finished.cut(point);

  const machine = machineOf(library, { ...style, isRotary });
  const board = grblBoardFor(machine);
  const transport = new VirtualTransport(board);
  const operator = await library.connect(transport, { machine, stateFolder: 'state' });
  const text = lines.join('\n');
  const job = await library.openJobFrom('job.nc', wraps ? text : forMachine(text), machine, wraps ? { wrap: 'y' } : {});
  const story = [JSON.stringify(style)];
  let [tool, length, isByHand, stepsLeft] = [1, 0, true, Infinity];
  let [stop, fault] = [new AbortController(), undefined];
  const tip = () => {
    const [first, second, z, a] = board.steps.map((steps) => steps / STEPS_PER_MM);
    const [x, y] = style.isCoreXy ? [(first + second) / 2, (first - second) / 2] : [first, second];
    return [x, isRotary ? a : y, z - length];
  };

  board.onStep = () => {
    if (isByHand) return;
    const point = tip();
    if (finished.depthOf(point) > SLACK) fault ??= `the tip is in material that the job leaves, at ${point}`;
    else if (board.toolOutput > 0) stock.cut(point);
    else if (stock.depthOf(point) > SLACK) fault ??= `the tip enters material with the spindle off, at ${point}`;
    if (--stepsLeft === 0) transport.after(0, () => stop.abort('stopped'));
  };

  const jogTo = (point) => {
    const [x, y, z] = tip().map((at, axis) => (point[axis] ?? at) - at);
    return operator.jog(isRotary ? { x, a: y * DEGREES_PER_MM, z } : { x, y, z });
  };
  /** Lifts the tool, may put in another, and leaves it anywhere in the air or on a surface. */
  const wander = async (newLength = length) => {
    await operator.jog({ z: Math.max(1, high + 1 + newLength - length - tip()[2]) });
    length = newLength;
    const [x, y] = chance(0.3) ? tip() : [int(0, 29), int(0, 15)];
    await jogTo([x, y]);
    await jogTo([x, y, raw.surfaceAt(x, y) + pick(0, 0, 3, 18)]);
    story.push(`jogged the tip to ${tip()}, with a tool of length ${length}`);
  };
  /** Zeroes the tool in each work offset that is used from this line to the next tool change, and in no other. */
  const zeroFor = async (line) => {
    const [first = 0, ...others] = sections.findLast((section) => section.line <= line).offsets;
    for (const offset of new Set(style.forgetsOffsets ? [] : others)) {
      if (offset !== first) await operator.send(`G10 L2 P${offset + 1} Z${zeros[offset][2] + length}`);
    }
    if (first > 0) await operator.send('G55');
    await operator.zero({ z: tip()[2] - zeros[first][2] });
    if (first > 0) await operator.send('G54');
  };
  const onPause = async (pause) => {
    isByHand = true;
    story.push(`paused at line ${pause.line}`);
    tool = pause.tool ?? tool;
    if (pause.tool || chance(0.6)) await wander(pause.tool ? TOOL_LENGTHS[tool] : length);
    if (pause.tool && !usesTable) await zeroFor(pause.line);
    isByHand = false;
  };

  /** Chooses how to go on after a stop. */
  const restart = async () => {
    const reached = (await operator.resumePoint(job)).line;
    const way = pick('resume', 'resume', 'line', 'line', 'no record', 'afresh');
    const breaksBit = !usesTable && zeroing === 'G54' && chance(0.3);
    if (breaksBit || chance(0.5)) await wander(breaksBit ? int(-4, 7) : length);
    if (breaksBit) await zeroFor(reached);
    // The operator goes on only at a line whose tool is in, and has been zeroed for it.
    const sectionOf = (line) => sections.findLast((section) => section.line < line) ?? sections[0];
    const fits = (line) =>
      sectionOf(line) === sectionOf(reached) && toolAt[line] === tool && !lines[reached - 1].includes('M6');
    if (way === 'afresh' && fits(1) && !countsFromStart) return {};
    const fromLine = int(2, lines.length - 1);
    if (way === 'resume' || way === 'afresh' || !fits(fromLine)) return { resume: true };
    // Without its record, a job that has not moved yet takes the present place for its start.
    const hasMoved = lines.slice(0, fromLine - 1).some((line) => /G[01] .*[XY]/.test(line));
    if (way === 'no record' && (hasMoved || !countsFromStart || zeroing === 'G92')) {
      files.clear();
      story.push('lost the record');
    }
    return { fromLine };
  };

  let refusal: string | undefined;
  try {
    for (const [k, [x, y, z]] of zeros.entries()) {
      if (zeroing === 'G55' || (zeroing === 'G54' && k === 0))
        await operator.send(forMachine(`G10 L2 P${k + 1} X${x} Y${y} Z${z}`));
    }
    await jogTo(start);
    let [options, firstDue] = [{}, 1];
    for (let stops = int(0, 2); ; stops--) {
      [stop, stepsLeft] = [new AbortController(), stops > 0 ? int(1, 900) : Infinity];
      firstDue = Math.max(firstDue, options.fromLine ?? 1);
      story.push(`ran with ${JSON.stringify(options)}`);
      const prepared = await operator.prepare(job, options);
      isByHand = false;
      const outcome = await operator.run(prepared, { signal: stop.signal, onPause }).catch((error) => error);
      isByHand = true;
      if (outcome === undefined) break;
      if (outcome !== 'stopped') throw outcome;
      story.push(`stopped with the tip at ${tip()}`);
      options = await restart();
    }
    const missed = cuts.find(({ line, point }) => line >= firstDue && stock.depthOf(point) > SLACK);
    if (missed) fault ??= `line ${missed.line} is not cut at ${missed.point}`;
  } catch (error) {
    if (!(error instanceof library.Refusal)) throw error;
    refusal = error.reason;
  } finally {
    await operator.close();
    files.clear();
  }
  return { fault, refusal, story: [lines.map((line, k) => `${k + 1}: ${line}`).join(' / '), ...story].join('\n') };
}
