// Long jobs, made as they are needed.
import { closeSync, openSync, writeSync } from 'node:fs';

type Point = readonly [number, number];

/** One unbroken smooth curve: r = 20 + 10·sin(0.37θ) in steps of 0.2 mm. */
export function* smoothJob(lines: number): Generator<Point> {
  for (let line = 0, angle = 0; line < lines; line++) {
    const radius = 20 + 10 * Math.sin(0.37 * angle);
    yield [radius * Math.cos(angle), radius * Math.sin(angle)];
    angle += 0.2 / Math.hypot(radius, 3.7 * Math.cos(0.37 * angle));
  }
}

/** A corner of 20° to 140° after every line of 0.2 to 2 mm. */
export function* cornerJob(lines: number): Generator<Point> {
  const spread = (line: number, step: number): number => (line * step) % 1;
  for (let line = 0, x = 0, y = 0, heading = 0; line < lines; line++) {
    const towardsHome = Math.sign(y * Math.cos(heading) - x * Math.sin(heading)) * -1 || 1;
    heading += ((20 + 120 * spread(line, Math.SQRT2)) * Math.PI * (line % 3 ? towardsHome : -towardsHome)) / 180;
    const length = 0.2 + 1.8 * spread(line, Math.sqrt(3));
    x += length * Math.cos(heading);
    y += length * Math.sin(heading);
    yield [x, y];
  }
}

/** Writes points as `G1` lines at 3 decimals. */
export function writeJob(path: string, points: Iterable<Point>): string {
  const file = openSync(path, 'w');
  let text = 'G21 G90 F3600\n';
  for (const [x, y] of points) {
    text += `G1 X${x.toFixed(3)} Y${y.toFixed(3)}\n`;
    if (text.length < 1 << 16) continue;
    writeSync(file, text);
    text = '';
  }
  writeSync(file, text);
  closeSync(file);
  return path;
}

/** An SVG sheet of `side` × `side` outlines about 3 mm wide: squares, or ovals of four unequal cubics. */
export function sheetOf(shape: 'squares' | 'curves', side: number): string {
  const paths = Array.from({ length: side * side }, (_, k) => {
    const [a, b, c, d] = [1, 2, 3, 5].map((turn) => 1.45 + 0.25 * Math.sin(turn * k));
    const oval = [a, 0.55 * b, 0.55 * a, b, 0, b, -0.55 * c, b, -c, 0.55 * b, -c, 0];
    oval.push(-c, -0.55 * d, -0.55 * c, -d, 0, -d, 0.55 * a, -d, a, -0.55 * d, a, 0);
    const data =
      shape === 'squares' ? 'M0 0h3v3h-3z' : `M${a.toFixed(3)} 0C${oval.map((x) => x.toFixed(3)).join(' ')}z`;
    return `<path transform="translate(${5 + 5 * (k % side)} ${5 + 5 * Math.floor(k / side)})" d="${data}"/>`;
  });
  const size = 5 * side + 10;
  const page = `width="${size}mm" height="${size}mm" viewBox="0 0 ${size} ${size}" fill="none" stroke="red"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${page}>\n${paths.join('\n')}\n</svg>`;
}
