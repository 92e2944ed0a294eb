import { effect, signal } from '@preact/signals';
import type { Product } from '../state.js';
import { Icon } from './parts/icon.js';
import { act, addressOf, fail, isOnline, job, send } from './server.js';

const FILES = {
  report: { title: 'report', note: 'one HTML file', ending: '-report.html' },
  export: { title: 'G-code', note: 'the planned motion, for any sender', ending: '-phstep.nc' },
} as const satisfies Partial<Record<Product, unknown>>;

/** What is to be saved once the server has made it. */
export const saving = signal<keyof typeof FILES>();

/** Has the browser save what a route gives. The file is named after the job. */
export function download(path: string, ending: string): void {
  const name = (job.value?.name.replace(/\.[^.]*$/, '') ?? 'phstep') + ending;
  Object.assign(document.createElement('a'), { href: addressOf(path), download: name }).click();
}

function save(product: keyof typeof FILES): void {
  document.getElementById('save')?.hidePopover();
  act(() => {
    saving.value = product;
  });
}

// A change of the job drops what was being made, and it is then asked for again.
effect(() => {
  const product = saving.value;
  if (!product) return;
  const { work, problem, isReady } = job.value?.products[product] ?? {};
  if (work) return;
  if (!problem && !isReady) return void queueMicrotask(() => send({ do: 'make', product }));
  saving.value = undefined;
  if (problem) fail(`Nothing was saved: ${problem.line ? `line ${problem.line}: ` : ''}${problem.reason}`);
  else download(`/${product}`, FILES[product].ending);
});

/** The job need not be planned yet: a click must count straight after a value was typed. */
export function ProductButtons() {
  const disabled = !job.value || job.value.problem !== undefined || !isOnline.value;
  const openReport = (): void => void open(addressOf('/report'), '_blank', 'noopener');
  return (
    <>
      <button type="button" class="quiet" disabled={disabled} onClick={() => act(openReport)}>
        <Icon name="report" /> Report
      </button>
      <button type="button" class="quiet" id="save-button" disabled={disabled} popovertarget="save">
        <Icon name="save" /> Save
      </button>
      <div id="save" popover="auto">
        {Object.entries(FILES).map(([product, { title, note }]) => (
          <button key={product} type="button" class="quiet" onClick={() => save(product as keyof typeof FILES)}>
            Save the {title} <small>{note}</small>
          </button>
        ))}
      </div>
    </>
  );
}
