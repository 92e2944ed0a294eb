// `phstep tune` on the page. The library runs in the browser here, and the server only gets jobs and results.
import { signal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import { isFlexible } from '../../../shaping/frame.js';
import { shapingRows } from '../../../tuning/shaping-table.js';
import { Sheet } from '../job/parts.js';
import { Choice } from '../parts/choice.js';
import { isBusy, jobSession } from '../server.js';
import { plainly } from '../wording.js';
import { ByAccelerometer } from './accelerometer.js';
import { axis, finding, isTuning } from './measurement.js';
import { ByRuler } from './ruler.js';

const method = signal<'ruler' | 'accelerometer'>('ruler');

const METHODS = [
  ['With a ruler', 'ruler'],
  ['With an accelerometer', 'accelerometer'],
] as const;
const AXES = [
  ['X', 0],
  ['Y', 1],
  ['Z', 2],
] as const;

export const Tuning = () => (
  <Sheet title="Tune the ringing" isOpen={isTuning}>
    <p class="muted">Once phstep knows how the frame rings, it cancels that, and the tolerance holds at the tool.</p>
    <div class="spread">
      <Choice label="Method" chosen={method} options={METHODS} />
      <Choice label="Axis to tune" chosen={axis} options={AXES} />
    </div>
    <fieldset disabled={isBusy.value}>{method.value === 'ruler' ? <ByRuler /> : <ByAccelerometer />}</fieldset>
    <Finding />
    <Shapers />
  </Sheet>
);

function Finding() {
  if (!finding.value) return null;
  const { words, isFault, warnings = [], plot } = finding.value;
  return (
    <output class="finding" aria-label="Result">
      <p class={isFault ? 'notice bad' : 'notice good'}>{plainly(words)}</p>
      {warnings.map((warning) => (
        <p key={warning} class="notice warn">
          {plainly(warning)}
        </p>
      ))}
      {plot && <img alt="The spectrum and the fit" src={`data:image/svg+xml,${encodeURIComponent(plot)}`} />}
    </output>
  );
}

function Shapers() {
  const { machine, profiles } = jobSession.value;
  const rows = useMemo(() => (isFlexible(machine) ? shapingRows(machine) : []), [profiles.text]);
  if (rows.length === 0) return null;
  return (
    <table aria-label="Shapers">
      <caption>The tolerance holds at the tool up to the last column’s acceleration, in mm/s².</caption>
      <tr>
        {['Axis', 'Shaper', 'Limit', 'Used', 'Can bear'].map((heading) => (
          <th key={heading}>{heading}</th>
        ))}
      </tr>
      {rows.map((cells) => (
        <tr key={cells[0]}>
          {cells.map((cell, column) => (
            <td key={column}>{cell}</td>
          ))}
        </tr>
      ))}
    </table>
  );
}
