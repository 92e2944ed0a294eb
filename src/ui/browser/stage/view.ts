// What the stage shows of the job, and in which shape.
import { computed, signal } from '@preact/signals';
import type { Vec3 } from '../../../math/vector.js';
import { onWork, pathOnWork, pathUnrolled, rolledUp, unrolled } from '../../../profile/trace/cylinder.js';
import { picture } from '../job/cursor.js';
import { heightMap } from '../job/height-map.js';
import { job } from '../server.js';

export type Look = 'Path' | 'Burn' | 'Heights' | 'Beside raw';

export const chosenLook = signal<Look>();
/** Whether work that turns is laid flat. */
export const isUnrolled = signal(false);

computed(() => job.value?.id).subscribe(() => {
  chosenLook.value = undefined;
});

export const looks = computed((): Look[] => [
  'Path',
  ...(picture.value?.burn ? (['Burn'] as const) : []),
  ...(heightMap.value ? (['Heights'] as const) : []),
  ...(picture.value?.series && !job.value?.problem ? (['Beside raw'] as const) : []),
]);

/** A raster's path is only stripes, so its picture comes first. */
export const look = computed((): Look => {
  const wanted = chosenLook.value ?? (picture.value?.burn?.isRaster ? 'Burn' : heightMap.value ? 'Heights' : 'Path');
  return looks.value.includes(wanted) ? wanted : 'Path';
});

/** The cylinder round which the job is drawn, if it is. */
export const roundWork = computed(() => (isUnrolled.value ? undefined : picture.value?.cylinder));

export const drawnPath = computed(() => {
  const { toolpath, cylinder } = picture.value ?? {};
  return toolpath && cylinder ? (isUnrolled.value ? pathUnrolled : pathOnWork)(cylinder, toolpath) : toolpath;
});

/** Where a point in work coordinates is drawn, with A at `angle`. */
export function drawnPoint(point: Vec3, angle?: number): Vec3 {
  const cylinder = picture.value?.cylinder;
  return cylinder ? (isUnrolled.value ? unrolled : onWork)(cylinder, point, angle) : point;
}

/** Where a point of a flat picture is drawn. */
export const drawnSurface = computed(() => {
  const cylinder = roundWork.value;
  return (point: Vec3): Vec3 => (cylinder ? rolledUp(cylinder, point) : point);
});
