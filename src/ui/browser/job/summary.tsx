import { minus } from '../../../math/vector.js';
import type { Summary as Figures } from '../../../plan/summary.js';
import { formatDistance, formatDuration } from '../format.js';
import { job, jobSession } from '../server.js';
import { plainly } from '../wording.js';

export function Summary() {
  const { summary, baseline, deviation, problem } = job.value ?? {};
  const waiting = job.value && !problem ? '…' : '–';
  return (
    <section class="summary" aria-label="Job">
      <header>
        <h2>Planned time</h2>
      </header>
      <p class="time">
        <output aria-label="Planned time">{summary ? formatDuration(summary.duration) : waiting}</output>
        {summary && baseline ? <Change from={baseline} to={summary.duration} /> : null}
      </p>
      <dl>
        <dt>Size</dt>
        <dd>{summary ? sizeOf(summary) : waiting}</dd>
        <dt>Cuts, travel</dt>
        <dd>
          {summary
            ? [summary.cutLength, summary.feedLength - summary.cutLength + summary.rapidLength]
                .map(formatDistance)
                .join(', ')
            : waiting}
        </dd>
        <dt>Worst deviation</dt>
        <dd>{deviation === undefined ? waiting : `${(1000 * deviation).toFixed(1)} µm`}</dd>
      </dl>
      <Warnings warnings={summary?.warnings ?? []} />
    </section>
  );
}

/** Of the cuts. A depth counts from work zero, and not from where a plunge starts. */
function sizeOf({ bounds, cutBounds: { min, max } = bounds, cutAngles }: Figures): string {
  const round = (value: number): number => Number(value.toFixed(1));
  const [[width, length], { rotaryOnY }] = [minus(max, min).map(round), jobSession.value.machine];
  const turn = rotaryOnY ? (max[1] - min[1]) / rotaryOnY.yPerDegree : (cutAngles?.max ?? 0) - (cutAngles?.min ?? 0);
  const flat = turn && (rotaryOnY || !length) ? `${width} mm` : `${width} × ${length} mm`;
  const [depth, height] = [-min[2], max[2] - min[2]].map((value) => Number(value.toFixed(2)));
  return (
    flat + (turn ? ` × ${round(turn)}°` : '') + (depth > 0 ? `, ${depth} mm deep` : height ? `, ${height} mm high` : '')
  );
}

function Change({ from, to }: { readonly from: number; readonly to: number }) {
  if (from === to) return null;
  return (
    <span class="change">
      <b class={to < from ? 'good' : 'warn'}>
        {to < from ? '−' : '+'}
        {Math.abs(100 * (to / from - 1)).toFixed(1)}%
      </b>{' '}
      from {formatDuration(from)}
    </span>
  );
}

export function Warnings({ warnings }: { readonly warnings: readonly string[] }) {
  if (warnings.length === 0) return null;
  return (
    <ul class="notice warn warnings" aria-label="Warnings">
      {warnings.map((warning) => (
        <li key={warning}>{plainly(warning)}</li>
      ))}
    </ul>
  );
}
