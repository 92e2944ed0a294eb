// Seeded programs that use every code which moves the machine or shifts its coordinates.
import fc from 'fast-check';

const pick = (...choices) => fc.constantFrom(...choices);
const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
const maybe = (part) => fc.option(part, { nil: '', freq: 2 });
const word = (letter, min = -9, max = 9) => between(min, max).map((value) => `${letter}${value}`);
const joined = (separator, parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(separator));
const line = (...parts) => joined(' ', parts);
const lines = (...parts) => joined('\n', parts);

const axes = fc
  .subarray(['X', 'Y', 'Z'], { minLength: 1 })
  .chain((letters) => line(...letters.map((one) => word(one))));
const feed = word('F', 10, 90);
const distanceMode = pick('G90', 'G91');
const plane = pick(['G17', 'XYZ', 'IJ'], ['G18', 'ZXY', 'KI'], ['G19', 'YZX', 'JK']);

const arc = plane.chain(([code, [u, v, normal], [i, j]]) => {
  const start = line(code, 'G91', pick('G2', 'G3'), feed, maybe(word(normal)), pick('', '', 'P2', 'P3'));
  // The end is the start turned about the centre by a quarter, a half or a whole turn.
  const byCentre = fc
    .tuple(between(1, 9), between(-9, 9), pick([1, 1], [1, -1], [2, 0], [0, 0]))
    .map(([a, b, [c, s]]) => `${i}${a} ${j}${b} ${u}${(c * a - s * b).toFixed(2)} ${v}${(c * b + s * a).toFixed(2)}`);
  const byRadius = line(word(u, 1, 5), word(v, -5, 5), fc.oneof(word('R', 4, 20), word('R', -20, -4)));
  return line(start, fc.oneof(byCentre, byRadius));
});

const cycles = fc.tuple(plane, distanceMode).chain(([[code, [u, v, normal]], mode]) => {
  const kind = fc.oneof(
    line(pick('G73', 'G83'), word('Q', 0.5, 4)),
    line(pick('G82', 'G89'), word('P', 0, 2)),
    pick('G81', 'G85'),
  );
  const hole = line(maybe(pick('G98', 'G99')), word(u), maybe(word(v)), pick('', '', 'L2', 'L3'));
  const [top, bottom] = [word('R', -1, 6), word(normal, -9, -1)];
  const next = fc.oneof(line(hole, maybe(top), maybe(bottom)), line(kind, hole, top, bottom));
  return lines(line(code, mode, pick('G98', 'G99'), feed), line(kind, hole, top, bottom), next, maybe(next), 'G80');
});

const statement = fc.oneof(
  line(maybe(distanceMode), pick('G0', 'G1'), axes, feed),
  line('G90 G53', pick('G0', 'G1'), axes, feed),
  // rs274 forgets to convert a tool offset when the units change.
  pick('G49\nG20', 'G49\nG21'),
  pick('G54', 'G55', 'G59', 'G59.3', 'G28.1', 'G30.1', 'G49', 'G43 H2', 'G92.1', 'G92.2', 'G92.3'),
  line(pick('G28', 'G30'), maybe(distanceMode), maybe(axes)),
  line('G10', pick('L2', 'L20'), pick('P0', 'P1', 'P2', 'P6', 'P9'), axes),
  line(pick('G92', 'G52', 'G43.1'), axes),
  line('G90 G0', pick('X#5420', 'X#<_y>')),
  // LinuxCNC gives these in the machine's units, which for rs274 are inches.
  line('G49\nG20\nG90 G0', pick('Y#5221', 'Z#5213', 'X#5161', 'Z#5183')),
  arc,
  cycles,
);

export const programs = fc
  .array(statement, { minLength: 12, maxLength: 12 })
  .map((all) => `G21 G90\n${all.join('\n')}\n`);

const BINARY = ['+', '-', '*', '/', 'MOD', 'GT', 'GE', 'LT', 'LE', 'EQ', 'NE', 'AND', 'OR', 'XOR'];
const UNARY = ['ABS', 'SIN', 'COS', 'FIX', 'FUP', 'ROUND', '-'];

export const { expression } = fc.letrec((tie) => ({
  value: fc.oneof({ maxDepth: 3 }, between(1, 9).map(String), pick('-2.5', '2**3', '#1', '##2', '#<a>'), tie('call')),
  call: fc.oneof(
    joined('', [pick(...UNARY), tie('expression')]),
    joined('', ['ATAN', tie('expression'), '/[3]']),
    joined('', [pick('SQRT', 'LN', 'EXP', 'TAN', 'ASIN', 'ACOS'), '[', between(0.1, 0.9), ']']),
  ),
  expression: line(
    '[',
    tie('value'),
    pick(...BINARY),
    between(1, 9),
    pick('+', '-', '*', 'LT', 'OR'),
    tie('value'),
    ']',
  ),
}));

/** Programs with parameters and O-words, each with the X of its moves. A semicolon parts the lines. */
export const FLOW_PROGRAMS = [
  ['a line reads before it sets', '#1=1; #1=2 G0 X#1; X#1', [1, 2]],
  ['while', 'o1 while [#1 LT 3]; #1=[#1+1]; G0 X#1; o1 endwhile', [1, 2, 3]],
  ['do', 'o1 do; #1=[#1+1]; G0 X#1; o1 while [#1 LT 2]', [1, 2]],
  [
    'repeat',
    'G91; o1 repeat [2]; o2 repeat [2]; G0 X1; o2 endrepeat; o3 repeat [0]; X9; o3 endrepeat; o1 endrepeat',
    [1, 2, 3, 4],
  ],
  [
    'if, elseif and else',
    'o1 repeat [3]; #1=[#1+1]; o2 if [#1 EQ 1]; G0 X10; o2 elseif [#1 EQ 2]; X20; o2 else; X30; o2 endif; o1 endrepeat',
    [10, 20, 30],
  ],
  [
    'break and continue',
    'o1 while [1]; #1=[#1+1]; o2 if [#1 EQ 2]; o1 continue; o2 endif; o3 if [#1 GT 3]; o1 break; o3 endif; G0 X#1; o1 endwhile; X9',
    [1, 3, 9],
  ],
  [
    'arguments and names belong to a call, but for those that begin with _',
    'o<s> sub; #<a>=5 #<_g>=6 #31=7; G0 X#1; o<s> endsub; #1=1 #<a>=2; o<s> call [4]; X#1; X#<a>; X#<_g>; X#31',
    [4, 1, 2, 6, 7],
  ],
  [
    'recursion with a value',
    'o1 sub; o2 if [#1 LE 1]; o1 return [1]; o2 endif; o1 call [#1-1]; o1 endsub [#1*#<_value>]; o1 call [5]; G0 X#<_value>',
    [120],
  ],
  ['a computed call', 'o7 sub; G0 X7; o7 endsub; o[3+4] call', [7]],
].map(([name, text, xs]) => [name, text.replaceAll('; ', '\n'), xs]);
