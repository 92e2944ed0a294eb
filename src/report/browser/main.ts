// The report's script. The page comes with all its text; this adds the pictures and the plots, and links them.
import './report.css';
import type uPlot from 'uplot';
import { formatNumber, formatSeconds } from '../../profile/format.js';
import type { Series } from '../../profile/trace/series.js';
import { unpack } from '../data.js';
import { paintBurn } from './burn.js';
import { Camera } from './camera.js';
import { all, append } from './dom.js';
import { highest, topFeedOf } from './motion-plots.js';
import { ToolpathView } from './picture.js';
import { createPlot } from './plot.js';
import { quantitiesOf } from './quantities.js';

function unzipped(base64 = ''): Response {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip')));
}

const views = unpack(await unzipped(all('#data')[0].textContent ?? '').text());

for (const canvas of all('canvas.burn')) {
  const shades = new Uint8Array(await unzipped(canvas.dataset.shades).arrayBuffer());
  paintBurn(canvas as HTMLCanvasElement, { ...JSON.parse(canvas.dataset.burn ?? ''), shades });
}

const motions = all('[data-view]').map((panel) => {
  const name = panel.dataset.view ?? '';
  return { panel, ...views[name].trace, quantities: quantitiesOf(views[name], name === 'raw' ? '--raw' : '--accent') };
});

// All motions share their scales, so that they can be compared by eye.
const end = highest(motions.map(({ toolpath }) => highest(toolpath.time)));

const topFeed = highest(motions.map(({ series }) => topFeedOf(series))) || 1;
const topOf = (title: string): number =>
  highest(motions.flatMap(({ quantities }) => quantities.map((plot) => (plot.title === title ? plot.options.top : 0))));
const camera = new Camera(
  motions.map(({ toolpath, tool }) => tool?.path ?? toolpath),
  Object.values(views)[0]?.cylinder,
);

const plots: uPlot[] = [];
const markers = motions.map(({ panel, series, toolpath, tool, quantities }) => {
  if (tool) {
    const caption = append(panel, 'div', 'caption');
    append(caption, 'b', '', 'The tool’s path');
    append(caption, 'span', 'note', `its error magnified ${tool.magnification} times`);
  }
  const picture = new ToolpathView(panel, tool?.path ?? toolpath, camera, topFeed, pointAt);
  const readouts = quantities.map(({ title, unit, options }, row) => {
    const caption = append(panel, 'div', 'caption');
    append(caption, 'b', '', title);
    append(
      caption,
      'span',
      'note',
      row === 0 && 60 * highest(series.feedHigh) > topOf(title) ? `${unit}; rapids run off the top` : unit,
    );
    const isLast = row === quantities.length - 1;
    const parent = append(panel, 'div', `plot${row === 0 ? ' tall' : ''}${isLast ? ' last' : ''}`);
    const plot = createPlot(parent, {
      ...options,
      top: topOf(title),
      end,
      group: 'report',
      xUnit: isLast ? ' s' : undefined,
    });
    plot.over.addEventListener('mousemove', ({ offsetX }) => markAll(plot.posToVal(offsetX, 'x')));
    plot.over.addEventListener('mouseleave', () => markAll(undefined));
    plots.push(plot);
    return append(caption, 'output');
  });
  return (time: number | undefined): void => {
    picture.mark(time);
    const rowIn = (times: readonly number[]): number =>
      time === undefined || time > (toolpath.time.at(-1) ?? 0) ? -1 : times.findLastIndex((at) => at <= time);
    quantities.forEach(({ values, options }, i) => {
      const value = values[rowIn(options.x)];
      readouts[i].textContent = value === undefined ? '' : formatNumber(Number(value.toFixed(1)));
    });
    const row = rowIn(series.time);
    if (row >= 0) readouts[0].prepend(`${linesOf(series, row)}${formatSeconds(series.time[row])} · `);
  };
});

/** A row of a long job stands for many source lines. */
function linesOf({ line }: Series, row: number): string {
  if (!line[row]) return '';
  return line[row + 1] > line[row] + 1 ? `lines ${line[row]}–${line[row + 1]} · ` : `line ${line[row]} · `;
}

function markAll(time: number | undefined): void {
  for (const mark of markers) mark(time);
}

/** Moves the plots' cursors too. */
function pointAt(time: number | undefined): void {
  markAll(time);
  for (const plot of plots) plot.setCursor({ left: time === undefined ? -10 : plot.valToPos(time, 'x'), top: 0 });
}

/** A place's time is on the clock of one motion, which may not be the first. Its line is the same in all. */
function timeInFirst(time: number, line: number): number {
  if (line === 0) return time;
  const { series, toolpath } = motions.find(({ panel }) => !panel.hidden) ?? motions[0];
  let best = { miss: Number.POSITIVE_INFINITY, time };
  // Both are thinned, one in time and one in space, so either may come nearer to the line.
  for (const { time: times, line: lines } of [series, toolpath])
    for (const [row, at] of times.entries()) {
      const miss = Math.abs(lines[row] - line);
      if ((miss - best.miss || Math.abs(at - time) - Math.abs(best.time - time)) < 0) best = { miss, time: at };
    }
  return best.time;
}

for (const button of all('[data-time]')) {
  if (motions.length === 0) button.setAttribute('disabled', '');
  button.onclick = () => {
    const time = timeInFirst(Number(button.dataset.time), Number(button.dataset.line));
    const reach = Math.max(0.5, end / 100);
    for (const plot of plots)
      plot.batch(() => plot.setScale('x', { min: Math.max(0, time - reach), max: Math.min(end, time + reach) }));
    pointAt(time);
    all('.motion')[0].scrollIntoView();
  };
}

for (const button of all('[data-show]')) {
  button.onclick = () => {
    for (const panel of all('[data-view]', button.closest('.column') ?? document))
      panel.hidden = panel.dataset.view !== button.dataset.show;
    all(`[data-view="${button.dataset.show}"] [data-show]`)[0].focus();
  };
}
