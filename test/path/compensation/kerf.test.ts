import { describe, expect, test } from 'vitest';
import { measure } from '../../../src/job/measure.js';
import { mill } from '../../support/machines.js';
import { chordsAlong, distanceFrom, page, pointsOn, readJob, seeded, widestGapOf } from '../../support/traces.js';

const cut = (content, kerf) => readJob('job.svg', page(content), { kerf });
const path = (d) => `<path d="${d}" fill="none" stroke="red"/>`;

describe('a drawing', () => {
  test.each(['M10 10H50V50H10Z', 'M10 10V50H50V10Z'])('%s grows, with round corners', async (d) => {
    const { feedLength, box } = await cut(path(d), 2);
    expect(feedLength).toBeCloseTo(160 + 2 * Math.PI, 9);
    expect(box).toEqual([9, 49, 51, 91].map((value) => expect.closeTo(value, 9)));
  });

  test('a hole shrinks, and a part inside it grows again', async () => {
    const rings = '<circle cx="50" cy="50" r="40"/><rect x="30" y="30" width="40" height="40"/>';
    const { feedLength } = await cut(`${rings}<circle cx="50" cy="50" r="5"/>`, 1);
    expect(feedLength).toBeCloseTo(2 * Math.PI * (40.5 + 5.5) + 4 * 39, 9);
  });

  test('an ellipse gains π times the kerf, as every convex outline does, along PH offsets', async () => {
    const ellipse = '<ellipse cx="50" cy="50" rx="40" ry="15"/>';
    const [plain, grown] = [await cut(ellipse, 0), await cut(ellipse, 3)];
    expect(grown.feedLength - plain.feedLength).toBeCloseTo(3 * Math.PI, 2);
    expect(grown.cuts.every(({ kind, weights }) => kind === 'spline' && weights[0] !== weights[1])).toBe(true);
  });

  test('an open path stays, with a warning', async () => {
    const { feedLength, warnings } = await cut(path('M10 10H50V50'), 2);
    expect(feedLength).toBeCloseTo(80, 9);
    expect(warnings).toEqual([expect.stringMatching(/:2: an open path/)]);
  });

  test('the cusp of a heart is trimmed', async () => {
    const heart = path('M50 30A15 15 0 0 0 20 30L50 80L80 30A15 15 0 0 0 50 30Z');
    const { cuts } = await cut(heart, 2);
    const notch = cuts.find(({ to }) => Math.abs(to[0] - 50) < 1e-6 && to[1] > 50);
    expect(notch.to[1]).toBeCloseTo(70 + Math.sqrt(16 ** 2 - 15 ** 2), 6);
  });

  test('random outlines of lines, arcs and cubics are passed at half the kerf', async () => {
    for (let seed = 1; seed <= 8; seed++) {
      const random = seeded(seed);
      const point = (k) => {
        const [radius, angle] = [20 + 15 * random(), (k * Math.PI) / 9];
        return `${(50 + radius * Math.cos(angle)).toFixed(2)} ${(50 + radius * Math.sin(angle)).toFixed(2)}`;
      };
      const sides = [3, 6, 9, 12, 15].map(
        (k) =>
          [`L${point(k)}`, `A60 40 0 0 0 ${point(k)}`, `C${point(k - 2)} ${point(k - 1)} ${point(k)}`][
            (seed + k / 3) % 3
          ],
      );
      const drawing = path(`M${point(0)}${sides.join('')}Z`);
      const walls = chordsAlong((await cut(drawing, 0)).cuts);
      const { cuts } = await cut(drawing, 2);
      expect(widestGapOf([...cuts, cuts[0]])).toBe(0);
      for (const place of pointsOn(chordsAlong(cuts))) expect(distanceFrom(walls, place)).toBeCloseTo(1, 2);
    }
  });

  test.each([
    ['a hole smaller than the kerf', `${path('M0 0H60V60H0Z')}\n<circle cx="30" cy="30" r="0.9"/>`, /:3: .*gouge/],
    ['a square one', `${path('M0 0H60V60H0Z')}\n${path('M9 9h1.5v1.5h-1.5z')}`, /:3: .*too narrow/],
    ['a slot', path('M10 10H29V30H30.5V10H50V50H10Z'), /:2: a kerf of 2 mm would gouge/],
    ['a neck', path('M10 10H50V20L30 29.5L20 20V40L30 30.5L50 40V50H10Z'), /:2: .*gouge/],
    ['parts too close together', `${path('M0 0H9V9H0Z')}\n${path('M10 0H19V9H10Z')}`, /:2: .*outline of line 3/],
  ])('refuses %s', async (_, content, message) => {
    await expect(cut(content, 2)).rejects.toThrow(message);
  });
});

