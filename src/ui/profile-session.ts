import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { writeWhole } from '../files/write-whole.js';
import { DEFAULT_PROFILE } from '../machine/built-in.js';
import { editProfile, type ProfileEdit } from '../machine/edit-profile.js';
import type { Machine } from '../machine/machine.js';
import type { TrialLimits } from './commands.js';
import { Declined, problemOf } from './problem.js';
import {
  fileOf,
  listProfiles,
  newFileFor,
  openProfile,
  overwrite,
  type ProfileText,
  remember,
  rememberedProfile,
  tidyPath,
  withText,
} from './profiles.js';
import type { ProfileState } from './state.js';

/** The page's profile, as it was read and as it has been changed since. `machine` tells of a new one to plan with. */
export class ProfileSession extends EventEmitter<{ change: []; machine: [] }> {
  #saved: ProfileText;
  #current: ProfileText;
  #isChosen: boolean;
  #choices: readonly string[];

  /** Without a path or a built-in name, it starts with the file that the page last had. */
  constructor(source = rememberedProfile()) {
    super();
    this.#isChosen = source !== undefined;
    const first = tidyPath(source ?? DEFAULT_PROFILE);
    this.#saved = this.#current = openProfile(first);
    this.#choices = listProfiles([first]);
  }

  get state(): ProfileState {
    const { source, text } = this.#current;
    const [hasFile, isSaved] = [fileOf(this.#saved) !== undefined, source !== undefined && text === this.#saved.text];
    const [limits, savedLimits] = [this.#current.limits, this.#saved.limits];
    return { source, text, hasFile, isSaved, limits, savedLimits, choices: this.#choices };
  }

  /** With the changes. */
  get machine(): Machine {
    return this.#current.machine;
  }

  get unchanged(): Machine {
    return this.#saved.machine;
  }

  get isChanged(): boolean {
    return !isDeepStrictEqual(this.machine, this.unchanged);
  }

  /** Whether the user has given, chosen or saved a profile, which then holds for any board. */
  get isChosen(): boolean {
    return this.#isChosen;
  }

  list(): void {
    this.#choices = listProfiles([...this.#choices]);
    this.emit('change');
  }

  /** Only one that was listed, so that no page can name a file. */
  choose(source: string): Promise<void> {
    if (!this.#choices.includes(source)) throw new Declined('There is no such profile. Choose one from the list.');
    this.#take(openProfile(source));
    this.#isChosen = true;
    return remember(this.#saved);
  }

  /** Takes a profile that has no file yet: one that a board's settings gave, or else an upload of this name. */
  adopt(text: string, uploaded?: string): void {
    const profile = withText({}, text, uploaded);
    this.#isChosen = uploaded !== undefined;
    this.#take(profile);
  }

  rewrite(text: string): void {
    this.#take(this.#saved, withText(this.#saved, text));
  }

  edit(edits: readonly ProfileEdit[]): void {
    try {
      this.rewrite(editProfile(this.#current.text, '', edits));
    } catch (error) {
      throw new Declined(problemOf(error).reason);
    }
  }

  try({ tolerance, axes }: TrialLimits): void {
    const names = this.#current.limits.axes.map(({ name }) => name);
    const limits = axes.slice(0, names.length).flatMap((axis, index): ProfileEdit[] => [
      [`axes.${names[index]}.max_velocity`, axis.maxVelocity],
      [`axes.${names[index]}.max_acceleration`, axis.maxAcceleration],
      [`axes.${names[index]}.max_jerk`, axis.maxJerk],
    ]);
    this.edit([['tolerance', tolerance], ...limits]);
  }

  /** Drops the changes, and reads the file again. */
  reset(): void {
    const file = fileOf(this.#saved);
    this.#take(file ? openProfile(file) : this.#saved);
  }

  /** Into the profile's own file, or with a name into a new one. A copy is also called by that name. */
  async save(name?: string): Promise<void> {
    const [saved, current] = [this.#saved, this.#current];
    let written = current;
    if (name === undefined) await overwrite(saved, current.text);
    else {
      const source = newFileFor(saved, name);
      const text = saved.source ? editProfile(current.text, source, [['name', name]]) : current.text;
      written = withText({ ...saved, source }, text);
      await writeWhole(source, [text]);
      this.#choices = listProfiles([...this.#choices, source]);
    }
    // A command may have come while the file was written.
    if (saved !== this.#saved) return;
    this.#isChosen = true;
    this.#take(written, current === this.#current ? written : withText(written, this.#current.text));
    await remember(written);
  }

  #take(saved: ProfileText, current = saved): void {
    const isSame = isDeepStrictEqual(current.machine, this.machine);
    [this.#saved, this.#current] = [saved, current];
    if (!isSame) this.emit('machine');
    this.emit('change');
  }
}
