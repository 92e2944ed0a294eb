import { minus } from '../../../math/vector.js';
import type { Summary as Figures } from '../../../plan/summary.js';
import { formatDistance, formatDuration } from '../format.js';
import { job } from '../server.js';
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
        <dt>Cuts, rapids</dt>
        <dd>{summary ? [summary.feedLength, summary.rapidLength].map(formatDistance).join(', ') : waiting}</dd>
        <dt>Worst deviation</dt>
        <dd>{deviation === undefined ? waiting : `${(1000 * deviation).toFixed(1)} µm`}</dd>
      </dl>
      <Warnings warnings={summary?.warnings ?? []} />
    </section>
  );
}

function sizeOf({ bounds }: Figures): string {
  const sides = minus(bounds.max, bounds.min).map((side) => Number(side.toFixed(1)));
  return `${sides.slice(0, sides[2] ? 3 : 2).join(' × ')} mm`;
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
