import { computed, signal, useSignal, useSignalEffect } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { BURN_GRADIENT, paintBurn } from '../../../report/browser/burn.js';
import { FEED_GRADIENT } from '../../../report/browser/colours.js';
import { topFeedOf } from '../../../report/browser/motion-plots.js';
import { formatCount, formatFixed } from '../format.js';
import { isFollowing, picture, seek, time } from '../job/cursor.js';
import { heightMap } from '../job/height-map.js';
import { jobSession } from '../server.js';
import { Comparison } from './comparison.js';
import { type CameraView, VIEWS } from './lens.js';
import { CursorMark, FaultMark, MachineMark, Origin } from './marks.js';
import { type Shown, ToolpathScene } from './scene.js';
import { coreOf, HEIGHT_GRADIENT, paintHeights, sheetOf } from './surfaces.js';
import { chosenLook, drawnPath, drawnSurface, isUnrolled, look, looks, roundWork } from './view.js';

export const scene = signal<ToolpathScene>();

/** A press that moves less than this many pixels is a click, and no turn of the view. */
const CLICK = 4;

const topFeed = computed(() => (picture.value?.series ? topFeedOf(picture.value.series) : 0));

function shownNow(): Shown | undefined {
  const [path, cylinder] = [drawnPath.value, roundWork.value];
  if (!path || !picture.value) return undefined;
  const { burn, toolpath } = picture.value;
  const shown = { path, topFeed: topFeed.value, core: cylinder && coreOf(cylinder, path) };
  const cuts = toolpath.z.filter((_, row) => !toolpath.rapid[row]);
  const floor = cuts.reduce((lowest, z) => Math.min(lowest, z), cuts[0] ?? 0);
  if (look.value === 'Burn' && burn) {
    const canvas = paintBurn(document.createElement('canvas'), burn);
    return { ...shown, sheet: sheetOf(canvas, burn.box, floor, drawnSurface.value), hidesPath: true };
  }
  const map = look.value === 'Heights' && heightMap.value;
  if (!map) return shown;
  const sheet = sheetOf(paintHeights(map), [map.x[0], map.y[0], map.x[1], map.y[1]], floor, drawnSurface.value);
  // The path must show all over it.
  sheet.material.depthWrite = false;
  return { ...shown, sheet };
}

export function Stage() {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pressed = useRef([0, 0]);
  const isBlind = useSignal(false);
  useLayoutEffect(() => {
    const context = canvas.current?.getContext('webgl2', { preserveDrawingBuffer: true });
    if (canvas.current && context) scene.value = new ToolpathScene(canvas.current, context);
    else isBlind.value = true;
  }, []);
  useSignalEffect(() => scene.value?.show(shownNow()));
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
      {look.value === 'Beside raw' ? <Comparison topFeed={topFeed.value} /> : <Overlay />}
      <Looks />
    </>
  );
}

function Overlay() {
  const pixelOf = scene.value?.projection.value;
  if (!pixelOf) return null;
  return (
    <>
      {!roundWork.value?.facing && <Origin pixelOf={pixelOf} />}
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
      <Legend />
    </>
  );
}

function Looks() {
  if (!picture.value) return null;
  const option = (name: string, isOn: boolean, onClick: () => void) => (
    <button key={name} type="button" aria-pressed={isOn} onClick={onClick}>
      {name}
    </button>
  );
  return (
    <div class="views looks">
      {looks.value.length > 1 &&
        looks.value.map((name) =>
          option(name, name === look.value, () => {
            chosenLook.value = name;
          }),
        )}
      {picture.value.cylinder &&
        look.value !== 'Beside raw' &&
        option('Unrolled', isUnrolled.value, () => {
          isUnrolled.value = !isUnrolled.value;
        })}
    </div>
  );
}

function Legend() {
  const [{ burn, cylinder } = {}, map] = [picture.value, jobSession.value.heightMap];
  const scale = (low: string, background: string, high: string) => (
    <span>
      {low} <i style={{ background }} /> {high}
    </span>
  );
  const isBurn = look.value === 'Burn';
  return (
    <p class="legend">
      {cylinder && <span>{cylinder.centre === 0 ? 'Z0 on the axis' : `Z0 on top of ⌀${2 * cylinder.radius}`}</span>}
      <span>Grid {scene.value?.gridPitch.value} mm</span>
      {look.value === 'Heights' &&
        map &&
        scale(formatFixed(map.lowest, 2), HEIGHT_GRADIENT, `${formatFixed(map.highest, 2)} mm`)}
      {isBurn && burn && scale('S0', BURN_GRADIENT, `S${formatCount(burn.topPower)}`)}
      {!isBurn && topFeed.value > 0 && scale('0', FEED_GRADIENT, `${formatCount(60 * topFeed.value)} mm/min`)}
    </p>
  );
}
