import { existsSync, readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeText } from '../job/text.js';
import { BUILT_IN_PROFILES, DEFAULT_PROFILE } from '../machine/built-in.js';
import type { Machine } from '../machine/machine.js';
import { parseMachine } from '../machine/profile.js';
import { Refusal } from '../machine/refusal.js';
import { withFile } from './file-error.js';

/** Loads a machine profile from a TOML file, or by its built-in name. Its macros are found from its own folder. */
export function loadMachine(source: string = DEFAULT_PROFILE): Machine {
  return machineOf(readProfile(source), source);
}

/** The text of a profile's file, or of a built-in one. */
export function readProfile(source: string): string {
  if (Object.hasOwn(BUILT_IN_PROFILES, source)) return BUILT_IN_PROFILES[source];
  if (!existsSync(source)) {
    const names = Object.keys(BUILT_IN_PROFILES).join(', ');
    throw new Refusal(source, undefined, `no such profile. Name a TOML file, or one of: ${names}.`);
  }
  return decodeText(withFile(source, () => readFileSync(source)));
}

/** Reads `text` as the profile at `source`. */
export function machineOf(text: string, source: string): Machine {
  const machine = parseMachine(text, source);
  if (!machine.macros) return machine;
  const macros = Object.entries(machine.macros).map(([name, file]) => [name, resolve(dirname(source), file)]);
  return { ...machine, macros: Object.fromEntries(macros) };
}
