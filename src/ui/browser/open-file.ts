import { signal } from '@preact/signals';
import { LARGEST_JOB, TOO_LARGE, type UploadPath } from '../state.js';
import { addressOf, fail, failure, isBusy } from './server.js';

/** Whether a file hangs over the page. */
export const isDropping = signal(false);

export function chooseFile(): void {
  pickFile(openFile);
}

export function pickFile(take: (file: File) => unknown, accept = ''): void {
  // A button that kept the focus would take the next Space, which is meant for playback.
  if (document.activeElement instanceof HTMLButtonElement) document.activeElement.blur();
  const input = Object.assign(document.createElement('input'), { type: 'file', accept });
  input.addEventListener('change', () => input.files?.[0] && take(input.files[0]));
  input.click();
}

/** Opens a job, a profile, a drawing's layers or a height map, whichever the file is. */
export async function openFile(file: File): Promise<void> {
  const isToml = /\.toml$/i.test(file.name);
  const mayBeOther = (isToml || /\.json$/i.test(file.name)) && file.size <= LARGEST_JOB;
  const text = mayBeOther ? await file.text().catch(() => '') : '';
  if (isToml) await upload(/^\s*\[\[\s*layer\s*\]\]/m.test(text) ? '/layers' : '/profile', file);
  else await upload(text.includes('"phstep-height-map"') ? '/height-map' : '/job', file);
}

/** Tells whether the server took it. Why it did not goes to `onRefusal`. */
export async function upload(path: UploadPath, file: File, onRefusal = fail): Promise<boolean> {
  failure.value = undefined;
  const refusal = await refusalOfUpload(path, file);
  if (refusal) onRefusal(refusal);
  return !refusal;
}

async function refusalOfUpload(path: UploadPath, file: File): Promise<string | undefined> {
  if (file.size > LARGEST_JOB) return `${file.name}: ${TOO_LARGE}`;
  if (isBusy.value) return 'The machine is busy. Try again when it has stopped.';
  try {
    const response = await fetch(addressOf(path, { name: file.name }), { method: 'PUT', body: file });
    return response.ok ? undefined : await response.text();
  } catch {
    return `${file.name} could not be read.`;
  }
}

export function acceptDrops(): void {
  addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    isDropping.value = true;
  });
  addEventListener('dragleave', ({ relatedTarget }) => {
    if (!relatedTarget) isDropping.value = false;
  });
  addEventListener('drop', (event) => {
    // The browser would leave the page, and with it the stop button, to show the file.
    event.preventDefault();
    isDropping.value = false;
    const file = event.dataTransfer?.files[0];
    if (file) void openFile(file);
  });
}
