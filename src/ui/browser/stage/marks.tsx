// What lies over the canvas. Moving a mark costs no drawing of the path.
import { useRef } from 'preact/hooks';
import { AXIS_NAMES } from '../../../machine/machine.js';
import { minus, ORIGIN, type Vec3 } from '../../../math/vector.js';
import { formatFixed } from '../format.js';
import { canSeek, picture, time } from '../job/cursor.js';
import { placeAt } from '../job/lookup.js';
import { job, machineSession } from '../server.js';

interface MarksProps {
  pixelOf(point: Vec3): [number, number];
}

/** In pixels. */
const ARM = 30;

const at = ([left, top]: [number, number]) => ({ translate: `${left}px ${top}px` });

export function Origin({ pixelOf }: MarksProps) {
  const origin = pixelOf(ORIGIN);
  const arms = AXIS_NAMES.map((_, axis) => {
    const [left, top] = pixelOf([Number(axis === 0), Number(axis === 1), Number(axis === 2)]);
    return [left - origin[0], top - origin[1]];
  });
  // Three perpendicular arms of length 1 project to squares that sum to 2.
  const scale = (ARM * Math.SQRT2) / Math.hypot(...arms.flat());
  return (
    <svg class="mark origin" style={at(origin)} aria-hidden="true">
      {arms.map(([across, down], axis) => {
        const [x, y, name] = [scale * across, scale * down, AXIS_NAMES[axis]];
        const length = Math.hypot(x, y);
        return (
          length > ARM / 5 && (
            <g key={name} class={name}>
              <line x2={x} y2={y} />
              <text x={x * (1 + 8 / length)} y={y * (1 + 8 / length)}>
                {name.toUpperCase()}
              </text>
            </g>
          )
        );
      })}
    </svg>
  );
}

export function CursorMark({ pixelOf }: MarksProps) {
  if (!picture.value || !canSeek.value) return null;
  const place = placeAt(picture.value.toolpath, time.value);
  return (
    <>
      <div class="mark cursor" style={at(pixelOf(place))} />
      <output class="place" aria-label="Place" aria-live="off">
        {AXIS_NAMES.map((name, axis) => (
          <span key={name}>
            <b class={name}>{name.toUpperCase()}</b> {formatFixed(place[axis], 2)}{' '}
          </span>
        ))}
      </output>
    </>
  );
}

/** Where the path stands when it comes to the line that was refused. */
export function FaultMark({ pixelOf }: MarksProps) {
  const [path, faulty] = [picture.value?.toolpath, job.value?.problem?.line];
  if (!path || !faulty) return null;
  const row = Math.max(
    0,
    path.line.findLastIndex((line) => line < faulty),
  );
  return <div class="mark cursor fault" style={at(pixelOf([path.x[row], path.y[row], path.z[row]]))} />;
}

/** It glides from one status to the next, but keeps up at once with a view that moves. */
export function MachineMark({ pixelOf }: MarksProps) {
  const last = useRef(pixelOf);
  const hasViewMoved = last.current !== pixelOf;
  last.current = pixelOf;
  const status = machineSession.value.link?.status;
  if (!status) return null;
  const style = at(pixelOf(minus(status.position, status.workOffset)));
  return <div class={hasViewMoved ? 'mark tool' : 'mark tool gliding'} style={style} />;
}
