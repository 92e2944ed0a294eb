// Programs of our own, in the manner of the posts that users have.
import { expect, test } from 'vitest';
import { read, refusalOf } from './read.js';

const { PI } = Math;

test.each([
  [
    'Fusion for Grbl',
    `(T1  D=6 CR=0 - flat end mill)|G90 G94|G17|G21|G28 G91 Z0|G90|T1|S1000 M3|G54|G0 X10.6 Y5|Z1|G1 Z-2.4 F333|
    G18 G3 X10 Z-3 I-0.6 K0|G17 G3 X9 Y4 I0 J-1|G0 Z15|G28 G91 Z0|G90|M5|M30`,
    3.4 + 0.8 * PI,
    [9, 4, 0],
  ],
  [
    'FreeCAD',
    `G17 G54 G40 G49 G80 G90|G21|M6 T1 |M3 S1000 |G0 Z5.000 F0.000|G98 |G81 X10.000 Y0.000 Z-3.000 F60.000 R3.000 |G80 |
    G2 X0.000 Y-10.000 Z5.000 I-10.000 J0.000 K0.000|G17 G54 G90 G80 G40|M2`,
    6 + 5 * PI,
    [0, -10, 5],
  ],
  [
    'LightBurn',
    '; Bounds: X0 Y0|G00 G17 G40 G21 G54|G91|M4|G0 X-2.5Y0.05 F0|G1 X2.5F6000S0|G1 X.1S200|G1 Y.1S0|G1S0|M5|G90|G0 X0Y0|M2',
    2.7,
    [0, 0, 0],
  ],
  [
    'Vectric for Mach3 in mm',
    '(1 = End Mill {6 mm})|()|N100G00G21G17G90G40G49G80|N110G71G91.1|N120T1M06|N190X5.000F2400.0|N220G3X15.000I5.000|M30|%',
    5 * PI,
    [15, 0, 0],
  ],
  ['Vectric for Mach3 in inches', 'N100G00G20G17G90G40G49G80|N110G70G91.1|N210G1X1.0F60.0|M30|%', 25.4, [25.4, 0, 0]],
  ["Mach3's safety line", 'G0 G49 G40 G17 G80 G50 G90|G1 X10 F100', 10, [10, 0, 0]],
  [
    "Inkscape's Gcodetools",
    '%|(Header)|M3 S1000|G21 (All units in mm)|G01 Z-0.125000 F100.0(Penetrate)|G02 X 10.0 Y 0.0 Z -0.125 R 5.0|M2|(end)|%',
    0.125 + 5 * PI,
    [10, 0, -0.125],
  ],
])('%s', (_, lines, length, end) => {
  const job = read(lines.replaceAll('|', '\r\n'));
  expect([job.feedLength, ...job.end]).toEqual([length, ...end].map((value) => expect.closeTo(value, 9)));
  expect(job.warnings).toEqual([]);
});

test.each([
  ['G21\nG70', /:2: G70 is not supported/],
  ['G71 P10 Q20', /:1: G71 is not supported/],
  ['G50 X10 Z5', /:1: G50 is not supported/],
  ['G50 S2000', /:1: G50 is not supported/],
])("refuses %j, which is more than Mach3's header", (text, message) => {
  expect(refusalOf(text)).toMatch(message);
});

test.each([
  ['G98 G82 X1 Z-3 R0 P500 F100', /:1: P is in seconds/],
  ['G21;G1 X10 F200;Y5;', /:1: the program ends without a move/],
  ['G1 X10 F200\nM107', /:2: M107 marks this as a 3D printer's file/],
  ['M201 X20000\nG1 Z5 F600\nG28 Z P0 T300\nM83', /:1: M201 marks/],
])('%j earns a warning', (text, warning) => {
  expect(read(text).warnings).toEqual([expect.stringMatching(warning)]);
});
