import { accessSync, constants, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type BootLoader, checkImage, readImage, requireAvrdude, writeImage } from '../controllers/phstep/flash.js';
import { askGrbl } from '../controllers/phstep/from-grbl.js';
import { BAUD } from '../controllers/phstep/wire/messages.js';
import { openSerial } from '../controllers/serial.js';
import { withFile } from '../files/file-error.js';
import { packageFile } from '../files/package-file.js';
import { writeWhole } from '../files/write-whole.js';
import { Refusal } from '../machine/refusal.js';
import { stoppable } from './operate/connection.js';
import { Questions } from './operate/keyboard.js';
import { confirm } from './operate/run-job.js';
import { print, tell } from './terminal.js';

export interface FlashFlags {
  readonly port: string;
  readonly baud?: number;
  readonly image?: string;
  readonly backup: string;
  readonly force?: boolean;
  readonly yes?: boolean;
}

export async function flashBoard(flags: FlashFlags): Promise<void> {
  const { port, image: own, backup, yes } = flags;
  const file = own ?? packageFile('hardware/uno/phstep.hex');
  const image = withFile(file, () => readFileSync(file, 'latin1'));
  checkImage(file, image);
  withFile(backup, () => accessSync(join(backup, './'), constants.W_OK));
  await requireAvrdude();

  await stoppable(async (signal) => {
    const what = own ?? "phstep's firmware, which has so far run only on emulators";
    tell(`This replaces the program on the Uno at ${port} with ${what}.`);
    tell("Switch off the motors' and the tool's supply first: the pins float meanwhile.");
    const questions = new Questions();
    if (!yes) await confirm('Flash it?', questions, signal).finally(() => questions.close());

    const stem = join(backup, `uno-${new Date().toISOString().slice(0, 19).replaceAll(':', '')}`);
    const profile = await saveSettings(flags, stem, signal);
    const loader = await saveProgram(flags, `${stem}.hex`, signal);
    checkImage(file, image, loader);
    tell('Writing…');
    await writeImage(port, loader, image);
    print('Written and verified.');
    if (own) return;
    print(profile ? `Give commands --machine ${profile}.` : 'Set controller = "phstep" in your profile.');
    print(`Before the first move, follow the checklist in ${packageFile('docs/firmware.md')}.`);
  });
}

/** Saves Grbl's settings, if it is there, and gives the file of the profile that is made from them. */
async function saveSettings(
  { port, image, force }: FlashFlags,
  stem: string,
  signal: AbortSignal,
): Promise<string | undefined> {
  const grbl = await askGrbl(await openSerial(port, BAUD));
  signal.throwIfAborted();
  if (!grbl) return void tell('No Grbl answers, so there are no settings to save.');
  const { settings, profile, obstacles } = grbl;
  if (obstacles.length > 0 && !image && !force) {
    const reason = `by Grbl's settings this machine has ${obstacles.join(' and ')}, which phstep's firmware cannot drive.`;
    throw new Refusal(port, undefined, `${reason} Nothing was changed. Stay with Grbl, or rewire and give --force.`);
  }
  await writeWhole(`${stem}.grbl-settings`, [`${settings.join('\n')}\n`], signal);
  print(`Saved Grbl's ${settings.length} settings to ${stem}.grbl-settings. They also stay in the board's EEPROM.`);
  if (image || !profile) return undefined;
  await writeWhole(`${stem}.toml`, [profile], signal);
  print(`Wrote them as a profile to ${stem}.toml.`);
  return `${stem}.toml`;
}

async function saveProgram({ port, baud }: FlashFlags, file: string, signal: AbortSignal): Promise<BootLoader> {
  tell("Reading the board's program…");
  const { loader, program } = await readImage(port, baud);
  signal.throwIfAborted();
  if (program) await writeWhole(file, [program], signal);
  else tell("The board holds no program to save. Grbl's own .hex file will do to go back.");
  print(`To go back: phstep flash --port ${port} --baud ${loader.baud} --image ${program ? file : 'FILE.hex'}`);
  return loader;
}
