// An analysis as an SVG picture.
import { isLevel } from '../math/bezier.js';
import { asRational, boxAround, type RationalBezier, rationalPointAt } from '../math/rational.js';
import type { Vec3 } from '../math/vector.js';
import type { Analysis } from './analysis.js';
import type { PhCurve } from './curve.js';

/** Lines and dots that are drawn alike, with their entry in the legend. */
interface PictureLayer {
  readonly label: string;
  readonly colour: string;
  readonly width: number;
  readonly lines?: readonly (readonly Vec3[])[];
  readonly dots?: readonly Vec3[];
  readonly isDashed?: boolean;
}

/** In pixels. */
const PAGE = { width: 720, greatestHeight: 440, margin: 24, legend: 28, letter: 7 };
const COLOURS = {
  grey: '#8c959f',
  ink: '#1f2328',
  blue: '#0072b2',
  orange: '#d55e00',
  green: '#5cc8a5',
  sky: '#8fcdf0',
  pale: '#f0c08a',
};

/** The chords of a whole curve. Pieces share them out. */
const CHORDS = 160;

/** More steps than this would only blot the curve, so some are passed over. */
const MOST_DOTS = 500;

function traced(curves: readonly RationalBezier[], chords = Math.max(6, Math.ceil(CHORDS / curves.length))): Vec3[][] {
  return curves.map((curve) => Array.from({ length: chords + 1 }, (_, k) => rationalPointAt(curve, k / chords)));
}

const polynomials = (curves: readonly PhCurve[]): RationalBezier[] => curves.map(({ points }) => asRational(points));

/** From the bottom up. */
function layersOf({ points, ph, steps = [], offsets, spline = [], interpolants = [] }: Analysis): PictureLayer[] {
  const { grey, ink, blue, orange, green, sky, pale } = COLOURS;
  const stride = Math.ceil(steps.length / MOST_DOTS);
  const bounds = offsets?.enclosure?.flatMap(({ near, far }) => [near, far]) ?? [];
  const [fairest, others] = [interpolants.slice(0, 1), interpolants.slice(1)].map((some) =>
    traced(polynomials(some), CHORDS),
  );
  const joints = spline.slice(1).map((piece) => piece.points[0]);
  const layers: PictureLayer[] = [
    { label: 'polygon', colour: grey, width: 1, lines: [points], dots: points, isDashed: true },
    { label: 'other interpolants', colour: blue, width: 1, lines: others },
    { label: 'fairest', colour: sky, width: 6, lines: fairest },
    { label: 'PH spline', colour: green, width: 6, lines: traced(polynomials(spline)), dots: joints },
    { label: 'enclosure', colour: pale, width: 5, lines: traced(bounds) },
    { label: 'offset', colour: orange, width: 1.5, lines: traced(offsets?.pieces ?? []) },
    { label: ph ? 'PH curve' : 'curve', colour: ink, width: 2, lines: traced([asRational(points)]) },
    {
      label: 'equal steps',
      colour: blue,
      width: 2,
      dots: steps.filter((_, k) => k % stride === 0).map((s) => s.point),
    },
  ];
  return layers.filter(({ lines = [], dots = [] }) => lines.length + dots.length > 0);
}

/** A view from the front, a little to the right and from above, with z up. */
const seenObliquely = ([x, y, z]: Vec3): Vec3 => [0.866 * x + 0.5 * y, -0.25 * x + 0.433 * y + 0.866 * z, 0];

export function pictureOf(analysis: Analysis): string {
  const layers = layersOf(analysis);
  const project = isLevel(analysis.points) ? (point: Vec3): Vec3 => point : seenObliquely;
  const { min, max } = boxAround(layers.flatMap(({ lines = [] }) => lines.flat()).map(project));
  const [across, down] = [max[0] - min[0], max[1] - min[1]];
  const zoom = Math.min((PAGE.width - 2 * PAGE.margin) / across, (PAGE.greatestHeight - 2 * PAGE.margin) / down);
  const height = Math.ceil(down * zoom) + 2 * PAGE.margin + PAGE.legend;
  const placed = (point: Vec3): string => {
    const [x, y] = project(point);
    const pixels = [PAGE.width / 2 + (x - min[0] - across / 2) * zoom, PAGE.margin + (max[1] - y) * zoom];
    return pixels.map((value) => value.toFixed(1)).join(' ');
  };
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${PAGE.width}" height="${height}" viewBox="0 0 ${PAGE.width} ${height}"`,
    '  fill="none" stroke-linecap="round" stroke-linejoin="round" font-family="sans-serif" font-size="13">',
    `<title>A Bézier curve of degree ${analysis.points.length - 1}</title>`,
    '<rect width="100%" height="100%" fill="#fff"/>',
    ...layers.map((layer) =>
      drawn(
        layer,
        layer.lines?.map((line) => line.map(placed)),
        layer.dots?.map(placed),
      ),
    ),
    ...legendOf(layers, height - PAGE.legend / 2 - 4),
    '</svg>\n',
  ].join('\n');
}

/** A dot is a line of no length with round ends. */
function drawn({ colour, width, isDashed }: PictureLayer, lines: string[][] = [], dots: string[] = []): string {
  const path = (data: string[], style: string): string =>
    data.length ? `<path stroke="${colour}" ${style} d="${data.join('')}"/>` : '';
  const dashes = isDashed ? ' stroke-dasharray="4 4"' : '';
  return (
    path(
      lines.map((line) => `M${line.join(' ')}`),
      `stroke-width="${width}"${dashes}`,
    ) +
    path(
      dots.map((dot) => `M${dot}h0`),
      `stroke-width="${6 + 1.25 * width}"`,
    )
  );
}

function legendOf(layers: readonly PictureLayer[], y: number): string[] {
  const widths = layers.map(({ label }) => 36 + label.length * PAGE.letter);
  const all = widths.reduce((sum, width) => sum + width);
  const squeeze = Math.min(1, (PAGE.width - 2 * PAGE.margin) / all);
  let x = (PAGE.width / squeeze - all) / 2;
  const entries = layers.map((layer, k) => {
    const [left, middle, right] = [0, 9, 18].map((shift) => `${(x + shift).toFixed(1)} 0`);
    const text = `<text x="${(x + 24).toFixed(1)}" y="4" fill="${COLOURS.ink}">${layer.label}</text>`;
    x += widths[k];
    return drawn(layer, layer.lines && [[left, right]], layer.dots && [middle]) + text;
  });
  return [`<g transform="translate(0 ${y}) scale(${squeeze.toFixed(3)})">`, ...entries, '</g>'];
}
