import { computed } from '@preact/signals';
import { rangeOf } from '../job/height-map.js';
import { jobSession, machineSession } from '../server.js';

export const jobMap = computed(() => jobSession.value.heightMap);

/** A row of the list that stands above Start. */
export const MapRange = () =>
  jobMap.value ? (
    <>
      <dt>Height map</dt>
      <dd>{rangeOf(jobMap.value)}</dd>
    </>
  ) : null;

export function MapProgress() {
  const { map } = machineSession.value;
  if (!map) return null;
  return (
    <div class="stack">
      <p class="spread">
        <b>
          {map.probed} of {map.points} points
        </b>
        {map.probed > 0 && <span class="muted">{rangeOf(map)}</span>}
      </p>
      <progress aria-label="Points probed" value={map.probed} max={map.points} />
    </div>
  );
}
