// What lies over the canvas. Moving a mark costs no drawing of the path.
import { useRef } from 'preact/hooks';
import { AXIS_NAMES } from '../../../machine/machine.js';
import { minus, ORIGIN, type Vec3 } from '../../../math/vector.js';
import { formatFixed } from '../format.js';
import { canSeek, picture, time } from '../job/cursor.js';
import { placeAt, valueAt } from '../job/lookup.js';
import { job, machineSession } from '../server.js';
import { drawnPath, drawnPoint } from './view.js';

interface MarksProps {
  pixelOf(point: Vec3): [number, number];
}

/** In pixels. */
const ARM = 30;
/** The most pieces of a refused line that are marked. */
const MOST_MARKED = 5000;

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
  const { toolpath, series } = picture.value;
  const place = placeAt(toolpath, time.value);
  const angle = toolpath.a && valueAt(toolpath.time, toolpath.a, time.value);
  return (
    <>
      <div class="mark cursor" style={at(pixelOf(drawnPoint(place, angle)))} />
      <output class="place" aria-label="Place" aria-live="off">
        {AXIS_NAMES.map((name, axis) => (
          <span key={name}>
            <b class={name}>{name.toUpperCase()}</b> {formatFixed(place[axis], 2)}{' '}
          </span>
        ))}
        {series?.a && (
          <span>
            <b class="a">A</b> {formatFixed(angle ?? 0, 2)}
          </span>
        )}
      </output>
    </>
  );
}

/** The cuts of the line that was refused. If it could not be read, the place where the path ends. */
export function FaultMark({ pixelOf }: MarksProps) {
  const [path, faulty] = [drawnPath.value, job.value?.problem?.line];
  if (!path || !faulty) return null;
  const pixelAt = (row: number): [number, number] => pixelOf([path.x[row], path.y[row], path.z[row]]);
  const rows = path.line.flatMap((line, row) => (line === faulty ? row : [])).slice(0, MOST_MARKED);
  const cuts = rows.some((row) => !path.rapid[row]) ? rows.filter((row) => !path.rapid[row]) : rows;
  const last = path.line.findLastIndex((line) => line < faulty);
  return (
    <>
      <svg class="mark faulty" aria-hidden="true">
        <path d={cuts.map((row) => `M${pixelAt(row - 1)}L${pixelAt(row)}`).join('')} />
      </svg>
      <div class="mark cursor fault" style={at(pixelAt(cuts.length > 0 ? cuts[0] - 1 : Math.max(0, last)))} />
    </>
  );
}

/** It glides from one status to the next, but keeps up at once with a view that moves. */
export function MachineMark({ pixelOf }: MarksProps) {
  const last = useRef(pixelOf);
  const hasViewMoved = last.current !== pixelOf;
  last.current = pixelOf;
  const status = machineSession.value.link?.status;
  if (!status) return null;
  const angle = status.rotary && status.rotary.position - status.rotary.workOffset;
  const style = at(pixelOf(drawnPoint(minus(status.position, status.workOffset), angle)));
  return <div class={hasViewMoved ? 'mark tool' : 'mark tool gliding'} style={style} />;
}
