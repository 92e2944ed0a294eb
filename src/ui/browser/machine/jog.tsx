import { visible } from '../format.js';
import { JogPad } from './jog-pad.js';
import { canMove, isFree, link } from './link.js';
import { Action } from './settings.js';

export function Jog() {
  const macros = Object.keys(link.value.machine.macros ?? {});
  return (
    <>
      <JogPad />
      <div class="buttons">
        <Action isReady={isFree.value} command={() => ({ do: 'home' })}>
          Home
        </Action>
        <Action isReady={canMove.value} command={() => ({ do: 'zero', axes: ['x', 'y'] })}>
          Zero XY
        </Action>
        <Action
          isReady={canMove.value}
          title="Lift, and go to work X 0 Y 0"
          command={() => ({ do: 'go to', place: { x: 0, y: 0 } })}
        >
          Go to zero
        </Action>
      </div>
      {macros.length > 0 && (
        <div class="setting macros">
          <span>Macros</span>
          <div>
            {macros.map((name) => (
              <Action key={name} isReady={canMove.value} command={() => ({ do: 'macro', name })}>
                {visible(name)}
              </Action>
            ))}
          </div>
        </div>
      )}
    </>
  );
}
