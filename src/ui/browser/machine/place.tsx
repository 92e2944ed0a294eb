import { signal } from '@preact/signals';
import { Choice } from '../parts/choice.js';
import { axisNames, canMove } from './link.js';
import { Action, Row, SettingRow, setting } from './settings.js';

const coordinate = (name: string, unit = 'mm') =>
  setting(`Place ${name}`, { name, unit, placeholder: 'as it is', isForgotten: true });
const COORDINATES = { x: coordinate('X'), y: coordinate('Y'), z: coordinate('Z'), a: coordinate('A', '°') };

const onMachine = signal(false);
const SYSTEMS = [
  ['Work', false],
  ['Machine', true],
] as const;

const place = () => Object.fromEntries(axisNames.value.map((name) => [name, COORDINATES[name].number.value]));

/** Goes to typed coordinates, or gives them to the present position. */
export function Place() {
  return (
    <>
      {axisNames.value.map((name) => (
        <SettingRow key={name} of={COORDINATES[name]} />
      ))}
      <Row name="Counted on">
        <Choice label="Coordinates" chosen={onMachine} options={SYSTEMS} />
      </Row>
      <div class="buttons">
        <Action isReady={canMove.value} command={() => ({ do: 'go to', place: place(), onMachine: onMachine.value })}>
          Go there
        </Action>
        <Action isReady={canMove.value && !onMachine.value} command={() => ({ do: 'set position', place: place() })}>
          Set position
        </Action>
      </div>
      <p class="muted">
        Go there lifts first, and comes down only to a Z that you give. Set position shifts the work zero, and moves
        nothing.
      </p>
    </>
  );
}
