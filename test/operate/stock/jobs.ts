// Random jobs that are safe when nobody interrupts them, in the styles that posts and people write.
import { BED } from './stock.js';

export const TOOL_LENGTHS = { 1: 0, 2: 7, 3: -4 };

/** `random.int(low, high)`, `random.pick(...)` and `random.chance(share)` come from a seed. With `usesShifts` the job
 * gives tool lengths by G52, and suspends its G92 in each pause. Without `hasCurves` it has no arcs and no cycles. */
export function randomJob(random, { usesShifts, hasCurves }) {
  const { int, pick, chance } = random;
  const tops = pick([BED + 4, BED + 15], [BED + 15, BED + 4]);
  const blocks = tops.map((top, k) => ({ x: 3 + 14 * k, y: 3, size: 10, top }));
  const high = BED + 17;
  // Each block has a work offset, or both share one, on the bed or on the first block, or the job sets its own with G92.
  const zeroing = pick('G54', 'G54', 'G55', 'G92');
  const zeros = [
    [3, 3, pick(BED, tops[0])],
    [17, 3, tops[1]],
  ];
  // The job applies tool lengths from the table, or else the operator zeroes each tool.
  const usesTable = chance(0.5);
  const start = [int(0, 20), int(0, 12), high + int(1, 6)];

  const lines = ['G21 G90 F6000'];
  const add = (...more) => lines.push(...more);
  let [offset, at, tool] = [0, [...start], 1];
  const words = (point, base = zeros[offset]) =>
    point.flatMap((v, axis) => (v === undefined ? [] : ['XYZ'[axis] + (v - base[axis])])).join(' ');
  /** `at[2]` is NaN where the job does not know its height in work coordinates. */
  const go = (code, point, mayBeRelative = false) => {
    const isRelative = mayBeRelative && chance(0.25) && (point[2] === undefined || !Number.isNaN(at[2]));
    add(...(isRelative ? [`G91 ${code} ${words(point, at)}`, 'G90'] : [`${code} ${words(point)}`]));
    at = at.map((v, axis) => point[axis] ?? v);
  };
  const retract = () => {
    const way = pick('G0', 'G0', 'G1', 'G53', 'G28');
    if (way === 'G0' || way === 'G1') return go(way, [undefined, undefined, high], true);
    add(...(way === 'G53' ? ['G53 G0 Z0'] : ['G91 G28 Z0', 'G90']));
    at[2] = Number.NaN;
  };

  if (zeroing === 'G92') add(`G92 ${words(start)}`);
  else if (usesShifts) add('G92.1');
  const pause = (line) => add(...(usesShifts && zeroing === 'G92' ? ['G92.2', line, 'G92.3'] : [line]));
  let countsFromStart = zeroing === 'G92';
  const used = new Set();
  /** For each stretch between tool changes: its first line, its first work offset, and all that it uses. */
  const sections = [{ line: 1, offsets: [] }];
  const count = int(2, 3);
  for (let k = 0; k < count; k++) {
    const block = blocks[int(0, 1)];
    const { top } = block;
    const place = () => [block.x + int(3, 6), block.y + int(3, 7)];
    const changes = chance(0.45);
    const changesInCut =
      k > 0 && changes && !usesTable && chance(0.3) && (zeroing !== 'G55' || blocks[offset] === block);
    const staysLow = k > 0 && !changes && used.size === 1 && used.has(block) && chance(0.4);
    used.add(block);

    if (staysLow) go('G0', [undefined, undefined, top + 2], true);
    else if (k > 0 && !changesInCut) retract();
    if (changes) {
      tool = pick(...[1, 2, 3].filter((other) => other !== tool || k === 0));
      pause(`T${tool} M6`);
      sections.push({ line: 1 + lines.findLastIndex((line) => line.includes('M6')), offsets: [] });
      if (changesInCut) go(pick('G0', 'G1'), [undefined, undefined, high]);
    } else if (chance(0.2)) pause('M0');
    if (zeroing === 'G55') {
      offset = blocks.indexOf(block);
      add(`G${54 + offset}`);
    }
    sections.at(-1).offsets.push(offset);
    const length = usesShifts && zeroing !== 'G92' ? `G52 Z${TOOL_LENGTHS[tool]}` : `G43 H${tool}`;
    const lengthLine = changes && usesTable ? [length] : [];
    const isLengthLate = chance(0.3);
    if (!isLengthLate) add(...lengthLine);
    if (lengthLine.length > 0) at[2] = Number.NaN;
    add('M3 S500');
    if (!staysLow && chance(0.3) && !isLengthLate) go('G0', [undefined, undefined, high]);
    else if (changes && chance(0.2)) {
      add('G91 G0 Z1', 'G90');
      at[2]++;
    }
    const before = lines.length;
    go(pick('G0', 'G0', 'G1'), place(), k > 0 || (lines.every((line) => !/M[06]/.test(line)) && chance(0.5)));
    countsFromStart ||= k === 0 && lines[before].startsWith('G91');
    if (isLengthLate) add(...lengthLine);
    // Every job names a height above each block that it cuts.
    go('G0', [undefined, undefined, staysLow || chance(0.7) ? top + 2 : high]);

    if (chance(0.25) && hasCurves) {
      const keepsLevel = chance(0.5);
      for (let hole = 0; hole < 2; hole++) {
        const point = place();
        add(`G${keepsLevel ? 98 : 99} G81 ${words([...point, top - int(1, 3)])} R${top + 1 - zeros[offset][2]}`);
        at = [...point, keepsLevel ? at[2] : top + 1];
      }
      add('G80');
      continue;
    }
    go('G1', [undefined, undefined, top - int(1, 3)], true);
    for (let moves = int(1, 2); moves > 0; moves--) {
      if (chance(0.15)) pause('M0');
      if (chance(0.7) || !hasCurves) go('G1', place(), true);
      else {
        const radius = at[0] < block.x + 5 ? 1 : -1;
        go(`${pick('G2', 'G3')} I${radius}`, [at[0] + 2 * radius]);
      }
    }
  }
  retract();
  if (chance(0.5)) add('M5', `G0 ${words([3, 3])}`);
  add('M30');
  return { lines, zeros, start, zeroing, usesTable, countsFromStart, sections, blocks: [...used], high };
}
