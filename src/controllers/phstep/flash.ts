import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Refusal } from '../../machine/refusal.js';
import { MachineFault } from '../transport.js';

/** Where an Uno's boot loader starts. Nothing from there on is saved or written. */
const BOOT_LOADER = 0x7e00;
const UNO = ['-p', 'atmega328p', '-c', 'arduino', '-b', '115200', '-D', '-q'];
const AVRDUDE_LIMIT_MS = 120_000;

/** A port without modem lines draws an error about `ioctl`, and works all the same. */
const COMPLAINT = /^(?!.*ioctl).*(error|not in sync|not responding|mismatch|expected signature).*$/im;
const RECORD = /^:([\da-f]{2})([\da-f]{4})([\da-f]{2})(?:[\da-f]{2})+$/i;

function endOf(record: string): number {
  const [, size, address, type] = RECORD.exec(record) ?? [];
  return type === '00' ? Number.parseInt(address, 16) + Number.parseInt(size, 16) : 0;
}

const recordsOf = (image: string): string[] => image.trim().split(/\s+/);

/** Refuses all but a whole Intel HEX file that fits below the boot loader. */
export function checkImage(file: string, image: string): void {
  const records = recordsOf(image);
  const sumOf = (record: string): number => Buffer.from(record.slice(1), 'hex').reduce((sum, byte) => sum + byte, 0);
  const isWhole = records.every((record) => RECORD.test(record) && sumOf(record) % 256 === 0);
  if (!isWhole || records.at(-1)?.toUpperCase() !== ':00000001FF' || !records.some(endOf)) {
    throw new Refusal(file, undefined, 'this is not a whole Intel HEX image. Give a .hex file for the Uno.');
  }
  if (records.some((record) => endOf(record) > BOOT_LOADER)) {
    throw new Refusal(
      file,
      undefined,
      'this image would overwrite the boot loader. Give one that was built without it.',
    );
  }
}

export async function requireAvrdude(): Promise<void> {
  await promisify(execFile)('avrdude', ['-?']).catch(({ code }) => {
    if (code !== 'ENOENT') return;
    throw new MachineFault(
      'Flashing needs avrdude, and it is not on the PATH. Install it: `apt install avrdude`, `brew install avrdude` or `winget install avrdude`.',
    );
  });
}

/** The program that is on an Uno, as Intel HEX; undefined if there is none. */
export async function readImage(port: string): Promise<string | undefined> {
  const image = await transfer(port, 'r', '', 'Nothing was changed. Check that the board is an Uno, and the port.');
  const records = recordsOf(image).filter((record) => endOf(record) <= BOOT_LOADER);
  return records.some(endOf) ? `${records.join('\n')}\n` : undefined;
}

/** Writes a program and reads it back. The EEPROM stays as it is. */
export async function writeImage(port: string, image: string): Promise<void> {
  await transfer(port, 'w', image, 'The boot loader is unharmed: keep the motors off, and flash again.');
}

/** avrdude works in a folder of its own, since it takes a colon in a path for a separator. */
async function transfer(port: string, direction: 'r' | 'w', image: string, advice: string): Promise<string> {
  const cwd = await mkdtemp(join(tmpdir(), 'phstep-'));
  try {
    await writeFile(join(cwd, 'image.hex'), image);
    const words = [
      ...UNO,
      '-P',
      process.platform === 'win32' ? port : resolve(port),
      '-U',
      `flash:${direction}:image.hex:i`,
    ];
    await promisify(execFile)('avrdude', words, { cwd, timeout: AVRDUDE_LIMIT_MS }).catch(({ stderr = '' }) => {
      const [complaint = 'no answer'] = COMPLAINT.exec(stderr) ?? [];
      throw new MachineFault(`${port}: avrdude failed (${complaint}). ${advice}`);
    });
    return await readFile(join(cwd, 'image.hex'), 'latin1');
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
