import { signal } from '@preact/signals';
import { decodeText } from '../../../job/text.js';
import { AXIS_NAMES } from '../../../machine/machine.js';
import { Refusal } from '../../../machine/refusal.js';
import { fitModes } from '../../../tuning/fit.js';
import { plotOf } from '../../../tuning/plot.js';
import { readAccelerometer } from '../../../tuning/recording.js';
import { SWEEP_BAND, SWEEP_REACH, sweepOf } from '../../../tuning/sweep.js';
import { pickFile } from '../open-file.js';
import { Choice } from '../parts/choice.js';
import { jobSession } from '../server.js';
import { adoptModes, axis, openAsJob, refuse } from './measurement.js';

const direction = signal(1);
const SIDES = [
  ['Positive side', 1],
  ['Negative side', -1],
] as const;

function openSweep(): void {
  const { machine, heightMap } = jobSession.value;
  if (heightMap) refuse('The height map would move Z in the sweep. Save the map if you need it, and remove it.');
  else void openAsJob(`sweep-${AXIS_NAMES[axis.value]}.nc`, sweepOf(machine, axis.value, direction.value));
}

async function fitRecording(file: File): Promise<void> {
  try {
    const text = decodeText(new Uint8Array(await file.arrayBuffer()));
    const fit = fitModes(readAccelerometer(text, file.name), file.name);
    const modes = fit.modes.map(({ frequency, damping }) => ({ frequency, damping }));
    adoptModes(modes, { warnings: fit.warnings, plot: plotOf(fit) });
  } catch (error) {
    refuse(error instanceof Refusal ? error.message : `${file.name} could not be read.`);
  }
}

export const ByAccelerometer = () => (
  <ol>
    <li>
      Fix the sensor to the tool, start recording, and run the sweep like any job. It shakes the axis at{' '}
      {SWEEP_BAND.join(' to ')} Hz with the tool off, within {SWEEP_REACH} mm to one side of where it stands.
      <div class="entries">
        <Choice label="Side" chosen={direction} options={SIDES} />
        <button type="button" onClick={openSweep}>
          Open the sweep
        </button>
      </div>
    </li>
    <li>
      Save the recording as CSV. It may come from Klipper, raw or as a spectrum, or from phyphox.
      <div class="entries">
        <button type="button" onClick={() => pickFile(fitRecording, '.csv')}>
          Open a recording…
        </button>
      </div>
    </li>
  </ol>
);
