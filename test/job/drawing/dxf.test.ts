import { expect, test } from 'vitest';
import { readJob, widestGapOf } from '../../support/traces.js';
import { dxf, line } from './dxf-text.js';

const read = (text, options = {}) => readJob('job.dxf', text, options);
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const { PI } = Math;
/** The perimeter of an ellipse with the half axes 2 and 1. */
const ELLIPSE = 9.688448220547675;
/** The length of y = x² from 0 to 1. */
const PARABOLA = Math.sqrt(5) / 2 + Math.asinh(2) / 4;
const MIRRORED = '210=0 220=0 230=-1';
const knots = (list) => list.map((knot) => `40=${knot}`).join(' ');
const BLOCKS = [
  ...['BLOCK 2=Arc 10=1 20=0', 'ARC 10=1 20=0 40=1 50=0 51=90', 'ENDBLK'],
  ...['BLOCK 2=Outer', 'INSERT 2=ARC 10=5 20=0', 'ENDBLK'],
];

// Each case gives the length, and the box as left, bottom, right, top.
test.each([
  ['an arc across 0°', ['ARC 10=0 20=0 40=2 50=270 51=90'], 2 * PI, [0, -2, 2, 2]],
  ['a mirrored arc', [`ARC 10=5 20=0 40=2 50=0 51=90 ${MIRRORED}`], PI, [-7, 0, -5, 2]],
  ['a mirrored circle', [`CIRCLE 10=5 20=1 30=7 40=2 ${MIRRORED}`], 4 * PI, [-7, -1, -3, 3]],
  ['a line, which no extrusion mirrors', [line(1, 1, 4, 5, MIRRORED)], 5, [1, 1, 4, 5]],
  [
    'an ellipse whose turn is rounded up',
    ['ELLIPSE 10=0 20=0 11=0 21=2 40=0.5 41=0 42=6.283186'],
    ELLIPSE,
    [-1, -2, 1, 2],
  ],
  [
    'a mirrored elliptical arc',
    [`ELLIPSE 10=5 20=0 11=2 21=0 40=0.5 41=0 42=${PI} ${MIRRORED}`],
    ELLIPSE / 2,
    [3, -1, 7, 0],
  ],
  ['bulges', ['LWPOLYLINE 90=4 70=1 10=0 20=0 10=4 20=0 42=1 10=4 20=2 10=0 20=2 42=-1'], 8 + 2 * PI, [0, 0, 5, 2]],
  ['a mirrored bulge', [`LWPOLYLINE 10=1 20=0 42=1 10=3 20=0 ${MIRRORED}`], PI, [-3, -1, -1, 0]],
  [
    'an old polyline',
    ['POLYLINE 10=0 20=0 70=1', 'VERTEX 10=0 20=0 42=1', 'VERTEX 10=2 20=0', 'SEQEND'],
    PI + 2,
    [0, -1, 2, 0],
  ],
  [
    'a smoothed one',
    ['POLYLINE 70=4', 'VERTEX 10=9 20=9 70=16', 'VERTEX 10=0 20=0 70=8', 'VERTEX 10=2 20=0 70=8', 'SEQEND'],
    2,
    [0, 0, 2, 0],
  ],
  [
    'a rational spline',
    [`SPLINE 71=2 ${knots([0, 0, 0, 1, 1, 1])} 10=1 20=0 41=1 10=1 20=1 41=${Math.SQRT1_2} 10=0 20=1 41=1`],
    PI / 2,
    [0, 0, 1, 1],
  ],
  [
    'an unclamped spline',
    [`SPLINE 71=2 ${knots([0, 1, 2, 3, 4, 5])} 10=-0.5 20=0 10=0.5 20=0 10=1.5 20=2`],
    PARABOLA,
    [0, 0, 1, 1],
  ],
  ['a spline of degree 1', [`SPLINE 71=1 ${knots([0, 0, 1, 2, 2])} 10=0 20=0 10=3 20=0 10=3 20=4`], 7, [0, 0, 3, 4]],
  ['a turned and scaled insert', ['INSERT 2=Arc 10=10 20=10 41=2 42=2 50=90'], PI, [8, 10, 10, 12]],
  ['a stretched, flipped one', ['INSERT 2=Arc 10=0 20=0 41=-2'], ELLIPSE / 4, [-2, 0, 0, 1]],
  ['a mirrored, nested one', [`INSERT 2=Outer 10=1 20=0 ${MIRRORED}`], PI / 2, [-7, 0, -6, 1]],
  ['a turned grid of them', ['INSERT 2=Arc 10=0 20=0 70=3 71=2 44=10 45=5 50=90'], 3 * PI, [-6, 0, 0, 21]],
])('%s is traced exactly', async (_, entities, length, box) => {
  const job = await read(dxf(entities, { blocks: BLOCKS }));
  expect([job.feedLength, ...job.box]).toEqual(near([length, ...box]));
  expect(job.warnings).toEqual([]);
});

