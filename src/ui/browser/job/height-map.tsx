import { computed } from '@preact/signals';
import type { HeightMap } from '../../../job/height-map.js';
import { formatFixed, visible } from '../format.js';
import { pickFile, upload } from '../open-file.js';
import { download } from '../save-file.js';
import { downloaded, isBusy, job, jobSession, send } from '../server.js';
import { Fold, Link } from './parts.js';

const loaded = downloaded(
  '/height-map',
  () => jobSession.value?.heightMap?.id,
  (bytes): HeightMap => JSON.parse(new TextDecoder().decode(bytes)),
  false,
);

export const heightMap = computed(() => (jobSession.value?.heightMap ? loaded.value : undefined));

export const rangeOf = ({ lowest, highest }: { lowest: number; highest: number }): string =>
  `${formatFixed(lowest, 3)} to ${formatFixed(highest, 3)} mm`;

export function HeightMapFold() {
  const [state, map] = [jobSession.value.heightMap, heightMap.value];
  if (!job.value && !state) return null;
  return (
    <Fold title="Height map" note={state ? <b class="busy">{rangeOf(state)}</b> : 'none'}>
      <p class="muted">
        {map
          ? `${visible(state?.name ?? 'The map')} has ${map.heights[0].length} × ${map.heights.length} points. It levels every job until you remove it.`
          : 'It makes Z follow a surface that is not flat. Open one, or probe it on the machine.'}
      </p>
      <fieldset class="links" disabled={isBusy.value}>
        <Link onClick={() => pickFile((file) => upload('/height-map', file), '.json')}>Open a map…</Link>
        {state && <Link onClick={() => download('/height-map', '-map.json')}>Save the map</Link>}
        {state && <Link onClick={() => send({ do: 'remove height map' })}>Remove the map</Link>}
      </fieldset>
    </Fold>
  );
}
