import { useSignalEffect } from '@preact/signals';
import { visible } from './format.js';
import { HoldButton } from './machine/hold.js';
import { stateInWords } from './machine/words.js';
import { chooseFile } from './open-file.js';
import { Icon } from './parts/icon.js';
import { ProductButtons } from './save-file.js';
import { isBusy, isOnline, job, send } from './server.js';

export function Masthead() {
  const name = job.value && visible(job.value.name);
  useSignalEffect(() => {
    document.title = job.value ? `${visible(job.value.name)} · phstep` : 'phstep';
  });
  return (
    <header class="masthead">
      <span class="brand">
        <Icon name="curve" /> phstep
      </span>
      <h1 class="clipped">{name}</h1>
      <button type="button" class="quiet" disabled={isBusy.value || !isOnline.value} onClick={chooseFile}>
        <Icon name="open" /> Open
      </button>
      <ProductButtons />
      <button type="button" class="quiet" popovertarget="keys">
        <Icon name="keys" /> Keys
      </button>
      <MachineState />
      <HoldButton />
      <button type="button" class="stop" disabled={!isOnline.value} onPointerDown={stop} onClick={stop}>
        <Icon name="stop" /> Stop <kbd>Esc</kbd>
      </button>
    </header>
  );
}

/** It acts on the press already, since a hurried hand may slip off the button. */
const stop = (): void => send({ do: 'stop' });

function MachineState() {
  const [words, tone] = stateInWords.value;
  return (
    <output class={`state ${tone}`} aria-label="Machine state">
      {words}
    </output>
  );
}
