import { computed, signal, useSignal, useSignalEffect } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { FEED_GRADIENT } from '../../../report/browser/colours.js';
import { highest } from '../../../report/browser/motion-plots.js';
import { formatCount } from '../format.js';
import { isFollowing, picture, seek, time } from '../job/cursor.js';
import { type CameraView, VIEWS } from './lens.js';
import { CursorMark, FaultMark, MachineMark, Origin } from './marks.js';
import { ToolpathScene } from './scene.js';

export const scene = signal<ToolpathScene>();

/** A press that moves less than this many pixels is a click, and no turn of the view. */
const CLICK = 4;

/** In mm/s: the highest programmed feed, or the speed of the rapids where there are only those. */
const topFeed = computed(() => {
  const series = picture.value?.series;
  return series ? highest(series.programmedFeed) || highest(series.feedHigh) : 0;
});

export function Stage() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pressed = useRef([0, 0]);
  const isBlind = useSignal(false);
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('webgl2', { preserveDrawingBuffer: true });
    if (canvas.current && context) scene.value = new ToolpathScene(canvas.current, context);
    else isBlind.value = true;
  }, []);
  useSignalEffect(() => scene.value?.show(picture.value?.toolpath, topFeed.value));
  // Before the preview has begun, all of the path shows.
  useSignalEffect(() => scene.value?.progress(time.value > 0 || isFollowing.value ? time.value : undefined));

  const pick = ({ offsetX, offsetY }: MouseEvent): void => {
    // With the focus the arrows would pan, which a hand on the mouse has no need of. They go on moving the cursor.
    canvas.current?.blur();
    if (Math.hypot(offsetX - pressed.current[0], offsetY - pressed.current[1]) >= CLICK) return;
    const found = scene.value?.timeAt(offsetX, offsetY);
    if (found !== undefined) seek(found);
  };
  return (
    <>
      <canvas
        ref={canvas}
        aria-label="Toolpath"
        tabIndex={0}
        onPointerDown={({ offsetX, offsetY }) => {
          pressed.current = [offsetX, offsetY];
        }}
        onClick={pick}
      />
      {isBlind.value && picture.value && (
        <p class="empty">This browser has no WebGL 2, so it cannot draw the toolpath. All else works.</p>
      )}
      <Overlay />
    </>
  );
}

function Overlay() {
  const pixelOf = scene.value?.projection.value;
  if (!pixelOf) return null;
  return (
    <>
      <Origin pixelOf={pixelOf} />
      <CursorMark pixelOf={pixelOf} />
      <FaultMark pixelOf={pixelOf} />
      <MachineMark pixelOf={pixelOf} />
      <div class="views">
        {Object.keys(VIEWS).map((view, place) => (
          <button
            key={view}
            type="button"
            title={`Key ${place + 1}`}
            onClick={() => scene.value?.look(view as CameraView)}
          >
            {view}
          </button>
        ))}
      </div>
      <p class="legend">
        <span>Grid {scene.value?.gridPitch.value} mm</span>
        {topFeed.value > 0 && (
          <span>
            0 <i style={{ background: FEED_GRADIENT }} /> {formatCount(60 * topFeed.value)} mm/min
          </span>
        )}
      </p>
    </>
  );
}
