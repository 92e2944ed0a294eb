import { isCoreXy } from '../../../machine/kinematics.js';
import type { StatedLimits } from '../../state.js';
import { NumberField } from '../parts/number-field.js';
import { isBusy, jobSession, sendChange } from '../server.js';
import { isTuning } from '../tuning/measurement.js';
import { Fold, Link } from './parts.js';
import { isEditing } from './profile.js';

const LIMITS = [
  { key: 'maxVelocity', name: 'Speed', unit: '/s' },
  { key: 'maxAcceleration', name: 'Accel.', unit: '/s²' },
  { key: 'maxJerk', name: 'Jerk', unit: '/s³' },
] as const;

const CORE_XY = ['X+Y', 'X−Y'];

const attempt = (changeOf: (limits: StatedLimits) => Partial<StatedLimits>): void =>
  sendChange(() => {
    const { limits } = jobSession.value.profiles;
    const { tolerance, axes } = { ...limits, ...changeOf(limits) };
    return { do: 'try', trial: { tolerance, axes: [...axes] } };
  });

export function Limits() {
  const { machine, profiles } = jobSession.value;
  const { limits, savedLimits } = profiles;
  const change = (motor: number, key: string, value: number): void =>
    attempt(({ axes }) => ({ axes: axes.with(motor, { ...axes[motor], [key]: value }) }));
  const open = (sheet: typeof isEditing) => (): void => {
    sheet.value = true;
  };
  return (
    <Fold title="Limits" note={`within ${limits.tolerance} mm`}>
      <fieldset class="limits" disabled={isBusy.value}>
        <span class="tolerance">
          Tolerance <small>mm</small>
        </span>
        <NumberField
          label="Tolerance"
          value={limits.tolerance}
          usual={savedLimits.tolerance}
          onCommit={(tolerance) => attempt(() => ({ tolerance }))}
        />
        <span />
        {LIMITS.map(({ key, name, unit }) => (
          <span key={key} class="heading">
            {name} <small>{unit}</small>
          </span>
        ))}
        {limits.axes.map((axis, motor) => {
          const title = (isCoreXy(machine) && CORE_XY[motor]) || axis.name.toUpperCase();
          return [
            <span key={axis.name}>
              <b class={axis.name}>{title}</b> <small>{axis.name === 'a' ? 'deg' : 'mm'}</small>
            </span>,
            LIMITS.map(({ key, name }) => (
              <NumberField
                key={key}
                label={`${name} of ${title}`}
                value={axis[key]}
                usual={savedLimits.axes[motor]?.[key]}
                onCommit={(value) => change(motor, key, value)}
              />
            )),
          ];
        })}
      </fieldset>
      <p class="links">
        <Link onClick={open(isEditing)}>Edit the profile…</Link>
        <Link onClick={open(isTuning)}>Tune the ringing…</Link>
      </p>
    </Fold>
  );
}
