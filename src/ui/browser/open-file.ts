import { signal } from '@preact/signals';
import { upload } from './server.js';

/** Whether a file hangs over the page. */
export const isDropping = signal(false);

export function chooseFile(): void {
  const input = Object.assign(document.createElement('input'), { type: 'file' });
  input.addEventListener('change', () => input.files?.[0] && upload(input.files[0]));
  input.click();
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
    if (file) void upload(file);
  });
}
