import { describe, expect, test } from 'vitest';
import { OFFLINE_SETUP } from '../../../src/job/job.js';
import { mill, reference } from '../../support/machines.js';
import { nurbsPointAt } from '../../support/nurbs.js';
import { read, refusalOf } from './read.js';

const { PI } = Math;
const near = (values) => values.map((value) => expect.closeTo(value, 9));
const pathOf = (text, options = {}) => read(text, options).moves.map(({ to }) => to);
const tooled = { ...mill, cutters: { 1: { diameter: 6, length: 20 }, 2: { diameter: 3 } } };
/** Each instruction in a few words. */
const storyOf = (text, machine = tooled) =>
  read(text, { machine }).instructions.map(({ line, frame, ...one }) =>
    'to' in one ? `${one.feed === Infinity ? 'rapid' : 'cut'} ${one.to}` : Object.values(one).join(' '),
  );

describe('arcs', () => {
  test.each([
    ['clockwise', 'G2 X8 I4', 4 * PI, [0, 0, 0], [8, 4, 0]],
    ['anticlockwise', 'G3 X8 I4 K0', 4 * PI, [0, -4, 0], [8, 0, 0]],
    ['in G18', 'G18 G2 X8 I4', 4 * PI, [0, 0, -4], [8, 0, 0]],
    ['in G19', 'G19 G2 Y8 J4', 4 * PI, [0, 0, 0], [0, 8, 4]],
    ['a full circle with no end', 'G2 J3', 6 * PI, [-3, 0, 0], [3, 6, 0]],
    ['a full circle after sums that round', 'G91 G0 X.1\nX.2\nG90 G3 X.3 J3', 6 * PI, [-2.7, 0, 0], [3.3, 6, 0]],
    ['a tiny arc', 'G3 X0.00002 J80', 0.00002, [0, 0, 0], [0.00002, 0, 0]],
    ['a helix of four turns', 'G3 Z-2 I1 P4', Math.hypot(8 * PI, 2), [0, -1, -2], [2, 1, 0]],
    ['the short way by radius', 'G2 X5 Y5 R5', 2.5 * PI, [0, 0, 0], [5, 5, 0]],
    ['the long way by radius', 'G2 X5 Y5 R-5', 7.5 * PI, [-5, 0, 0], [5, 10, 0]],
    ['a radius rounded short', 'G2 X8 R3.995', 4 * PI, [0, 0, 0], [8, 4, 0]],
    ['an absolute centre', 'G0 X2\nG90.1 G3 X0 Y2 I0 J0', PI, [0, 0, 0], [2, 2, 0]],
    ['in inches', 'G20 G2 X2 I1', 25.4 * PI, [0, 0, 0], [50.8, 25.4, 0]],
  ])('%s', (_, text, length, min, max) => {
    const { feedLength, bounds } = read(`F600\n${text}`);
    expect([feedLength, ...bounds.min, ...bounds.max]).toEqual(near([length, ...min, ...max]));
  });

  test('an end that misses by rounding is reached', () => {
    const { feedLength, end } = read('G2 X4.02 I2 F600');
    expect(end).toEqual([4.02, 0, 0]);
    expect(feedLength).toBeCloseTo(2.01 * PI, 3);
  });
});

describe('feeds', () => {
  const feedsOf = (text) => read(text).moves.map(({ feed }) => feed);

  test('are in the units of their own line, and keep their speed when the units change', () => {
    expect(feedsOf('G1 X1 F60 G20\nG21 X0\nG0 X1')).toEqual([25.4, 25.4, Infinity]);
  });

  test('under G93 give each move its time', () => {
    expect(feedsOf('G93 G1 X10 F30\nG2 X20 I5 F60\nG5.1 X30 I5 F120')).toEqual(near([5, 5 * PI, 20]));
  });
});

