import type { ModeFit, SpectrumPoint } from './fit.js';

const [WIDTH, HEIGHT, MARGIN] = [720, 320, 40];
/** Hz between two grid lines. */
const GRID = 20;

/** The measured spectrum and the fitted modes, as an SVG file. */
export function plotOf({ spectrum, modes }: ModeFit): string {
  const last = spectrum[spectrum.length - 1].frequency;
  const top = Math.max(...[spectrum, ...modes.map(({ curve }) => curve)].flat().map(({ power }) => power));
  const x = (frequency: number): string => (MARGIN + ((WIDTH - 2 * MARGIN) * frequency) / last).toFixed(1);
  const y = (power: number): string => (HEIGHT - MARGIN - ((HEIGHT - 2 * MARGIN) * power) / top).toFixed(1);
  const line = (points: readonly SpectrumPoint[], colour: string): string =>
    `<path fill="none" stroke="${colour}" stroke-width="1.5" d="M${points.map((p) => `${x(p.frequency)} ${y(p.power)}`).join('L')}"/>`;
  const grid = Array.from({ length: Math.floor(last / GRID) + 1 }, (_, i) => i * GRID).map(
    (at) =>
      `<path stroke="#ddd" d="M${x(at)} ${y(0)}V${y(top)}"/><text x="${x(at)}" y="${HEIGHT - 22}">${at} Hz</text>`,
  );
  const fits = modes.map(
    ({ frequency, damping, curve }, i) =>
      `${line(curve, '#d1242f')}<text x="${x(frequency)}" y="${18 + 15 * i}" fill="#d1242f">fitted: ${frequency.toFixed(1)} Hz, damping ${damping.toPrecision(2)}</text>`,
  );
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="12" text-anchor="middle">
<rect width="100%" height="100%" fill="#fff"/>
<text transform="translate(22 ${HEIGHT / 2}) rotate(-90)">power of the acceleration ÷ frequency</text>
${[...grid, line(spectrum, '#0969da'), ...fits].join('\n')}
</svg>
`;
}
