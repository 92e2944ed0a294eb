import { computed } from '@preact/signals';
import type { MachineState } from '../../../controllers/controller.js';
import type { Task } from '../../machine/state.js';
import { isOnline, machineSession } from '../server.js';

type StateLabel = readonly [words: string, tone: 'muted' | 'good' | 'busy' | 'warn' | 'bad'];

const STATES: Record<MachineState, StateLabel> = {
  idle: ['Idle', 'good'],
  run: ['Running', 'busy'],
  jog: ['Jogging', 'busy'],
  home: ['Homing', 'busy'],
  holding: ['Braking', 'warn'],
  held: ['Held', 'warn'],
  door: ['Door open', 'warn'],
  alarm: ['Alarm', 'bad'],
  sleep: ['Asleep', 'warn'],
  check: ['Check mode', 'warn'],
};

const TASKS: Record<Task, string> = {
  connect: 'Connecting',
  jog: 'Jogging',
  move: 'Moving',
  switch: 'Switching',
  focus: 'Beam lit',
  macro: 'In a macro',
  send: 'Sending',
  home: 'Homing',
  zero: 'Setting zero',
  probe: 'Probing',
  map: 'Mapping',
  unlock: 'Unlocking',
  check: 'Checking',
  frame: 'Framing',
};

/** The machine is never called idle while something is about to move it. */
export const stateInWords = computed((): StateLabel => {
  const { link, task, run, isStopping } = machineSession.value;
  if (!isOnline.value) return ['Unknown', 'bad'];
  // After a hard limit, Grbl says nothing until it is unlocked.
  if (link?.isSilent) return [link.status.state === 'alarm' ? 'Alarm, no answer' : 'No answer', 'bad'];
  if (isStopping) return ['Stopping', 'warn'];
  const own = link && STATES[link.status.state];
  if (own?.[1] === 'warn') return own;
  if (task) return [TASKS[task], 'busy'];
  if (own?.[1] === 'bad') return own;
  if (run) return run.pause ? ['Paused', 'warn'] : STATES.run;
  return own ?? ['No machine', 'muted'];
});