test('a spline of fit points is the natural cubic through them', async () => {
  const { cuts } = await read(dxf(['SPLINE 71=3 11=0 21=0 11=3 21=3 11=6 21=0']));
  // By symmetry the middle tangent is level, and an end with no curvature puts its handle halfway to the next.
  expect(cuts[0].points.flat()).toEqual(near([0, 0, 0, 1, 1.5, 0, 2, 3, 0, 3, 3, 0]));
});

test('a closed one is smooth all round', async () => {
  const { cuts, box } = await read(dxf(['SPLINE 70=1 11=1 21=0 11=0 21=1 11=-1 21=0 11=0 21=-1']));
  expect(cuts).toHaveLength(4);
  expect(box).toEqual(near([-1, -1, 1, 1]));
});

test.each([
  [1, 25.4, 0],
  [5, 10, 0],
  [6, 1000, 1],
  [0, 1, 1],
])('$INSUNITS %i is %f mm', async (units, size, warnings) => {
  const job = await read(dxf([line(0, 0, 1, 0)], { units }));
  expect([job.feedLength, job.warnings.length]).toEqual(near([size, warnings]));
});

test('touching entities join into one path, whatever their order and direction', async () => {
  const entities = [line(0, 0, 10, 0), line(0, 10.004, 10, 10), line(0, 10, 0, 0), 'ARC 10=10 20=5 40=5 50=-90 51=90'];
  const { cuts, rapidLength } = await read(dxf(entities));
  expect(widestGapOf([...cuts, cuts[0]])).toBe(0);
  expect(rapidLength).toBe(0);
});

test('an entity that lies on another is traced once', async () => {
  const { feedLength, warnings } = await read(dxf([line(0, 0, 9, 0), line(9, 0, 0, 0)]));
  expect([feedLength, warnings]).toEqual([9, [expect.stringMatching(/exactly on another/)]]);
});

test('layers that are off or frozen, and paper space, are left out unless named', async () => {
  const layers = ['LAYER 2=Off 62=-7', 'LAYER 2=Frozen 70=1', 'LAYER 2=Cut 62=7'];
  const blocks = ['BLOCK 2=B', line(0, 9, 16, 9, '8=0'), 'ENDBLK'];
  const lines = ['8=Cut', '8=OFF', '8=Frozen', '8=Cut 67=1'].map((more, k) => line(0, k, 2 ** k, k, more));
  const text = dxf([...lines, 'INSERT 2=B 8=Off 10=0 20=0', line(0, 7, 32, 7, '60=1')], { layers, blocks });
  expect((await read(text)).feedLength).toBe(1);
  expect((await read(text, { layers: ['off', 'Frozen'] })).feedLength).toBe(22);
  await expect(read(text, { layers: ['Fold'] })).rejects.toThrow(/Name one of: "Cut"/);
});

test('the layer Defpoints is left out unless named', async () => {
  const text = dxf([line(0, 0, 1, 0), line(0, 5, 2, 5, '8=DEFPOINTS'), 'POINT 8=Defpoints 10=0 20=0']);
  expect(await read(text)).toMatchObject({ feedLength: 1, warnings: [] });
  expect((await read(text, { layers: ['Defpoints'] })).feedLength).toBe(2);
});

