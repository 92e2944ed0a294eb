// The profiles that the page can choose from, and their files.
import { accessSync, constants, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import * as z from 'zod/mini';
import { withFile } from '../files/file-error.js';
import { machineOf, readProfile } from '../files/load-machine.js';
import { writeWhole } from '../files/write-whole.js';
import { BUILT_IN_PROFILES } from '../machine/built-in.js';
import { AXIS_NAMES, type Machine } from '../machine/machine.js';
import { parseToml } from '../machine/profile.js';
import { Refusal } from '../machine/refusal.js';
import { defaultStateFolder } from '../operate/state-file.js';
import { Declined } from './problem.js';
import type { StatedLimits } from './state.js';

/** A profile as its user wrote it, and as phstep reads it. */
export interface ProfileText {
  /** A built-in name or a file's path. A profile that has been neither has none. */
  readonly source?: string;
  readonly text: string;
  readonly machine: Machine;
  readonly limits: StatedLimits;
}

/** In bytes. */
export const LARGEST_PROFILE = 2 ** 16;
const MOST_LISTED = 100;

const MEMORY = { format: 'phstep-page', version: 1 } as const;
const memorySchema = z.object({ format: z.literal(MEMORY.format), version: z.literal(1), profile: z.string() });
const memoryFile = (): string => join(defaultStateFolder(), 'page.json');

export const fileOf = ({ source }: Pick<ProfileText, 'source'>): string | undefined =>
  source === undefined || Object.hasOwn(BUILT_IN_PROFILES, source) ? undefined : source;

export function openProfile(source: string): ProfileText {
  const text = readProfile(source);
  return { source, text, machine: machineOf(text, source), limits: limitsIn(text) };
}

/** The profile with another text. A page may not name a file elsewhere on the disk, not even as a macro. */
export function withText(profile: Partial<ProfileText>, text: string, name = 'profile'): ProfileText {
  const { source } = profile;
  const machine = machineOf(text, source ?? name);
  for (const [macro, path] of Object.entries(machine.macros ?? {})) {
    if (isWithin(dirname(source ?? name), path) || Object.values(profile.machine?.macros ?? {}).includes(path))
      continue;
    throw new Declined(`The macro "${macro}" lies outside the profile's folder, so the page cannot add it.`);
  }
  return { source, text, machine, limits: limitsIn(text) };
}

/** Of a profile that has been checked. */
function limitsIn(text: string): StatedLimits {
  const { tolerance, axes } = parseToml(text, '') as {
    tolerance: number;
    axes: Record<string, Record<string, number>>;
  };
  return {
    tolerance,
    axes: [...AXIS_NAMES, ...(axes.a ? ['a'] : [])].map((name) => {
      const { max_velocity: maxVelocity, max_acceleration: maxAcceleration, max_jerk: maxJerk } = axes[name];
      return { name, maxVelocity, maxAcceleration, maxJerk };
    }),
  };
}

/** The built-in names, and the profiles in the working folder and beside each of `known`. */
export function listProfiles(known: readonly string[]): string[] {
  const files = known.filter((source) => fileOf({ source }));
  const folders = new Set(['.', ...files.map(dirname)]);
  const found = [...folders].flatMap(tomlFilesIn).slice(0, MOST_LISTED).filter(isProfile);
  return [...new Set([...files.filter(existsSync), ...found].sort()), ...Object.keys(BUILT_IN_PROFILES)];
}

/** Writes `text` in place of the file that `saved` was read from, unless something else has changed that since. */
export async function overwrite(saved: ProfileText, text: string): Promise<void> {
  const file = fileOf(saved);
  if (!file) throw new Declined('This profile has no file yet. Save it under a name.');
  if (readProfile(file) !== saved.text)
    throw new Declined(`${file} has changed since it was read, so it was left alone. Reset reads it again.`);
  withFile(file, () => accessSync(file, constants.W_OK));
  await writeWhole(file, [text]);
}

/** Where a copy of `profile` with this name goes: beside its file, or else in the working folder. */
export function newFileFor(profile: ProfileText, name: string): string {
  if (!/^[\p{L}\p{N}][\p{L}\p{N} _-]{0,59}$/u.test(name))
    throw new Declined('A profile’s name may have up to 60 letters, digits, spaces, - and _.');
  const file = join(dirname(fileOf(profile) ?? '.'), `${name}.toml`);
  if (existsSync(file)) throw new Declined(`${file} exists. Give another name.`);
  return file;
}

/** Notes the file for the next start. A built-in profile suits no real machine, so it is not noted. */
export async function remember(profile: ProfileText): Promise<void> {
  const file = fileOf(profile);
  if (!file) return withFile(memoryFile(), () => rmSync(memoryFile(), { force: true }));
  withFile(memoryFile(), () => mkdirSync(dirname(memoryFile()), { recursive: true }));
  await writeWhole(memoryFile(), [`${JSON.stringify({ ...MEMORY, profile: resolve(file) })}\n`]);
}

/** The file that was last chosen or saved on the page, if it still is a profile. */
export function rememberedProfile(): string | undefined {
  try {
    const { profile } = memorySchema.parse(JSON.parse(readFileSync(memoryFile(), 'utf8')));
    return isProfile(profile) ? tidyPath(profile) : undefined;
  } catch {
    return undefined;
  }
}

/** One spelling for each file, so that it is listed once. */
export function tidyPath(source: string): string {
  if (!fileOf({ source })) return source;
  const path = isWithin('.', source) ? relative('.', source) : resolve(source);
  return fileOf({ source: path }) ?? source;
}

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return !isAbsolute(way) && way.split(/[/\\]/)[0] !== '..';
}

function tomlFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) => (/\.toml$/i.test(name) ? join(folder, name) : []));
  } catch {
    return [];
  }
}

function isProfile(path: string): boolean {
  try {
    const stats = withFile(path, () => statSync(path));
    return stats.isFile() && stats.size <= LARGEST_PROFILE && Boolean(openProfile(path));
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}
