import { isLevel } from '../../math/bezier.js';
import type { Analysis, OffsetAnalysis, PlanarProperties } from '../../ph/analysis.js';
import { arcLength } from '../../ph/arc-length.js';
import type { RuleName } from '../../ph/saturation.js';
import { table } from '../terminal.js';

type TextRow = readonly string[];

const RULE_NAMES: Readonly<Record<RuleName, string>> = {
  'gauss-legendre': 'Gauss–Legendre',
  'newton-cotes': 'Newton–Cotes',
};

const figure = (value: number, digits = 7): string => String(Number(value.toPrecision(digits)));
const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`;
const parameters = (values: readonly number[]): string => (values.length ? `t = ${listed(values)}` : 'none');

/** Numbers of one kind. Those that are only rounding beside the largest read 0. */
function listed(values: readonly number[]): string {
  const noise = 1e-13 * Math.max(...values.map(Math.abs));
  return values.map((value) => figure(Math.abs(value) < noise ? 0 : value)).join(', ');
}

export function textOf(analysis: Analysis, dimension: number): string {
  const { steps, offsets, planar } = analysis;
  const point = (values: readonly number[]): string => `(${listed(values.slice(0, dimension))})`;
  const blocks = [[...verdictRows(analysis), ...(planar ? planarRows(planar, point) : []), ...pieceRows(analysis)]];
  if (steps) {
    const rows = steps.map(({ t, frame, ...step }, k) => [
      String(k),
      figure(t),
      point(step.point),
      ...(frame ? [point(frame.tangent), figure(frame.curvature)] : ['cusp']),
    ]);
    blocks.push([['step', 't', 'point', 'tangent', 'curvature'], ...rows]);
  }
  if (offsets?.exact) {
    const { points, weights } = offsets.exact;
    blocks.push([['offset point', 'weight'], ...points.map((each, k) => [point(each), figure(weights[k])])]);
  }
  return blocks.map(table).join('\n\n');
}

function verdictRows({ points, ph, length, lengthBounds, polygon, saturation, cusps }: Analysis): TextRow[] {
  const degree = points.length - 1;
  const elevated = ph && ph.degree < degree ? `, raised from degree ${ph.degree}` : '';
  const residual = Math.max(...polygon.residuals.map(Math.abs)).toPrecision(2);
  // Twelve digits move each bound by far less than the margin that keeps it outside the true one.
  const [low, high] = lengthBounds.map((bound, k) => figure(bound * (k === 0 ? 1 - 1e-11 : 1 + 1e-11), 12));
  const rows = [
    ['curve', `degree ${degree}${elevated}, ${isLevel(points) ? 'planar' : 'in space'}`],
    ['PH', ph ? 'yes' : 'no'],
    ['  by its polygon', `${polygon.isPH ? 'yes' : 'no'}: the largest residual is ${residual}`],
    ...saturation.map(({ rule, nodes }) => [
      `  by ${RULE_NAMES[rule]}`,
      nodes ? `yes: saturates at ${count(nodes, 'node')}` : 'no: does not saturate',
    ]),
    ['length', `${figure(length, 13)}, certainly between ${low} and ${high}`],
    ['cusps', parameters(cusps)],
  ];
  if (!ph) return rows;
  const { kind, coefficients, w } = ph.preimage;
  return [
    ...rows,
    [`${kind} preimage`, coefficients.map((each) => `(${listed(each)})`).join(' ')],
    ...(w.length > 1 ? [['factor w', listed(w)]] : []),
    ['speed σ', listed(ph.speed)],
  ];
}

function planarRows(planar: PlanarProperties, point: (values: readonly number[]) => string): TextRow[] {
  const { inflections, rotationIndex, bendingEnergy, tschirnhausen: cubic } = planar;
  const turns = (value: number): string => figure(Number(value.toFixed(12)));
  return [
    ['inflections', parameters(inflections)],
    ['rotation index', `${turns(rotationIndex.net)} net, ${turns(rotationIndex.absolute)} absolute`],
    ['bending energy', bendingEnergy === Infinity ? 'infinite, because of a cusp' : figure(bendingEnergy)],
    ...(cubic
      ? [['Tschirnhausen', `r = ${figure(cubic.r)}, crunode ${point(cubic.crunode)} at ${parameters(cubic.crossings)}`]]
      : []),
  ];
}

function pieceRows({ offsets, spline, interpolants, tolerance }: Analysis): TextRow[] {
  const rows: TextRow[] = [];
  const within = `within ${figure(tolerance, 3)}`;
  if (spline) rows.push(['PH spline', `${count(spline.length, 'piece')} ${within}; -o writes them`]);
  if (interpolants) {
    const lengths = `, of length ${listed(interpolants.map((curve) => arcLength(curve)))}, fairest first`;
    rows.push(['interpolants', interpolants.length ? `${interpolants.length}${lengths}` : 'none']);
  }
  if (offsets) rows.push(['offset', offsetText(offsets, within)]);
  return rows;
}

function offsetText({ exact, pieces, enclosure }: OffsetAnalysis, within: string): string {
  if (exact) return `exact, rational of degree ${exact.points.length - 1}`;
  const enclosed = enclosure ? `, enclosed by ${count(enclosure.length, 'pair')} of curves` : '';
  return `${count(pieces.length, 'rational piece')} ${within}${enclosed}; --json lists them`;
}
