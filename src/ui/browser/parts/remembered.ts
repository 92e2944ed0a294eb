import { type Signal, signal } from '@preact/signals';

/** A signal that survives a reload. `isValid` judges what was stored, perhaps by another version of the page. */
export function remembered<T>(
  key: string,
  initial: T,
  isValid = (stored: unknown) => typeof stored === typeof initial,
) {
  const held: Signal<T> = signal(initial);
  // A browser may refuse its storage, and the page then only forgets.
  try {
    const stored = localStorage.getItem(key);
    const { value } = JSON.parse(stored ?? '{}');
    if (stored && isValid(value)) held.value = value;
  } catch {}
  held.subscribe((value) => {
    try {
      localStorage.setItem(key, JSON.stringify({ value }));
    } catch {}
  });
  return held;
}