describe('a G-code job', () => {
  const loop = 'G1 X50\nY50\nX10\nY10\n';

  test('has its loops offset, and its plunges and travel moved with them', async () => {
    const hole = 'G0 X35 Y30\nG1 Z-1\nG2 I-5\nG0 Z5\n';
    const text = `F600 M3 S500\nG0 Z5\n${hole}G0 X10 Y10\nG1 Z-1\n${loop}Z-2\n${loop}G0 Z5\nX0 Y0\n`;
    const { moves, cuts, feedLength, end } = await readJob('job.nc', text, { kerf: 2 });
    expect(feedLength).toBeCloseTo(6 + 8 * Math.PI + 7 + 2 * (160 + 2 * Math.PI), 9);
    expect(widestGapOf(moves)).toBeLessThan(1e-12);
    expect(cuts.every(({ feed, power }) => feed === 10 && power === 500)).toBe(true);
    expect(end).toEqual([0, 0, 5]);
  });

  test('gets a travel move where it starts on its loop', async () => {
    const { moves, rapidLength } = await readJob('job.nc', 'F600\nG1 X9\nY9\nX0\nY0\n', { kerf: 2 });
    expect(moves[0].from).toEqual([0, 0, 0]);
    expect(rapidLength).toBeCloseTo(1, 9);
  });

  test.each(['M5 S500', 'M3 S0'])('does not take a frame that is traced under %s for an outline', async (dark) => {
    const text = `F600 ${dark}\nG1 X60\nY60\nX0\nY0\nX10 Y10\nM3 S500\n${loop}`;
    const { cuts, warnings } = await readJob('job.nc', text, { kerf: 2 });
    const { feedLength } = measure(cuts.filter(({ line }) => line > 7));
    expect([feedLength, cuts[0].to, warnings]).toEqual([expect.closeTo(160 + 2 * Math.PI, 9), [60, 0, 0], []]);
  });

  test('is refused if it compensates itself', async () => {
    await expect(readJob('job.nc', 'F600\nG41.1 D2\nG1 X9\n', { kerf: 2 })).rejects.toThrow(/:2: .*Leave --kerf out/);
  });
});

test.each(['30,9.998', '30.001,10 30,9.998', '29.995,10.004'])('a stray corner at %s is passed over', async (stray) => {
  const { feedLength } = await cut(path(`M10,10 30,10 ${stray} 20,30Z`), 3);
  expect(feedLength).toBeCloseTo(20 + 2 * Math.hypot(10, 20) + 3 * Math.PI, 1);
});

test.each([
  [5, 720, 3.175],
  [10, 1000, 6],
  [10, 3000, 0.2],
])('a circle of radius %d in %d points at two decimals grows by a kerf of %d', async (radius, count, kerf) => {
  const angles = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count);
  const points = angles.flatMap((a) => [Math.cos(a), Math.sin(a)].map((v) => (50 + radius * v).toFixed(2)));
  const { cuts } = await readJob('job.svg', page(`<polygon points="${points}"/>`), { kerf }, mill);
  const misses = cuts.map(({ to }) => Math.abs(Math.hypot(to[0] - 50, to[1] - 50) - radius - kerf / 2));
  expect(Math.max(...misses)).toBeLessThan(0.005 * Math.SQRT2 + mill.tolerance / 2);
});

describe('a loop that is no closed path', () => {
  test.each([
    ['a lead-in', 'G0 X-5\nG1 X0\nX20\nY20\nX0\nY0'],
    ['a stop', 'G1 X20\nY20\nM8\nX0\nY0'],
    ['a tab in its second pass', 'G1 X20\nY20\nX0\nY0\nZ-2\nX20\nY10\nZ-1\nY14\nZ-2\nY20\nX0\nY0'],
  ])('is refused with %s', async (_, moves) => {
    await expect(readJob('job.nc', `M3 S100 F600\n${moves}\n`, { kerf: 1 })).rejects.toThrow('closes a loop');
  });

  test('is refused where a line meets it, and warned of without a kerf', async () => {
    const drawing = `${path('M10 10H20 M20 10V15 M20 10H30 M30 10V30H10V10')}<circle cx="20" cy="22" r="3"/>`;
    await expect(cut(drawing, 1)).rejects.toThrow('closes a loop');
    expect((await cut(drawing, 0)).warnings.join()).toContain('holes may be cut after it');
  });

  test('is not seen in an open path that is cut twice', async () => {
    const { feedLength } = await readJob('job.nc', 'M3 S100 F600\nG1 X9\nY9\nZ-1\nY0\nX0\n', { kerf: 1 });
    expect(feedLength).toBeCloseTo(37, 9);
  });
});

test('an outline that is drawn again from another corner, or in single lines, is cut once', async () => {
  const again = ['M30 30H10V10H30Z', 'M10 10H30 M30 30V10 M30 30H10 M10 10V30'].map(path).join('');
  expect((await cut(path('M10 10H30V30H10Z') + again, 0)).feedLength).toBeCloseTo(80, 9);
});

