// The small charts, which are plain SVG and need no script.
import type { Mode } from '../machine/machine.js';
import { formatFrequency, formatShare } from '../profile/format.js';
import type { Bin } from '../profile/statistics/distribution.js';
import type { Spectrum } from '../profile/statistics/spectrum.js';
import { type Content, type Html, html } from './html.js';

type Format = (value: number) => string;

const [WIDTH, TOP, BASE, HEIGHT] = [320, 16, 92, 108];

/** Ringing within this share of a mode's frequency is put down to it. */
const NEAR_MODE = 0.1;

function chart(title: string, content: Content): Html {
  return html`<figure class="chart"><figcaption>${title}</figcaption>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${content}<path class="base" d="M0 ${BASE}.5H${WIDTH}"/></svg></figure>`;
}

const heightOf = (share: number): number => share * (BASE - TOP);

function label(x: number, y: number, text: string, kind = ''): Html {
  const anchor = x < 20 ? 'start' : x > WIDTH - 20 ? 'end' : 'middle';
  return html`<text class="${kind}" x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${text}</text>`;
}

export function histogramChart(bins: readonly Bin[], format: Format): Html {
  if (bins.length === 0) return chart('Histogram', label(WIDTH / 2, BASE / 2 + 8, 'always 0'));
  const most = Math.max(...bins.map(({ share }) => share));
  const width = WIDTH / bins.length;
  const bars = bins.map(({ upTo, share }, i) => {
    const height = share > 0 ? Math.max(1.5, heightOf(share / most)) : 0;
    return html`<rect x="${i * width + 1.5}" y="${(BASE - height).toFixed(1)}" width="${width - 3}" height="${height.toFixed(1)}" rx="1.5">
<title>${formatShare(share)} of the samples, up to ${format(upTo)}</title></rect>
${share >= 0.005 && label((i + 0.5) * width + (i === 0 ? -10 : i === bins.length - 1 ? 10 : 0), BASE - height - 4, `${Math.round(100 * share)}%`)}
${i % 3 === 0 && label((i + 1) * width, HEIGHT - 2, format(upTo))}`;
  });
  return chart('Histogram', bars);
}

export interface SpectrumChartOptions {
  readonly name?: string;
  /** Each is marked by a line. */
  readonly modes?: readonly Mode[];
  /** The least amplitude at the chart's top, for charts that share a scale. */
  readonly ceiling?: number;
}

export function spectrumChart(
  { frequency, amplitude, peaks: [peak] }: Spectrum,
  format: Format,
  { name = 'Spectrum', modes = [], ceiling = 0 }: SpectrumChartOptions = {},
): Html {
  const top = Math.max(ceiling, ...amplitude);
  if (top === 0) return chart(name, label(WIDTH / 2, BASE / 2 + 8, frequency.length > 0 ? 'flat' : 'too short'));
  const [lowest, highest] = [frequency[0], frequency[frequency.length - 1]];
  const xOf = (hertz: number): number => (WIDTH * Math.log(hertz / lowest)) / Math.log(highest / lowest);
  const line = frequency
    .map((hertz, i) => `${xOf(hertz).toFixed(1)} ${(BASE - heightOf(amplitude[i] / top)).toFixed(1)}`)
    .join('L');
  const ticks = [0.1, 1, 10, 100, 1000].filter((hertz) => hertz >= lowest && hertz <= highest);
  const [mode] = modes;
  const nearMode = amplitude.filter((_, i) => Math.abs(frequency[i] / mode?.frequency - 1) < NEAR_MODE);
  const summary = mode
    ? `${format(Math.max(0, ...nearMode))} at the mode`
    : peak && `a peak of ${format(peak.amplitude)} at ${formatFrequency(peak.frequency)}`;
  return chart(`${name}: ${summary ?? 'no peak'}`, [
    ticks.map((hertz) => [
      html`<path class="grid" d="M${xOf(hertz).toFixed(1)} ${TOP}V${BASE}"/>`,
      label(xOf(hertz), HEIGHT - 2, formatFrequency(hertz)),
    ]),
    html`<path class="grid" d="M0 ${TOP}H${WIDTH}"/>`,
    html`<path class="area" d="M0 ${BASE}L${line}V${BASE}"/><path class="line" d="M${line}"/>`,
    label(0, TOP - 4, format(top)),
    modes.map(({ frequency }, i) => [
      html`<path class="mode" d="M${xOf(frequency).toFixed(1)} ${TOP}V${BASE}"/>`,
      label(xOf(frequency), TOP - 4 + 12 * i, `mode, ${formatFrequency(frequency)}`),
    ]),
  ]);
}
