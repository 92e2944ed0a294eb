// What both ways of tuning share.
import { signal } from '@preact/signals';
import { AXIS_NAMES, type Mode } from '../../../machine/machine.js';
import { settingsOf } from '../../../tuning/edit-profile.js';
import { upload } from '../open-file.js';
import { send } from '../server.js';

interface Finding {
  readonly words: string;
  readonly isFault?: boolean;
  readonly warnings?: readonly string[];
  /** As SVG. */
  readonly plot?: string;
}

export const isTuning = signal(false);
export const axis = signal(0);
export const finding = signal<Finding>();

export function refuse(words: string): void {
  finding.value = { words, isFault: true };
}

/** A pattern or a sweep is a job like any other, so it is previewed, checked and started like one. */
export async function openAsJob(name: string, text: string): Promise<void> {
  finding.value = undefined;
  isTuning.value = !(await upload('/job', new File([text], name), refuse));
}

/** Puts the modes into the page's profile, as a change that has yet to be saved. */
export function adoptModes(modes: readonly Mode[], more: Omit<Finding, 'words'>): void {
  const name = AXIS_NAMES[axis.value];
  send({ do: 'modes', axis: name, modes: [...modes] });
  const settings = settingsOf(modes).map(([key, value]) => `${key} = ${value}`);
  finding.value = {
    words: `${name.toUpperCase()} now has ${settings.join(', ')}. Save the profile to keep that.`,
    ...more,
  };
}