describe('coordinates', () => {
  test.each([
    ['G10 L2 P2 X100\nG55 G0 X1\nG54 X1', [101, 1]],
    ['G0 X5\nG10 L20 P0 X1\nX0', [5, 4]],
    ['G0 X5\nG92 X0\nX1\nG92.2\nX1\nG92.3\nX2\nG92.1\nG92.3\nX2', [5, 6, 1, 7, 2]],
    ['G52 X10\nG0 X1\nG53 X1\nX2', [11, 1, 12]],
    ['G0 X3\nG30.1\nX9\nG30 X20\nG28', [3, 9, 20, 3, 0]],
  ])('%j', (text, xs) => {
    expect(pathOf(text).map(([x]) => x)).toEqual(xs);
  });

  test('G28 takes home only the axes that it names', () => {
    expect(read('G0 X4 Y5 Z-6\nG28 G91 Z0').end).toEqual([4, 5, 0]);
  });

  test('tool lengths come from the profile or the line', () => {
    const text = 'G43 H1 G0 Z1\nG43.1 Z5\nZ1\nG49 Z1\nT1 M6 G43 Z2\nG10 L1 P1 Z7\nG43 Z1';
    expect(pathOf(text, { machine: tooled }).map(([, , z]) => z)).toEqual([21, 6, 1, 22, 8]);
  });

  test('a length that the profile lacks is the one that the job began with', () => {
    const { end, warnings } = read('G49\nG43 H9 G0 Z1', { setup: { ...OFFLINE_SETUP, toolLength: 4 } });
    expect(end).toEqual([0, 0, 5]);
    expect(warnings).toEqual([expect.stringMatching(/^job.nc:2: G43 finds no tool length/)]);
  });

  test("a job starts from the machine's position and offsets", () => {
    const workOffsets = OFFLINE_SETUP.workOffsets.with(1, [100, 200, 300]);
    const setup = {
      ...OFFLINE_SETUP,
      position: [7, 8, 9],
      workOffsets,
      activeOffset: 1,
      g92: [10, 0, 0],
      g28: [1, 2, 3],
    };
    const { moves } = read('G0 X1\nG28 G91 X0', { setup });
    expect(moves).toMatchObject([
      {
        from: [7, 8, 9],
        to: [111, 8, 9],
        frame: { workOffset: 1, origin: [110, 200, 300], machineAxes: [false, false, false] },
      },
      { to: [1, 8, 9], frame: { machineAxes: [true, false, false] } },
    ]);
  });
});

describe('drill cycles', () => {
  const levelsOf = (cycle) =>
    read(`G0 Z9 F60\n${cycle} X1 Z-3 R1`).instructions.flatMap((one) => {
      if (one.kind === 'line') return `${one.feed === Infinity ? '' : 'cut'}${Number(one.to[2].toFixed(9))}`;
      return one.kind === 'dwell' ? `wait${one.seconds}` : [];
    });

  test.each([
    ['G98 G81', 'cut-3 9'],
    ['G99 G81 Q0 P0', 'cut-3 1'],
    ['G98 G82 P2', 'cut-3 wait2 9'],
    ['G98 G83 Q3', 'cut-2 1 -1.746 cut-3 9'],
    ['G98 G73 Q3', 'cut-2 -1.746 cut-3 9'],
    ['G98 G85', 'cut-3 cut1 9'],
    ['G98 G89 P2', 'cut-3 wait2 cut9'],
  ])('%s', (cycle, levels) => {
    expect(levelsOf(cycle).join(' ')).toBe(`9 9 1 ${levels}`);
  });

  test('repeat along a row under G91, and on later lines', () => {
    const cuts = read('G0 Z5\nG91 G99 G81 X10 Z-4 R-3 L3 F60\nY2').moves.filter(({ feed }) => feed === 1);
    expect(cuts.map(({ to }) => `${to}`)).toEqual(['10,0,-2', '20,0,-2', '30,0,-2', '30,2,-2']);
  });

  test('stop exactly at each corner, and then give the blending back', () => {
    expect(storyOf('G64 P.5\nG99 G81 Z-1 R0 F60')).toEqual([
      'blending false 0.5',
      'blending true',
      'cut 0,0,-1',
      'rapid 0,0,0',
      'blending false 0.5',
    ]);
  });

  test('warn where the height between holes is left open', () => {
    expect(read('G0 Z9\nG81 Z-1 R1 F60').warnings).toEqual([expect.stringMatching(/^job.nc:2: with no G98 or G99/)]);
  });
});

