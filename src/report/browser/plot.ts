import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';

export interface Curve {
  readonly values: readonly (number | null)[];
  /** A CSS custom property that holds a six-digit hex colour, such as `--accent`. */
  readonly colour: string;
  /** The lowest value of each row, where `values` is the highest. The band between them is filled. */
  readonly lows?: readonly number[];
  readonly dashed?: boolean;
  /** Whether the area under it is tinted. */
  readonly filled?: boolean;
}

export interface PlotOptions {
  readonly x: readonly number[];
  readonly curves: readonly Curve[];
  /** The value axis runs from `bottom`, or 0, to this. */
  readonly top: number;
  readonly bottom?: number;
  /** Drawn as a dashed line, with a tint above it. */
  readonly limit?: number;
  /** The end of the x axis before any zoom; by default the last x. */
  readonly end?: number;
  /** Follows each number on the x axis. Without it the axis has no numbers. Many seconds read as `m:ss`. */
  readonly xUnit?: string;
  readonly formatY?: (value: number) => string;
  /** Plots of one group share their cursor and their zoom. */
  readonly group?: string;
  /** The row under the cursor, or undefined once it leaves. */
  readonly onCursor?: (row: number | undefined) => void;
}

/**
 * A plot that fills `parent`, which must have a size of its own. Dragging zooms, and a double click zooms out. Its
 * other colours are the page's `--muted`, `--grid`, `--limit` and `--bad`.
 */
export function createPlot(parent: HTMLElement, options: PlotOptions): uPlot {
  const { x, curves, top, bottom = 0, limit, end = x.at(-1), xUnit, formatY = plain, group, onCursor } = options;
  const style = getComputedStyle(parent);
  const colour = (name: string) => (): string => style.getPropertyValue(name).trim();
  const tint = (name: string, alpha: string) => (): string => colour(name)() + alpha;
  const axis: uPlot.Axis = {
    stroke: colour('--muted'),
    font: `11px ${style.fontFamily}`,
    grid: { stroke: colour('--grid'), width: 1 },
    ticks: { show: false },
  };

  const inMinutes = xUnit === ' s' && (end ?? 0) > 120;
  const formatX = (value: number): string => (inMinutes ? minutes(value) : xUnit ? plain(value) + xUnit : '');

  const data: (readonly (number | null)[])[] = [x];
  const series: uPlot.Series[] = [{}];
  const bands: uPlot.Band[] = [];
  for (const curve of curves) {
    const line = { stroke: colour(curve.colour), width: 1, points: { show: false } };
    data.push(curve.values);
    series.push({ ...line, dash: curve.dashed ? DASH : [], fill: curve.filled ? tint(curve.colour, '22') : undefined });
    if (!curve.lows) continue;
    bands.push({ series: [series.length - 1, series.length], fill: tint(curve.colour, '88') });
    data.push(curve.lows);
    series.push(line);
  }

  const size = (): { width: number; height: number } => ({ width: parent.clientWidth, height: parent.clientHeight });
  const resizing = new ResizeObserver(() => plot.setSize(size()));
  const scheme = matchMedia('(prefers-color-scheme: dark)');
  const repaint = (): void => plot.redraw(false);
  const plot = new uPlot(
    {
      ...size(),
      series,
      bands,
      padding: [8, 14, xUnit ? 0 : 6, 0],
      legend: { show: false },
      cursor: { y: false, points: { show: false }, sync: group ? { key: group } : undefined },
      scales: {
        x: { time: false, range: (_, low, high) => (low === x[0] && high === x.at(-1) ? [0, end || 1] : [low, high]) },
        y: { range: [bottom, top > bottom ? top : bottom + 1] },
      },
      axes: [
        { ...axis, space: 70, incrs: TIME_STEPS, size: xUnit ? 24 : 0, values: (_, at) => at.map(formatX) },
        { ...axis, space: 22, size: 52, values: (_, at) => at.map(formatY) },
      ],
      hooks: {
        drawClear: [(self) => limit !== undefined && tintAbove(self, limit, tint('--bad', '14')())],
        draw: [(self) => limit !== undefined && drawLimit(self, limit, colour('--limit')())],
        setCursor: [({ cursor }) => onCursor?.(cursor.idx ?? undefined)],
        destroy: [() => resizing.disconnect(), () => scheme.removeEventListener('change', repaint)],
      },
    },
    data as uPlot.AlignedData,
    parent,
  );
  resizing.observe(parent);
  scheme.addEventListener('change', repaint);
  return plot;
}

const DASH = [5 * devicePixelRatio, 4 * devicePixelRatio];

const plain = (value: number): string => String(Number(value.toPrecision(7)));

/** The seconds between two ticks of the x axis: round on a clock. */
const TIME_STEPS = [
  ...[0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5],
  ...[1, 60].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
  ...[1, 2, 5, 10, 20, 50, 100, 1000].map((hours) => 3600 * hours),
];

function minutes(seconds: number): string {
  const rest = Number((seconds % 60).toFixed(3));
  return `${Math.floor(seconds / 60)}:${rest < 10 ? '0' : ''}${rest}`;
}

function tintAbove(plot: uPlot, limit: number, colour: string): void {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.fillStyle = colour;
  ctx.fillRect(bbox.left, bbox.top, bbox.width, Math.max(0, plot.valToPos(limit, 'y', true) - bbox.top));
  ctx.restore();
}

function drawLimit(plot: uPlot, limit: number, colour: string): void {
  const { ctx, bbox } = plot;
  const y = Math.round(plot.valToPos(limit, 'y', true));
  ctx.save();
  ctx.strokeStyle = colour;
  ctx.lineWidth = devicePixelRatio;
  ctx.setLineDash(DASH);
  ctx.beginPath();
  ctx.moveTo(bbox.left, y);
  ctx.lineTo(bbox.left + bbox.width, y);
  ctx.stroke();
  ctx.restore();
}