describe('a repeated outline', () => {
  const ring = (r, x = 50) => `<circle cx="${x}" cy="50" r="${r}"/>\n`;

  test('grows like the first where a second pass enters it elsewhere', async () => {
    const second = 'G0 X4.33 Y2.5\nG1 Z-2\nG2 X-4.33 Y-2.5 I-4.33 J-2.5\nG2 X4.33 Y2.5 I4.33 J2.5';
    const text = `M3 S1000 F600\nG0 X5\nG1 Z-1\nG2 I-5\nG0 Z0\n${second}\n`;
    expect((await readJob('job.nc', text, { kerf: 3 }, mill)).feedLength).toBeCloseTo(3 + 4 * Math.PI * 6.5, 2);
  });

  test.each([
    ['four Béziers', path('M70 50C70 61.046 61.046 70 50 70S30 61.046 30 50S38.954 30 50 30S70 38.954 70 50Z'), 20.003],
    ['a circle that is smaller by most of the tolerance', ring(19.982), 19.982],
  ])('counts once for its hole, and is cut after it, as %s', async (_, again, radius) => {
    const { feedLength, cuts } = await cut(ring(20) + again + ring(5), 1);
    expect(feedLength).toBeCloseTo(2 * Math.PI * (20.5 + radius + 0.5 + 4.5), 1);
    expect(Math.hypot(cuts[0].to[0] - 50, cuts[0].to[1] - 50)).toBeCloseTo(4.5, 9);
  });

  test.each([
    ['just beyond the tolerance', ring(19.97)],
    ['within the kerf', ring(19.2)],
    ['a little aside', ring(20, 50.03)],
    ['on the first in one place', ring(10, 60)],
  ])('is refused where it lies %s', async (_, again) => {
    await expect(cut(ring(20) + again, 1)).rejects.toThrow(/:[23]: .*line [23]/);
  });

  test('is not seen in a hole near the edge', async () => {
    expect((await cut(ring(20) + ring(2, 67.5), 3)).feedLength).toBeCloseTo(2 * Math.PI * 22, 9);
  });
});

describe('open paths', () => {
  const hole = '\n<circle cx="50" cy="50" r="2"/>';
  const part = `\n${path('M1 1H99V99H1Z')}`;
  const TABBED = 'M53 40H60V47 M60 53V60H53 M47 60H40V53 M40 47V40H47';

  test.each([
    ['a gap just too wide to join', path('M10.02 90H90V10H10V90') + hole],
    ['a tab, and no hole', path('M50.5 90H90V10H10V90H49.5')],
    ['four wide tabs', path(TABBED) + hole],
    ['four wide tabs, inside a frame', path(TABBED) + hole + part],
    ['sides that pass each other', path('M5 10H95 M90 5V95 M95 90H5 M10 95V5') + hole],
    ['leads that overlap', path('M30 5V10H50V40H10V10H31V5')],
    ['leads that cross', path('M5 10H50V40H10V5')],
  ])('are refused as an outline with %s', async (_, content) => {
    await expect(cut(content, 1)).rejects.toThrow(/:2: .*cannot tell the part from the waste/);
  });

  test('only earn a warning as lines on all sides of a part', async () => {
    const { feedLength } = await cut(path('M5 44H95 M5 56H95 M40 46V54 M60 46V54') + hole, 1);
    expect(feedLength).toBeCloseTo(196 + 5 * Math.PI, 9);
  });

  test('are refused along an edge', async () => {
    await expect(cut(path('M20 1H30') + part, 1)).rejects.toThrow(/:2: this cut runs along the outline of line 3/);
  });

  test.each([
    ['folds on both sides of a hole', 'M5 45H95 M5 55H95'],
    ['a grid', 'M5 30H95 M5 70H95 M30 5V95 M70 5V95'],
    ['cross hairs', 'M53 50H70 M47 50H30 M50 53V70 M50 47V30'],
    ['the arc of a dial', 'M40 60A14.142 14.142 0 1 1 60 60'],
    ['a hatch', 'M10 10H40 M10 10.2H40 M10 10.4H40 M10 10.6H40'],
    ['a score from edge to edge', 'M0 20H100'],
  ])('only earn a warning as %s', async (_, d) => {
    const [plain, kerfed] = [
      await cut(path(d), 0),
      await cut(`${path(d)}<g fill="none" stroke="red">${hole}${part}</g>`, 1),
    ];
    expect(kerfed.feedLength - plain.feedLength).toBeCloseTo(392 + Math.PI + 3 * Math.PI, 9);
    expect(kerfed.warnings).toEqual([expect.stringMatching(/:2: an open path/)]);
  });
});
