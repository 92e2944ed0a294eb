import { NumberField } from '../parts/number-field.js';
import { isBusy, job, jobSession, send } from '../server.js';

/** `scale` turns the library's unit into the one shown. */
const OPTIONS = [
  { key: 'feed', name: 'Feed', unit: 'mm/min', scale: 60, unset: 600 },
  { key: 'power', name: 'Power', unit: 'S', scale: 1, unset: undefined },
  { key: 'scale', name: 'Scale', unit: '', scale: 1, unset: 1 },
  { key: 'depth', name: 'Depth', unit: 'mm', scale: 1, unset: 0 },
  { key: 'passes', name: 'Passes', unit: '', scale: 1, unset: 1 },
  { key: 'kerf', name: 'Kerf', unit: 'mm', scale: 1, unset: 0 },
] as const;

/** What a drawing does not say of how it is to be cut. */
export function Drawing() {
  if (!job.value || job.value.kind === 'G-code') return null;
  const { options } = job.value;
  const shown = Object.fromEntries(OPTIONS.map(({ key }) => [key, options[key]]));
  const set = (key: string, value?: number): void => send({ do: 'options', options: { ...shown, [key]: value } });
  return (
    <section aria-label="Drawing">
      <fieldset class="drawing" disabled={isBusy.value}>
        {OPTIONS.map(({ key, name, unit, scale, unset = jobSession.value.machine.tool.maxPower }) => (
          <div key={key}>
            {name} <small>{unit}</small>
            <NumberField
              label={name}
              value={options[key] && scale * options[key]}
              placeholder={String(unset)}
              onCommit={(value) => set(key, value / scale)}
              onClear={() => set(key)}
            />
          </div>
        ))}
      </fieldset>
    </section>
  );
}
