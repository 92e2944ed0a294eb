// LinuxCNC's interpreter as a judge of ours.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lengthOf } from '../../../src/job/measure.js';
import { reference, withChuck } from '../../support/machines.js';
import { read } from './read.js';

/** Tools of several lengths, and of no width, so that a compensated path is the programmed one. */
const TOOLS = Array.from({ length: 20 }, (_, index) => index + 1);
const TOOL_TABLE = TOOLS.map((tool) => `T${tool} P${tool} D0 Z${(tool - 1) / 8}\n`).join('');
// It reads its table in inches.
const cutters = Object.fromEntries(TOOLS.map((tool) => [tool, { diameter: 0, length: (25.4 * (tool - 1)) / 8 }]));

const NORMALS = { CANON_PLANE_YZ: 0, CANON_PLANE_XZ: 1, CANON_PLANE_XY: 2 };

/** The calls that `rs274 -g` prints, each as a name and its arguments, or undefined if it refuses the program. */
function callsOf(program) {
  const folder = mkdtempSync(join(tmpdir(), 'phstep-rs274-'));
  try {
    // It wants every program to end.
    writeFileSync(join(folder, 'job.ngc'), Buffer.concat([Buffer.from(program), Buffer.from('\nM2\n')]));
    writeFileSync(join(folder, 'tools'), TOOL_TABLE);
    // It maps a tool table into $HOME, which runs side by side must not share.
    const options = { cwd: folder, env: { ...process.env, HOME: folder }, timeout: 60_000 };
    if (spawnSync('rs274', ['-t', 'tools', '-g', 'job.ngc', 'calls'], options).status !== 0) return undefined;
    const calls = readFileSync(join(folder, 'calls'), 'utf8').matchAll(/^ *\d+ N\S* *(\w+)\((.*)\)$/gm);
    return [...calls].map(([, name, list]) => ({ name, words: list.split(/,? /) }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Its moves and dwells in machine coordinates, mm and seconds. `within` is what its four decimals leave open. */
export function stepsByRs274(program) {
  const calls = callsOf(program);
  if (!calls) return undefined;
  const offsets = {};
  const steps = [];
  let [unit, normal, feed] = [1, 2, 0];
  for (const { name, words } of calls) {
    const numbers = words.map(Number);
    const lengths = (first) => numbers.slice(first, first + 3).map((value) => value * unit);
    const shifts = Object.values(offsets).filter((offset) => offset.some(Boolean));
    const turned = (at) => ({
      unit,
      angle: Object.values(offsets).reduce((sum, { angle }) => sum + angle, numbers[at]),
    });
    const placed = (point) => point.map((value, axis) => shifts.reduce((sum, shift) => sum + shift[axis], value));
    const within = 0.5001e-4 * Math.max(unit, ...shifts.map((shift) => shift.unit)) * (1 + shifts.length);
    const shift = (first) => Object.assign(lengths(first), { unit, angle: numbers[first + 3] });

    if (name === 'USE_LENGTH_UNITS') unit = words[0] === 'CANON_UNITS_MM' ? 1 : 25.4;
    if (name === 'SELECT_PLANE') normal = NORMALS[words[0]];
    if (name === 'SET_FEED_RATE') feed = (numbers[0] * unit) / 60;
    if (name === 'SET_G5X_OFFSET') offsets.work = shift(1);
    if (name === 'SET_G92_OFFSET') offsets.g92 = shift(0);
    if (name === 'USE_TOOL_LENGTH_OFFSET') offsets.tool = shift(0);
    if (name === 'DWELL') steps.push({ kind: 'dwell', seconds: numbers[0], within });
    if (name === 'NURBS_FEED') steps.push({ kind: 'spline', count: numbers[0], feed, within });
    if (name === 'STRAIGHT_TRAVERSE')
      steps.push({ kind: 'line', to: placed(lengths(0)), feed: Infinity, within, ...turned(3) });
    if (name === 'STRAIGHT_FEED' || name === 'STRAIGHT_PROBE')
      steps.push({ kind: 'line', to: placed(lengths(0)), feed, within, ...turned(3) });
    if (name === 'ARC_FEED') {
      const inPlane = (u, v) => [0, 1, 2].map((axis) => [numbers[5], u, v][(axis - normal + 3) % 3] * unit);
      const [to, centre] = [0, 2].map((first) => placed(inPlane(numbers[first], numbers[first + 1])));
      steps.push({ kind: 'arc', to, centre, normal, turns: numbers[4], feed, within, ...turned(6) });
    }
  }
  return steps;
}

/** rs274's feed is along X, Y and Z, or else in degrees, which it takes for lengths. Ours is along all four. */
function feedOf(move, unit) {
  if (!move.turn) return move.feed;
  const length = lengthOf(move);
  return length === 0 ? move.feed * unit : (move.feed * length) / Math.hypot(length, move.turn.to - move.turn.from);
}

function isSame(ours, theirs, angle) {
  const near = (a, b) => a === b || Math.abs(a - b) <= theirs.within;
  if (ours?.kind !== theirs.kind) return false;
  if (ours.kind === 'dwell') return near(ours.seconds, theirs.seconds);
  if (!near(feedOf(ours, theirs.unit), theirs.feed)) return false;
  if (ours.kind === 'spline') return ours.points.length === theirs.count;
  if (!isSameAngle(ours.turn?.to ?? angle, theirs)) return false;
  if (!ours.to.every((value, axis) => near(value, theirs.to[axis]))) return false;
  if (ours.kind === 'line') return true;
  const turns = Math.sign(ours.sweep) * Math.ceil(Math.abs(ours.sweep) / (2 * Math.PI) - 1e-12);
  const hasCentre = ours.centre.every((value, axis) => axis === ours.normal || near(value, theirs.centre[axis]));
  return ours.normal === theirs.normal && turns === theirs.turns && hasCentre;
}

/** Its angle is a sum of up to three numbers of four decimals. */
const isSameAngle = (angle, theirs) => Math.abs(angle - theirs.angle) <= 1.5001e-4;

/** The first step in which our reading differs from `steps`, or undefined. It prints moves of no length; we drop them. */
export function differenceFrom(steps, program, hasRotary = false) {
  const machine = { ...(hasRotary ? withChuck : reference), cutters };
  const ours = read(program, { machine }).instructions.filter((one) => one.kind === 'dwell' || 'to' in one);
  let index = 0;
  let [position, angle] = [[0, 0, 0], 0];
  for (const theirs of steps) {
    const staysPut =
      theirs.kind === 'line' &&
      isSameAngle(angle, theirs) &&
      theirs.to.every((x, axis) => Math.abs(x - position[axis]) <= theirs.within);
    if (isSame(ours[index], theirs, angle)) {
      const { to = position, turn } = ours[index++];
      [position, angle] = [to, turn?.to ?? angle];
    } else if (!staysPut) return { ours: ours[index], theirs };
  }
  return index < ours.length ? { ours: ours[index] } : undefined;
}
