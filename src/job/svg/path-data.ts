import svgpath from 'svgpath';
import { bezierSegment, lineSegment, type Outline, type Segment, withEnds } from '../../geometry/segment.js';
import { apply, ellipseSegment, radiansOf, rotation } from '../../geometry/transform.js';
import { between, distance, minus, plus, times, type Vec3 } from '../../math/vector.js';
import { BadValue, NUMBER } from './values.js';

/** A multiple of every command's count of numbers, but the arc's. */
const RUN_LENGTH = 600;

/** The subpaths of a `d` attribute, in user units. */
export function pathOutlines(data: string, line: number): Outline[] {
  const text = eased(data);
  const path = svgpath(text);
  const flaw = /r|(?<!\d)\.(?!\d)/i.exec(text)?.index;
  if (path.err || flaw !== undefined) {
    const place = flaw ?? Number(/pos (\d+)/.exec(path.err)?.[1] ?? 0);
    const near = `${place > 20 ? '…' : ''}${text.slice(Math.max(0, place - 20), place + 20)}`;
    throw new BadValue('d', near, 'The path data is broken there. Export the drawing again.');
  }

  const outlines: Segment[][] = [[]];
  let start: Vec3 = [0, 0, 0];
  let from = start;
  for (const [command, ...values] of path.abs().unshort().segments) {
    const points = pairsOf(command === 'A' ? values.slice(5) : values);
    let to = points[points.length - 1];
    if (command === 'H') to = [values[0] ?? 0, from[1], 0];
    if (command === 'V') to = [from[0], values[0] ?? 0, 0];
    if (command === 'Z') to = start;
    const outline = outlines[outlines.length - 1];
    if (command === 'M') start = to;
    else if (command === 'A') outline.push(arcBetween(from, to, values, line));
    else if (command === 'C' || command === 'Q') outline.push(bezierSegment([from, ...points], line));
    else outline.push(lineSegment(from, to, line));
    if (command === 'M' || command === 'Z') outlines.push([]);
    from = to;
  }
  return outlines.filter((outline) => outline.length > 0);
}

export function pairsOf(values: readonly number[]): Vec3[] {
  return Array.from({ length: values.length >> 1 }, (_, k) => [values[2 * k], values[2 * k + 1], 0]);
}

/** The same path as svgpath needs it: it rejects leading zeros, and takes quadratic time over one long command. */
function eased(data: string): string {
  return data.replace(/([mlhvcsqt])([^a-df-z]+)/gi, (whole, command: string, list: string) => {
    if (list.length < RUN_LENGTH && !/(?<![\d.])0\d/.test(list)) return whole;
    const again = command.replace('M', 'L').replace('m', 'l');
    let count = 0;
    const respell = (number: string): string => ` ${++count % RUN_LENGTH === 1 && count > 1 ? again : ''}${+number}`;
    return command + list.replaceAll(',', ' ').replace(NUMBER, respell);
  });
}

/** The centre form of an `A` command (SVG 2, appendix B.2). Radii that are too small grow until they reach. */
function arcBetween(from: Vec3, to: Vec3, values: readonly number[], line: number): Segment {
  const [rx, ry, degrees, isLarge, isPositive] = values;
  if (rx === 0 || ry === 0 || distance(from, to) === 0) return lineSegment(from, to, line);
  const tilt = radiansOf(degrees);
  const [x, y] = apply(rotation(-tilt), times(minus(from, to), 0.5));
  // Where the ellipse is a unit circle, half the chord is the sine of half the sweep.
  const sine = Math.hypot(x / rx, y / ry);
  const growth = sine > 1 - 1e-12 ? sine : 1;
  const u = apply(rotation(tilt), [Math.abs(rx) * growth, 0, 0]);
  const v = apply(rotation(tilt), [0, Math.abs(ry) * growth, 0]);
  const small = Math.asin(sine / growth);
  const half = (isLarge ? Math.PI - small : small) * (isPositive ? 1 : -1);
  const middle = Math.atan2(y / Math.abs(ry), x / Math.abs(rx)) + (Math.PI / 2) * Math.sign(half);
  const bulge = plus(times(u, Math.cos(middle)), times(v, Math.sin(middle)));
  const centre = minus(between(from, to, 0.5), times(bulge, Math.cos(half)));
  return withEnds(ellipseSegment({ centre, u, v }, middle - half, 2 * half, line), from, to);
}
