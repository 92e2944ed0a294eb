// From a measurement to a mode, and from there into the profile.
import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { withFile } from '../../files/file-error.js';
import { loadMachine } from '../../files/load-machine.js';
import { writeWhole } from '../../files/write-whole.js';
import { decodeText } from '../../job/text.js';
import { BUILT_IN_PROFILES } from '../../machine/built-in.js';
import { AXIS_NAMES, type Mode } from '../../machine/machine.js';
import { parseMachine } from '../../machine/profile.js';
import { formatShare } from '../../profile/format.js';
import { settingsOf, withModes } from '../../tuning/edit-profile.js';
import { fitModes } from '../../tuning/fit.js';
import { plotOf } from '../../tuning/plot.js';
import { readAccelerometer } from '../../tuning/recording.js';
import { modesByRuler } from '../../tuning/ruler.js';
import { stoppable } from '../operate/connection.js';
import { hasKeys, Questions } from '../operate/keyboard.js';
import { spectrumText } from '../profile/text.js';
import { shapingText } from '../shaping-text.js';
import { print, printJson, tell, warn } from '../terminal.js';
import { feedOf } from './pattern.js';

interface ResultFlags {
  readonly axis: (typeof AXIS_NAMES)[number];
  readonly machine?: string;
  readonly write?: boolean;
  readonly json?: boolean;
}

interface RulerFlags extends ResultFlags {
  readonly ripples: number;
  readonly length: number;
  /** mm/min */
  readonly feed?: number;
}

export async function tuneByRuler(flags: RulerFlags, command: Command): Promise<void> {
  if (flags.machine === undefined && flags.feed === undefined)
    command.error("error: give --machine or --feed, so that the pattern's speed is known.");
  const machine = loadMachine(flags.machine);
  const feed = feedOf(flags, machine, command);
  const found = modesByRuler(machine, AXIS_NAMES.indexOf(flags.axis), { ...flags, feed });
  if ('fault' in found) command.error(`error: ${found.fault}`);
  if (!flags.json)
    print(`Ripples of ${(flags.length / flags.ripples).toFixed(2)} mm at ${Math.round(60 * feed)} mm/min.`);
  await offer(found.modes, found.warnings, flags, command);
}

export async function tuneByFit(path: string, flags: ResultFlags & { plot?: string }, command: Command): Promise<void> {
  if (flags.plot && !/\.svg$/i.test(flags.plot)) command.error('error: --plot must end in .svg');
  const fit = fitModes(readAccelerometer(textOf(path), path), path);
  if (flags.plot) await writeWhole(flags.plot, [plotOf(fit)]);
  if (!flags.json) {
    const top = Math.max(...fit.spectrum.map(({ power }) => power));
    const frequency = fit.spectrum.map((point) => point.frequency);
    const amplitude = fit.spectrum.map(({ power }) => power / top);
    print(`${spectrumText('power of the acceleration', { frequency, amplitude }, formatShare, fit.modes)}\n`);
  }
  await offer(fit.modes, fit.warnings, flags, command);
}

const textOf = (path: string): string => decodeText(withFile(path, () => readFileSync(path)));

/** Tells the result, and writes it into the profile if the user wants that. */
async function offer(
  modes: readonly Mode[],
  warnings: readonly string[],
  { axis, machine: profile, write, json }: ResultFlags,
  command: Command,
): Promise<void> {
  const file = profile === undefined || Object.hasOwn(BUILT_IN_PROFILES, profile) ? undefined : profile;
  if (write && !file) command.error("error: --write needs a profile's file. Give it with --machine.");
  const settings = settingsOf(modes);
  warn(warnings);
  if (!json) print([`[axes.${axis}]`, ...settings.map(([key, value]) => `${key} = ${value}`)].join('\n'));
  let written = false;
  if (file) {
    const edited = withModes(textOf(file), file, AXIS_NAMES.indexOf(axis), modes);
    if (!json) print(`\n${shapingText(parseMachine(edited, file))}\n`);
    written = write || (!json && (await agrees(`Write it into ${file}?`)));
    if (written) await writeWhole(file, [edited]);
    tell(written ? `Wrote ${file}.` : `${file} is unchanged. --write writes the result into it.`);
  }
  if (json) printJson({ axis, ...Object.fromEntries(settings), written, warnings });
}

async function agrees(question: string): Promise<boolean> {
  let answer: string | undefined;
  if (hasKeys())
    await stoppable(async (signal) => {
      answer = await new Questions().ask(`${question} [y/N] `, signal);
    });
  return /^\s*y(es)?\s*$/i.test(answer ?? '');
}