describe('splines', () => {
  const controlsOf = (text) =>
    read(`F600\n${text}`).moves.map(({ points }) => points.map(([x, y]) => `${x},${y}`).join(' '));

  test('G5 carries on smoothly where it has no I and J', () => {
    expect(controlsOf('G5 X9 Y0 I1 J2 P-3 Q4\nG5 X20 P0 Q1')).toEqual(['0,0 1,2 6,4 9,0', '9,0 12,-4 20,1 20,0']);
  });

  test('G5.1 is a parabola', () => {
    // y = x² from 0 to 1.
    expect(read('G5.1 X1 Y1 I.5 F600').feedLength).toBeCloseTo(Math.sqrt(5) / 2 + Math.asinh(2) / 4, 10);
  });

  test('G5.2 draws a true circle from the right weights', () => {
    const { moves, feedLength } = read('G0 X5\nG5.2 P1 F600\nX5 Y5 P[SQRT[.5]]\nX0 Y5\nG5.3');
    expect(feedLength).toBeCloseTo(2.5 * PI, 10);
    expect(Math.hypot(...nurbsPointAt(moves[1], 0.3))).toBeCloseTo(5, 12);
  });

  test('G5.2 spaces its knots evenly', () => {
    const [curve] = read('G5.2 X1 Y1 L4 F600\nX2 Y0\nX3 Y1 P2\nX4 Y0\nX5 Y1\nG5.3').moves;
    expect(curve).toMatchObject({ degree: 3, weights: [1, 1, 1, 2, 1, 1], knots: [0, 0, 0, 0, 1, 2, 3, 3, 3, 3] });
  });
});

describe('events', () => {
  test('the words of a line take effect in the standard order', () => {
    expect(storyOf('M0 X1 G1 G4 P2 M8 M3 M6 T2 S900 F60')).toEqual([
      'pause tool-change 2',
      'tool forward 900',
      'coolant false true',
      'dwell 2',
      'cut 1,0,0',
      'pause stop',
      'tool off 900',
      'coolant false false',
    ]);
  });

  test("a new S stops for a spindle, but rides on a laser's moves", () => {
    const text = 'M4 S100\nG1 X1 F60\nX2 S200\nM4\nM5\nM5';
    expect(storyOf(text)).toEqual(['tool reverse 100', 'cut 1,0,0', 'tool reverse 200', 'cut 2,0,0', 'tool off 200']);
    const laser = { ...reference, tool: { ...reference.tool, kind: 'laser' } };
    expect(storyOf(text, laser)).toEqual(['tool reverse 100', 'cut 1,0,0', 'cut 2,0,0', 'tool off 200']);
    expect(read(text, { machine: laser }).moves.map(({ power }) => power)).toEqual([100, 200]);
  });

  test('a tool change stops the spindle, and a cut before it restarts earns a warning', () => {
    expect(storyOf('M3 S1\nT1 M6\nM1')).toEqual([
      'tool forward 1',
      'tool off 1',
      'pause tool-change 1',
      'pause optional',
    ]);
    expect(read('M3 S1\nT1 M6\nG1 X1 F60').warnings).toEqual([
      expect.stringMatching(/^job.nc:3: M6 turned the tool off/),
    ]);
    expect(read('M3 S1\nT1 M6\nM3\nG1 X1 F60').warnings).toEqual([]);
  });

  test('G61 and G64 set the blending', () => {
    expect(storyOf('G61\nG61.1\nG20 G64 P.5 Q.1\nG64')).toEqual([
      'blending true',
      'blending false 12.7',
      'blending false',
    ]);
  });

  test('the move after G40 is kept even with no length, as it brings the cutter back', () => {
    expect(pathOf('G41.1 D2\nG1 X5 F60\nX5\nG40\nX5\nX5').map(([x]) => x)).toEqual([5, 5]);
  });

  test('compensation takes its diameter from the profile or the line', () => {
    const text = 'G40\nG41 D1\nG40\nG10 L1 P5 R4\nG42 D5\nG40\nG20 G42.1 D1\nG40\nT2 M6\nG42';
    const offsets = read(text, { machine: tooled }).instructions.flatMap(({ offset }) => offset ?? []);
    expect(offsets).toEqual([-3, 0, 4, 0, 12.7, 0, 1.5]);
  });
});

