// A laser that is lit outside a job. Its power has no default, and stands beside the button that lights it.
import type { ComponentChildren } from 'preact';
import { BEAM_LIMITS, FOCUS_SECONDS } from '../../../operate/beam.js';
import { canMove, link } from './link.js';
import { Action, needed, type Setting, SettingRow, setting } from './settings.js';

const power = setting('Beam power', { name: 'Beam', unit: 'S', above: 0 });
const time = (label: string, placeholder: string, max: number): Setting =>
  setting(label, { name: 'Lit for', unit: 's', placeholder, above: 0, max });
const focusTime = time('Focus time', String(FOCUS_SECONDS), BEAM_LIMITS.focusSeconds);
const frameTime = time('Frame time', 'once round', BEAM_LIMITS.frameSeconds);

/** The warning comes last, so that the button never opens up under the pointer. */
function BeamSettings({ seconds, children }: { readonly seconds: Setting; readonly children: ComponentChildren }) {
  const { maxPower } = link.value.machine.tool;
  const max = Number((BEAM_LIMITS.share * maxPower).toFixed(3));
  const { value } = power.number;
  return (
    <>
      <SettingRow of={{ ...power, max, placeholder: `at most ${max}` }} />
      <SettingRow of={seconds} />
      {children}
      <p class="warn">
        The beam will be lit{value && ` at ${Number(((100 * value) / maxPower).toPrecision(2))}% of full power`}. Wear
        goggles.
      </p>
    </>
  );
}

export const Focus = () => (
  <BeamSettings seconds={focusTime}>
    <Action
      isReady={canMove.value}
      command={() => ({ do: 'focus', power: needed(power), seconds: focusTime.number.value })}
    >
      Light the beam to focus
    </Action>
  </BeamSettings>
);

export const LitFrame = ({ ready }: { readonly ready: number }) => (
  <details>
    <summary>Frame with the beam lit</summary>
    <div class="stack">
      <BeamSettings seconds={frameTime}>
        <Action
          isReady={canMove.value}
          command={() => ({ do: 'frame', ready, power: needed(power), seconds: frameTime.number.value })}
        >
          Light the beam and frame
        </Action>
      </BeamSettings>
    </div>
  </details>
);
