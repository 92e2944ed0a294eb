import { sentence } from '../format.js';
import { line, seekLine } from '../job/cursor.js';
import { chooseFile } from '../open-file.js';
import { Icon } from '../parts/icon.js';
import { saving } from '../save-file.js';
import { job } from '../server.js';
import { plainly } from '../wording.js';

export function Refusal() {
  const problem = job.value?.problem;
  if (!problem) return null;
  const place = problem.line;
  return (
    <div class="refusal" role="alert">
      <h2>{place ? `Line ${place} was refused` : 'This job was refused'}</h2>
      {place && place !== line.value && (
        <button type="button" class="link" onClick={() => seekLine(place)}>
          Show the line
        </button>
      )}
      <p>{plainly(problem.reason)}</p>
    </div>
  );
}

/** That there is no job yet, or how far its planning is. */
export function News() {
  if (!job.value) return <Welcome />;
  const { products } = job.value;
  const work = job.value.work ?? products[saving.value ?? 'comparison']?.work;
  if (!work) return null;
  return (
    <p class="work" role="status">
      {sentence(work.stage)} <progress value={work.share} />
    </p>
  );
}

const Welcome = () => (
  <div class="welcome">
    <Icon name="curve" />
    <h2>Drop a job here</h2>
    <p class="muted">G-code, SVG or DXF. It stays on this computer.</p>
    <button type="button" class="primary" onClick={chooseFile}>
      Choose a file
    </button>
  </div>
);
