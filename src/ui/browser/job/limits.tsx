import { AXIS_NAMES, type Machine } from '../../../machine/machine.js';
import type { TrialLimits } from '../../commands.js';
import { visible } from '../format.js';
import { NumberField } from '../parts/number-field.js';
import { isBusy, isTrying, jobSession, send } from '../server.js';

const LIMITS = [
  { key: 'maxVelocity', name: 'Speed', unit: 'mm/s' },
  { key: 'maxAcceleration', name: 'Accel.', unit: 'mm/s²' },
  { key: 'maxJerk', name: 'Jerk', unit: 'mm/s³' },
] as const;

function attempt({
  tolerance,
  axes: [x, y, z],
}: Pick<Machine, 'tolerance'> & { axes: readonly TrialLimits['axes'][0][] }) {
  send({ do: 'try', trial: { tolerance, axes: [x, y, z] } });
}

export function Limits() {
  const { profile, machine } = jobSession.value;
  const change = (axis: number, key: string, value: number): void =>
    attempt({ ...machine, axes: machine.axes.with(axis, { ...machine.axes[axis], [key]: value }) });
  return (
    <section aria-label="Limits">
      <header>
        <h2>Limits</h2>
        <span class="muted clipped">{visible(profile.name)}</span>
        {isTrying.value && (
          <button type="button" class="link" disabled={isBusy.value} onClick={() => attempt(profile)}>
            Reset
          </button>
        )}
      </header>
      <fieldset class="limits" disabled={isBusy.value}>
        <span>
          Tolerance <small>mm</small>
        </span>
        <NumberField
          label="Tolerance"
          value={machine.tolerance}
          usual={profile.tolerance}
          onCommit={(tolerance) => attempt({ ...machine, tolerance })}
        />
        {AXIS_NAMES.map((name) => (
          <small key={name} class={`heading ${name}`}>
            {name.toUpperCase()}
          </small>
        ))}
        {LIMITS.map(({ key, name, unit }) => [
          <span key={key}>
            {name} <small>{unit}</small>
          </span>,
          AXIS_NAMES.map((letter, axis) => (
            <NumberField
              key={letter}
              label={`${name} of ${letter.toUpperCase()}`}
              value={machine.axes[axis][key]}
              usual={profile.axes[axis][key]}
              onCommit={(value) => change(axis, key, value)}
            />
          )),
        ])}
      </fieldset>
    </section>
  );
}
