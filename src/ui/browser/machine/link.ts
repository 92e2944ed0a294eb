import { computed, type ReadonlySignal } from '@preact/signals';
import { axisNamesOf } from '../../../machine/machine.js';
import type { LinkState } from '../../machine/state.js';
import { machineSession } from '../server.js';

/** For the parts of the page that are shown only while a machine is connected. It keeps the last one as they go. */
let last: LinkState;
export const link: ReadonlySignal<LinkState> = computed(() => {
  last = machineSession.value.link ?? last;
  return last;
});

export const axisNames = computed(() => axisNamesOf(link.value.machine));

/** Whether no job runs, or it has paused. */
export const isLent = computed(() => !machineSession.value.run || machineSession.value.run.pause !== undefined);
/** Homing, unlocking and the console are also for a machine that cannot move. */
export const isFree = computed(() => isLent.value && !machineSession.value.task);
export const isIdle = computed(() => link.value.status.state === 'idle' && !link.value.isSilent);
export const canMove = computed(() => isFree.value && isIdle.value);
