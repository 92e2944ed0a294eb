import { accessSync, constants, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkImage, readGrblSettings, readImage, requireAvrdude, writeImage } from '../controllers/phstep/flash.js';
import { BAUD } from '../controllers/phstep/wire/messages.js';
import { openSerial } from '../controllers/serial.js';
import { withFile } from '../files/file-error.js';
import { packageFile } from '../files/package-file.js';
import { writeWhole } from '../files/write-whole.js';
import { stoppable } from './operate/connection.js';
import { Questions } from './operate/keyboard.js';
import { confirm } from './operate/run-job.js';
import { print, tell } from './terminal.js';

export interface FlashFlags {
  readonly port: string;
  readonly image?: string;
  readonly backup: string;
  readonly yes?: boolean;
}

export async function flashBoard({ port, image: own, backup, yes }: FlashFlags): Promise<void> {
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

    const saved = await saveBoard(port, backup, signal);
    print(`To go back: phstep flash --port ${port} --image ${saved}`);
    signal.throwIfAborted();
    tell('Writing…');
    await writeImage(port, image);
    print('Written and verified.');
    if (!own)
      print('Set controller = "phstep" in your profile, and follow the first-run checklist in docs/firmware.md.');
  });
}

/** Saves Grbl's settings, if it is there, and the program. Gives the program's file. */
async function saveBoard(port: string, folder: string, signal: AbortSignal): Promise<string> {
  const stem = join(folder, `uno-${new Date().toISOString().slice(0, 19).replaceAll(':', '')}`);
  const settings = await readGrblSettings(await openSerial(port, BAUD));
  if (settings.length === 0) tell('No Grbl answers, so there are no settings to save.');
  else {
    await writeWhole(`${stem}.grbl-settings`, [`${settings.join('\n')}\n`], signal);
    print(`Saved Grbl's ${settings.length} settings to ${stem}.grbl-settings. They also stay in the board's EEPROM.`);
  }
  signal.throwIfAborted();
  tell("Reading the board's program…");
  await writeWhole(`${stem}.hex`, [await readImage(port)], signal);
  return `${stem}.hex`;
}
