import { useSignalEffect } from '@preact/signals';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { formatLength } from '../../../profile/format.js';
import { Camera } from '../../../report/browser/camera.js';
import { ToolpathView } from '../../../report/browser/picture.js';
import type { ComparedRun } from '../../state.js';
import { formatDuration } from '../format.js';
import { picture } from '../job/cursor.js';
import { downloaded, job, send } from '../server.js';
import { plainly } from '../wording.js';

const TITLES = ['phstep', 'Raw G-code'];

const runs = downloaded(
  '/comparison',
  () => (job.value?.products.comparison?.isReady ? job.value.picture : undefined),
  (bytes): ComparedRun[] => JSON.parse(new TextDecoder().decode(bytes)),
);

/** The job on the simulator, sent by phstep and by an ordinary sender. */
export function Comparison({ topFeed }: { readonly topFeed: number }) {
  useSignalEffect(() => {
    if (job.value?.summary && !job.value.products.comparison)
      queueMicrotask(() => send({ do: 'make', product: 'comparison' }));
  });
  const { isReady, problem } = job.value?.products.comparison ?? {};
  const shown = isReady ? runs.value : undefined;
  const camera = useMemo(
    () =>
      shown &&
      new Camera(
        shown.map(({ path }) => path),
        picture.peek()?.cylinder,
      ),
    [shown],
  );
  const magnification = shown?.[0].magnification;
  return (
    <section class="comparison" aria-label="Beside raw">
      {camera && shown?.map((run, place) => <Run key={place} title={TITLES[place]} {...{ run, camera, topFeed }} />)}
      <p class={shown ? 'muted' : 'empty'}>
        {problem
          ? plainly(problem.reason)
          : !shown
            ? 'The job runs twice on the simulator: from phstep, and from an ordinary sender.'
            : magnification
              ? `The tool’s path on a model of the frame, with its error magnified ${magnification} times. Ctrl and the wheel zoom.`
              : 'The motors’ path. To see the tool ring, tune the profile under Limits.'}
      </p>
    </section>
  );
}

function Run({ title, run, camera, topFeed }: { title: string; run: ComparedRun; camera: Camera; topFeed: number }) {
  const figure = useRef<HTMLElement>(null);
  useEffect(() => {
    const parent = figure.current as HTMLElement;
    new ToolpathView(parent, run.path, camera, topFeed, () => {});
    return () => parent.querySelector('.picture')?.remove();
  }, [camera]);
  return (
    <figure ref={figure} aria-label={title}>
      <figcaption>
        <b>{title}</b> {formatDuration(run.duration)}, within {formatLength(run.deviation)}
      </figcaption>
    </figure>
  );
}
