import { signal } from '@preact/signals';
import type { MachineState } from '../../../controllers/controller.js';
import { NumberField } from '../parts/number-field.js';
import { send } from '../server.js';

interface SetupProps {
  readonly state: MachineState;
  /** Whether no task is under way. Homing and unlocking are for a machine that cannot move otherwise, too. */
  readonly isFree: boolean;
  readonly canMove: boolean;
}

/** In mm. There is no default, since a wrong one would set a wrong zero. */
const plate = signal<number>();

export function Setup({ state, isFree, canMove }: SetupProps) {
  const thickness = plate.value;
  const setPlate = (value?: number): void => {
    plate.value = value;
  };
  return (
    <>
      <div class="setting">
        <span>
          Plate <small>mm</small>
        </span>
        <NumberField
          label="Plate thickness"
          placeholder="thickness"
          value={thickness}
          onCommit={setPlate}
          onClear={setPlate}
        />
        <button
          type="button"
          disabled={!canMove || thickness === undefined}
          onClick={() => thickness !== undefined && send({ do: 'probe', thickness })}
        >
          Probe Z
        </button>
      </div>
      <div class="buttons">
        <button type="button" disabled={!isFree} onClick={() => send({ do: 'home' })}>
          Home
        </button>
        <button type="button" disabled={!isFree || state === 'idle'} onClick={() => send({ do: 'unlock' })}>
          Unlock
        </button>
        <button
          type="button"
          aria-disabled={!canMove}
          onClick={() => canMove && send({ do: 'zero', axes: ['x', 'y'] })}
        >
          Zero XY
        </button>
      </div>
    </>
  );
}
