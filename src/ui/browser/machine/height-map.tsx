import { computed } from '@preact/signals';
import { statisticsOf } from '../../../job/height-map.js';
import type { MapState } from '../../machine/state.js';
import { formatFixed } from '../format.js';
import { job, machineSession } from '../server.js';

const rangeOf = ({ lowest, highest }: MapState): string => `${formatFixed(lowest, 3)} to ${formatFixed(highest, 3)} mm`;

export const jobMap = computed(() => {
  const map = job.value?.options.heightMap;
  return map && statisticsOf(map);
});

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
