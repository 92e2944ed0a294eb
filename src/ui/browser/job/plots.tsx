import { effect } from '@preact/signals';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { type MotionPlot, motionPlots } from '../../../report/browser/motion-plots.js';
import { createPlot } from '../../../report/browser/plot.js';
import { formatCount, formatFixed } from '../format.js';
import { jobSession } from '../server.js';
import { duration, picture, seek, time } from './cursor.js';
import { rowAt } from './lookup.js';

/** A press that moves less than this many pixels is a click, and no zoom. */
const CLICK = 4;

export function Plots() {
  const series = picture.value?.series;
  // The limit that is drawn belongs to the picture, so it does not follow the job session until the next one comes.
  const plots = useMemo(() => series && motionPlots(series, jobSession.peek().machine.tolerance, '--trace'), [series]);
  return (
    <section class="plots" aria-label="Plots">
      {plots?.map((plot, place) => (
        <div key={plot.title} class="row">
          <p>
            <span class="muted">{plot.title}</span>
            <Reading plot={plot} />
          </p>
          <Plot plot={plot} isLast={place === plots.length - 1} />
        </div>
      )) ?? <p class="empty">Feed, acceleration, jerk and deviation appear once the job is planned.</p>}
    </section>
  );
}

function Reading({ plot: { title, unit, values, options } }: { readonly plot: MotionPlot }) {
  const value = values[rowAt(options.x, time.value)] ?? 0;
  return (
    <span>
      <output aria-label={title} aria-live="off">
        {unit === 'µm' || title === 'A' ? formatFixed(value, 1) : formatCount(value)}
      </output>{' '}
      <small>{unit}</small>
    </span>
  );
}

function Plot({ plot: { options }, isLast }: { readonly plot: MotionPlot; readonly isLast: boolean }) {
  const parent = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const more = { end: duration.value, group: 'job', xUnit: isLast ? ' s' : undefined };
    const plot = createPlot(parent.current as HTMLElement, { ...options, ...more });
    const playhead = plot.over.appendChild(Object.assign(document.createElement('div'), { className: 'playhead' }));
    const placeHead = (): void => {
      const { min, max } = plot.scales.x;
      const share = (time.value - (min ?? 0)) / ((max ?? 1) - (min ?? 0));
      playhead.hidden = share < 0 || share > 1;
      playhead.style.left = `${100 * share}%`;
    };
    plot.hooks.draw?.push(placeHead);
    const unfollow = effect(() => {
      // A zoomed plot turns its page when the cursor leaves it.
      const [now, { min, max }] = [time.value, plot.scales.x];
      if (min != null && max != null && (now < min || now > max)) {
        const from = Math.max(0, Math.min(duration.value - (max - min), now - 0.1 * (max - min)));
        plot.setScale('x', { min: from, max: from + (max - min) });
      }
      placeHead();
    });

    let pressedAt = Number.NaN;
    plot.over.addEventListener('pointerdown', ({ offsetX }) => {
      pressedAt = offsetX;
    });
    plot.over.addEventListener('pointerup', ({ offsetX }) => {
      if (Math.abs(offsetX - pressedAt) < CLICK) seek(plot.posToVal(offsetX, 'x'));
    });
    Object.assign(plot.cursor.drag ?? {}, { dist: CLICK });
    return () => {
      unfollow();
      plot.destroy();
    };
  }, [options]);
  return <div class="plot" ref={parent} />;
}
