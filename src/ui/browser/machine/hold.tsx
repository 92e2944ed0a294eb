import { computed } from '@preact/signals';
import type { Task } from '../../machine/state.js';
import { Icon } from '../parts/icon.js';
import { isOnline, machineSession, send } from '../server.js';

const MOTIONLESS: readonly Task[] = ['connect', 'zero', 'unlock', 'switch', 'check'];

export const canHold = computed(() => {
  const { run, task } = machineSession.value;
  return task ? !MOTIONLESS.includes(task) : run !== undefined && !run.pause;
});

/** It has one place, beside Stop, for as long as a machine is connected. A double click does not undo a hold. */
export function HoldButton() {
  const state = machineSession.value.link?.status.state;
  if (!state) return null;
  const isHeld = state === 'held' || state === 'door';
  const onClick = ({ detail }: MouseEvent): void => {
    if (!isHeld || detail < 2) send({ do: isHeld ? 'resume' : 'hold' });
  };
  return (
    <button
      type="button"
      class={isHeld ? 'go pausing' : 'hold pausing'}
      disabled={!isOnline.value || !(canHold.value || isHeld || state === 'run')}
      onClick={onClick}
    >
      <Icon name={isHeld ? 'play' : 'pause'} /> {isHeld ? 'Resume' : 'Hold'}
    </button>
  );
}
