import { expect, test } from 'vitest';
import { FLOW_PROGRAMS } from './programs.js';
import { read, refusalOf } from './read.js';

test.each([
  ['[1 + 2 * 3 ** 2]', 19],
  ['[8 - 2 - 1]', 5],
  ['[-7 MOD 3]', 2],
  ['[1 LT 2 AND 2 EQ 2.00001]', 1],
  ['[SIN[30] + COS[60] + ATAN[1]/[1]]', 46],
  ['[FIX[-2.5] + FUP[0.1] * 10 + ROUND[-0.5] * 100]', -93],
  ['-SQRT[16]', -4],
  ['##2', 7],
  ['#<Tool Width>', 3],
  ['#4000', 0],
  ['[EXISTS[#<toolwidth>] - EXISTS[#<other>]]', 1],
  ['[#<_y> + #5421 + #<_metric>]', 5],
])('%s is %d', (value, expected) => {
  expect(read(`#1=7 #2=1 #<toolwidth>=3\nG0 Y2\nX${value}`).end[0]).toBeCloseTo(expected, 12);
});

test.each(FLOW_PROGRAMS)('%s', (_, text, xs) => {
  expect(read(text).moves.map(({ to }) => to[0])).toEqual(xs);
});

test('a subroutine may follow the program, however far off, and its moves carry its own lines', () => {
  const padding = `(${'-'.repeat(1000)})\n`.repeat(5000);
  const { moves } = read(
    `G91\no1 repeat [5000]\no<step> call\no1 endrepeat\nM2\n${padding}o<step> sub\nG0 X1\no<step> endsub`,
  );
  expect(moves.length).toBe(5000);
  expect(moves.at(-1)).toMatchObject({ line: 5007, to: [5000, 0, 0] });
});

test.each([
  ['G0 X[1/0]', '1: 1 / 0 has no finite value'],
  ['G0 XSQRT[-1]', '1: SQRT[-1] has no finite value'],
  ['G0 X[1 + 2', '1: expected "]"'],
  ['G0 X#<depth>', '1: #<depth> has no value'],
  ['#5221 = 3', '1: #5221 cannot be set'],
  ['#<_x> = 3', '1: #<_x> cannot be set'],
  ['o1 call', '1: O1 is not defined'],
  ['o1 if [0]\nG0 X1', '1: O1 is never closed'],
  ['o1 while [1]\nG0 X1', '1: O1 is never closed'],
  ['o1 if [1]\no2 endif', '2: O2 endif matches nothing'],
  ['o1 break', '1: O1 break matches nothing'],
  ['o1 sub\no1 endsub\no1 sub\no1 endsub', '3: O1 is also defined at line 1'],
  ['o1 if [1] G0 X1\no1 endif', '1: expected the end of the line'],
])('refuses %j', (text, message) => {
  expect(refusalOf(text)).toContain(`job.nc:${message}`);
});
