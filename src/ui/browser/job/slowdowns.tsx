import { formatSeconds } from '../../../profile/format.js';
import { slowdownTable } from '../../../profile/tables.js';
import { sentence } from '../format.js';
import { job } from '../server.js';
import { canSeek, seekPlace } from './cursor.js';
import { Fold } from './parts.js';

export function Slowdowns() {
  if (!job.value || job.value.problem) return null;
  const { slowdowns, lost } = job.value;
  return (
    <Fold title="Slowest places" note={slowdowns && (lost ? `${formatSeconds(lost)} lost in all` : 'none')}>
      {slowdowns?.length === 0 && <p class="muted">Every cut holds its feed.</p>}
      <fieldset class="slowdowns" disabled={!canSeek.value}>
        {slowdownTable({ slowdowns: slowdowns ?? [] }).rows.map(
          ({ cells: [cause, feed, cost], place }) =>
            place && (
              <button key={place.time} type="button" class="quiet" onClick={() => seekPlace(place)}>
                <span class="busy">Line {place.line}</span> <span>{cost}</span>
                <small>
                  {sentence(cause)}, down to {feed}
                </small>
              </button>
            ),
        )}
      </fieldset>
    </Fold>
  );
}
