import { useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { visible } from '../format.js';
import { remembered } from '../parts/remembered.js';
import { act, fail, machineSession, send } from '../server.js';

const LONGEST_HISTORY = 50;

/** The lines that were typed, the latest first. */
const history = remembered<readonly string[]>(
  'Console history',
  [],
  (stored) => Array.isArray(stored) && stored.every((line) => typeof line === 'string'),
);

export function Console() {
  const { log } = machineSession.value;
  const list = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => list.current?.scrollTo(0, list.current.scrollHeight), [log.at(-1)?.id]);
  return (
    <>
      <div class="log" role="log" aria-label="Console log" ref={list}>
        {log.length === 0 && (
          <p class="muted">Lines go to the controller as typed, with no lift and no check of the travel.</p>
        )}
        {log.map(({ id, kind, text }) => (
          <p key={id} class={kind}>
            {visible(text)}
          </p>
        ))}
      </div>
      <Prompt />
    </>
  );
}

function Prompt() {
  const typed = useSignal('');
  /** How far back in the history the line is from, and what had been typed before going there. */
  const recall = useRef({ place: -1, draft: '' });

  const submit = (): void => {
    const line = typed.value.trim();
    if (!line) return;
    if (machineSession.value.task && !/^[?!~]$/.test(line)) {
      fail('The machine is busy. Send the line when it is done.');
      return;
    }
    send({ do: 'send', line });
    history.value = [line, ...history.value.filter((other) => other !== line)].slice(0, LONGEST_HISTORY);
    [typed.value, recall.current] = ['', { place: -1, draft: '' }];
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter' && !event.repeat) act(submit);
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    const draft = recall.current.place < 0 ? typed.value : recall.current.draft;
    const wanted = recall.current.place + (event.key === 'ArrowUp' ? 1 : -1);
    const place = Math.max(-1, Math.min(wanted, history.value.length - 1));
    [typed.value, recall.current] = [history.value[place] ?? draft, { place, draft }];
  };
  // A field of one line would join them, and the controller would do them all at once.
  const onPaste = (event: ClipboardEvent): void => {
    if (!/[\r\n]/.test(event.clipboardData?.getData('text').trim() ?? '')) return;
    event.preventDefault();
    fail('That is more than one line. Send them one at a time, or open them as a job.');
  };
  return (
    <input
      type="text"
      class="prompt"
      aria-label="Console line"
      placeholder="G-code or $$; ↑ for earlier lines"
      spellcheck={false}
      autocomplete="off"
      maxLength={500}
      value={typed.value}
      onInput={({ currentTarget }) => {
        typed.value = currentTarget.value;
      }}
      onKeyDown={onKeyDown}
      onPaste={onPaste}
    />
  );
}
