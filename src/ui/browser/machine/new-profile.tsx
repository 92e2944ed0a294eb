import { signal } from '@preact/signals';
import { RADIUS_RANGE } from '../../../machine/machine.js';
import { Choice } from '../parts/choice.js';
import { Action, Row, SettingRow, setting } from './settings.js';

const KINDS = [
  ['Spindle', 'spindle'],
  ['Laser', 'laser'],
  ['Pen', 'pen'],
] as const;

const tool = signal<(typeof KINDS)[number][1]>('spindle');
const [min, max] = RADIUS_RANGE;
const radius = setting('Radius of the work on A', {
  name: 'A radius',
  unit: 'mm',
  placeholder: 'no rotary axis',
  min,
  max,
  isForgotten: true,
});

export const NewProfile = ({ port }: { readonly port: string }) => (
  <details>
    <summary>New profile from this board</summary>
    <div class="stack">
      <Row name="Tool">
        <Choice label="Tool of the new profile" chosen={tool} options={KINDS} />
      </Row>
      <SettingRow of={radius} />
      <Action
        isReady={port !== ''}
        command={() => ({ do: 'describe', port, tool: tool.value, radius: radius.number.value })}
      >
        Read its settings
      </Action>
    </div>
  </details>
);