test.each([
  ['its own line type', line(0, 0, 1, 0, '6=strich'), 1],
  ['a standard name alone', line(0, 0, 1, 0, '6=CENTER2'), 1],
  ['its layer', line(0, 0, 1, 0, '8=Axis'), 1],
  ['its insert', 'INSERT 2=B 6=Strich', 1],
  ["its insert's layer", 'INSERT 2=B 8=Axis', 1],
  ['a solid type on a dashed layer', line(0, 0, 1, 0, '8=Axis 6=Continuous'), 0],
  ['a solid insert', 'INSERT 2=B', 0],
])('a line is dashed or not by %s', async (_, entity, count) => {
  const layers = ['LTYPE 2=Strich 49=3 49=-1', 'LTYPE 2=Continuous 73=0', 'LAYER 2=Axis 6=STRICH'];
  const job = await read(dxf([entity], { layers, blocks: ['BLOCK 2=B', line(0, 0, 1, 0, '6=ByBlock'), 'ENDBLK'] }));
  expect(job).toMatchObject({ feedLength: 1, warnings: Array(count).fill(expect.stringMatching(/dashed or centre/)) });
});

test.each([
  ['SPLINE 70=8 71=3 72=0 73=0 74=0', /:6: an empty SPLINE/],
  ['SPLINE 71=3 11=2 21=2', /:6: an empty SPLINE/],
  ['SPLINE 71=3 10=2 20=2 10=2 20=2', /:6: an empty SPLINE/],
  ['LWPOLYLINE 90=0 70=1', /:6: an empty LWPOLYLINE/],
  ['LWPOLYLINE 90=1 70=1 10=5 20=5', /:6: an empty LWPOLYLINE/],
  ['POLYLINE 70=1', /:6: an empty POLYLINE/],
  ['LINE 8=0', /:6: an empty LINE/],
  [line(3, 3, 3, 3), /:6: an empty LINE/],
  ['CIRCLE 10=3 20=3 40=0', /:6: an empty CIRCLE/],
  ['ARC 10=3 20=3 40=1 50=9 51=9', /:6: an empty ARC/],
  ['ELLIPSE 10=3 20=3 11=0 21=0 40=1', /:6: an empty ELLIPSE/],
  ['MTEXT 10=0 20=0', /:6: text is left out/],
  ['HATCH 10=0 20=0', /:6: .*HATCH is left out/],
  [line(0, 5, 1, 5, '30=0 31=2'), /:6: .*traced flat/],
  [line(0, 5, '1,5', 5), /:12: a decimal comma/],
])('%s earns a warning', async (entity, warning) => {
  expect((await read(dxf([entity, line(0, 0, 1, 0)]))).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['CR LF and padded codes', (text) => text.replaceAll('\n', '\r\n  ')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['a comment and blank lines around it', (text) => `\n999\nby hand\n${text}\n\n\x1a`],
  ['no EOF', (text) => text.replace('\n0\nEOF\n', '')],
])('a file with %s is read', async (_, respell) => {
  expect((await read(respell(dxf([line(0, 0, 3, 4)])))).feedLength).toBe(5);
});

test.each([
  ['a binary DXF', 'AutoCAD Binary DXF\r\n\x1a\0', /Save it as ASCII DXF/],
  ['other text', 'G0 X1\n', /:1: a DXF group code/],
  ['a file that breaks off', dxf([line(0, 0, 1, 1)]).slice(0, 40), /breaks off/],
  ['a bad number', dxf([line(0, 0, '1.#QNAN', 1)]), /:12: "1.#QNAN" is not a number/],
  ['a missing coordinate', dxf(['LINE 10=0 20=0 11=1']), /:6: this LINE lacks its group 21/],
  ['a tilted circle', dxf(['CIRCLE 10=0 20=0 40=1 210=0 220=1 230=0']), /:6: this CIRCLE is tilted/],
  ['wrong knots', dxf([`SPLINE 71=2 ${knots([0, 0, 1, 1])} 10=0 20=0 10=1 20=1 10=2 20=0`]), /:6: .*4 knots/],
  ['a missing block', dxf(['INSERT 2=Gone']), /:6: .*"Gone"/],
  ['a block in itself', dxf(['INSERT 2=A'], { blocks: ['BLOCK 2=A', 'INSERT 2=A', 'ENDBLK'] }), /refers to itself/],
])('refuses %s', async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
