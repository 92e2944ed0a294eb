// Compensated programs, as phstep and as LinuxCNC's interpreter read them.
import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { gcodeJob } from '../../../src/job/gcode/gcode-job.js';
import { isMove } from '../../../src/job/job.js';
import { sourceOf } from '../../../src/job/text.js';
import { compensate } from '../../../src/path/compensation/compensate.js';
import { reference } from '../../support/machines.js';
import { seeded } from '../../support/traces.js';

export function compensated(program, machine = reference) {
  const job = gcodeJob(sourceOf('job.nc', program), machine, {});
  return [...compensate(job.instructions(), job.name, machine.tolerance)];
}

export const movesOf = (program, machine = reference) => compensated(program, machine).filter(isMove);

/** The moves that `rs274 -g` makes of a file in the XY plane, or nothing if it refuses the file. */
export function movesByRs274(path, ...options) {
  // It keeps a file in $HOME, which runs side by side must not share.
  const env = { ...process.env, HOME: dirname(path) };
  const { status, stdout } = spawnSync('rs274', [...options, '-g', path], { encoding: 'utf8', env });
  if (status !== 0) return undefined;
  const moves = [];
  let [from, unit] = [[0, 0, 0], 1];
  for (const [, name, list] of stdout.matchAll(
    /(STRAIGHT_FEED|STRAIGHT_TRAVERSE|ARC_FEED|USE_LENGTH_UNITS)\((.*)\)/g,
  )) {
    if (name === 'USE_LENGTH_UNITS') {
      unit = list.includes('INCH') ? 25.4 : 1;
      continue;
    }
    const [x, y, a, b, turns, z] = list.split(',').map((text, k) => Number(text) * (k === 4 ? 1 : unit));
    const to = [x, y, name === 'ARC_FEED' ? z : a];
    if (name === 'ARC_FEED') {
      const side = Math.sign(turns);
      const angle = side * (Math.atan2(y - b, x - a) - Math.atan2(from[1] - b, from[0] - a));
      const sweep = side * ((angle > 0 ? angle : angle + 2 * Math.PI) + 2 * Math.PI * (Math.abs(turns) - 1));
      moves.push({ kind: 'arc', from, to, centre: [a, b, from[2]], sweep });
    } else moves.push({ kind: 'line', from, to });
    from = to;
  }
  return moves;
}

/** An open contour of lines and arcs, with sharp and smooth joints, ramps and plunges. */
export function randomProgram(seed) {
  const random = seeded(seed);
  const between = (low, high) => low + (high - low) * random();
  const lines = ['G21 G17 F600', `G4${random() < 0.5 ? 1 : 2}.1 D${between(0.5, 6).toFixed(2)}`];
  let [x, y, heading] = [0, 0, 0];
  for (let k = 0; k < 7; k++) {
    if (random() < 0.7) heading += between(-2.2, 2.2);
    const z = random() < 0.2 ? ` Z${between(-2, 0).toFixed(2)}` : '';
    const end = () => `X${x.toFixed(6)} Y${y.toFixed(6)}${z}`;
    if (random() < 0.55) {
      const length = between(4, 30);
      [x, y] = [x + length * Math.cos(heading), y + length * Math.sin(heading)];
      lines.push(`G1 ${end()}`);
    } else {
      const side = random() < 0.5 ? 1 : -1;
      const radius = side * between(2.5, 25);
      const [i, j] = [-radius * Math.sin(heading), radius * Math.cos(heading)];
      heading += side * between(0.5, 4);
      [x, y] = [x + i + radius * Math.sin(heading), y + j - radius * Math.cos(heading)];
      lines.push(`G${side > 0 ? 3 : 2} ${end()} I${i.toFixed(6)} J${j.toFixed(6)}`);
    }
    if (random() < 0.15) lines.push(`G1 Z${between(-2, 0).toFixed(2)}`);
  }
  return [...lines, 'G40', `G1 X${(x + 10).toFixed(3)} Y${(y + 10).toFixed(3)}`, 'M2', ''].join('\n');
}