test.each([
  ['G1 X1 F0', '2: a cutting move has no feed'],
  ['G93 G1 X1 F5\nX2', '3: a cutting move has no feed. Under G93'],
  ['G93 G1 X1 F5\nG94 X2', '3: a cutting move has no feed'],
  ['G1 X1 F-5', '2: F-5 is negative'],
  ['G2 X4.04 I2', '2: an arc starts 2 mm from its centre, but ends 2.04 mm'],
  ['G2 X9 R4', '2: a radius of 4 mm cannot span 9 mm'],
  ['G2 X0 R4', '2: an arc with R ends where it starts'],
  ['G2 X4', '2: an arc in G17 needs either a centre or a radius'],
  ['G2 X4 I2 R2', '2: an arc in G17 needs either'],
  ['G2 X4 I2 K1', '2: no code on this line uses K1'],
  ['G2 I0 J0', '2: an arc has its centre at one end'],
  ['G2 I1 P1.5', '2: P1.5 is out of range'],
  ['G90.1 G2 X4 I2', '2: an arc under G90.1 has no J word'],
  ['G4', '2: G4 has no P word'],
  ['G80 X1', '2: no kind of move is in force'],
  ['G91 G53 X1', '2: G53 takes absolute coordinates'],
  ['G53 G2 X2 I1', '2: G53 moves only in a straight line'],
  ['G92 G1 X1', '2: G92 and G1 both use axis words'],
  ['G92 S5', '2: G92 names no axis'],
  ['G92.1 X1', '2: G92.1 takes no axis words'],
  ['G28.1 X0', '2: G28.1 takes no axis words'],
  ['G10 L2 P1 R30', '2: G10 R rotates'],
  ['G81 X1 Z-1', '2: G81 has no R word'],
  ['G81 X1 Z2 R1', "2: the hole's bottom Z lies above R"],
  ['G83 Z-1 R1 Q0', '2: the peck depth'],
  ['G81 Z-1 R1\nG80\nG81 X1', '4: G81 has no R word'],
  ['G81 Z-1 R1\nG18 X1 Y-1', '3: G81 has no R word'],
  ['G5 X1 P1 Q1', '2: this G5 follows no other'],
  ['G5 X1 Z1 I1 J1 P1 Q1', '2: G5 cannot move Z'],
  ['G18 G5.1 X1 I1', '2: G5.1 works only in the XY plane'],
  ['G5.2 X1 Y1\nX2 Y0', '2: this G5.2 is not closed'],
  ['G5.2 X1 Y1\nX2 Y0\nG0 X5', '2: this G5.2 is not closed'],
  ['G5.2 X1 Y1\nG28\nX2 Y0\nG5.3', '3: only control points'],
  ['G5.2 X1 Y1\nG5.3', '3: a curve of order 3 needs 3 points'],
  ['G5.2 X1 Y1 P0', '2: the weight P0'],
  ['G5.3', '2: G5.3 has no G5.2'],
  ['G41 D7', '2: the profile gives no diameter for tool 7'],
  ['G41', '2: cutter compensation has no tool'],
  ['G41.1 D2\nG42.1 D2', '3: G42.1 cannot be used while G41.1'],
  ['G41.1 D2\nG18', '3: G18 cannot be used while'],
  ['G41.1 D2\nG28', '3: G28 cannot be used while'],
  ['G41.1 D2\nG81 Z-1 R1', '3: G81 cannot be used while'],
])('refuses %j', (text, message) => {
  expect(refusalOf(`F600\n${text}`)).toContain(`job.nc:${message}`);
});

test('a program starts with no feed', () => {
  expect(refusalOf('G0 X1\nG1 X2')).toMatch(/^job.nc:2: a cutting move has no feed/);
});

test('an offset that the controller does not keep must be set by the job', () => {
  const setup = { ...OFFLINE_SETUP, workOffsets: [[1, 2, 3]] };
  expect(() => read('G55 G0 X1', { setup })).toThrow('keeps no G55');
  expect(read('G10 L2 P2 X7\nG55 G0 X1', { setup }).end).toEqual([8, 0, 0]);
});

test("a dwell that would burn a dot under a laser's M3 earns a warning", () => {
  const warningsOf = (start) => read(`${start}\nG4 P0.5\nG1 X1 F60`, { machine: reference }).warnings;
  expect(warningsOf('M3 S500')).toEqual([expect.stringMatching(/:2: .*burns nothing/)]);
  expect(warningsOf('M4 S500')).toEqual([]);
});
