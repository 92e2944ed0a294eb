import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Refusal } from '../../machine/refusal.js';
import { MachineFault } from '../transport.js';

/** A boot loader's baud rate, and its address. Nothing from there on is saved or written. */
export interface BootLoader {
  readonly baud: number;
  readonly start: number;
}

/** Optiboot, on an Uno or a newer Nano, and the larger and slower boot loader of an old Nano. */
const OPTIBOOT: BootLoader = { baud: 115_200, start: 0x7e00 };
const OLD_NANO: BootLoader = { baud: 57_600, start: 0x7800 };
const ATMEGA328P = ['-p', 'atmega328p', '-c', 'arduino', '-D', '-q'];
const AVRDUDE_LIMIT_MS = 120_000;

/** A port without modem lines draws an error about `ioctl`, and works all the same. */
const COMPLAINT = /^(?!.*ioctl).*(error|not in sync|not responding|mismatch|expected signature).*$/im;
const NO_ANSWER = /not in sync|not responding/;
const RECORD = /^:([\da-f]{2})([\da-f]{4})([\da-f]{2})(?:[\da-f]{2})+$/i;

function endOf(record: string): number {
  const [, size, address, type] = RECORD.exec(record) ?? [];
  return type === '00' ? Number.parseInt(address, 16) + Number.parseInt(size, 16) : 0;
}

const recordsOf = (image: string): string[] => image.trim().split(/\s+/);

/** Refuses all but a whole Intel HEX file that fits below the boot loader. */
export function checkImage(file: string, image: string, loader = OPTIBOOT): void {
  const records = recordsOf(image);
  const sumOf = (record: string): number => Buffer.from(record.slice(1), 'hex').reduce((sum, byte) => sum + byte, 0);
  const isWhole = records.every((record) => RECORD.test(record) && sumOf(record) % 256 === 0);
  if (!isWhole || records.at(-1)?.toUpperCase() !== ':00000001FF' || !records.some(endOf)) {
    throw new Refusal(file, undefined, 'this is not a whole Intel HEX image. Give a .hex file for the Uno.');
  }
  if (records.some((record) => endOf(record) > loader.start)) {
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

/** No boot loader answers at the rate that was tried. */
class NoBootLoader extends MachineFault {}

/** Finds the board's boot loader, at `baud` if given, and reads its program as Intel HEX: undefined if there is none. */
export async function readImage(port: string, baud?: number): Promise<{ loader: BootLoader; program?: string }> {
  const read = async (loader: BootLoader): ReturnType<typeof readImage> => {
    const advice = 'Nothing was changed. Check that the board is an Uno or a Nano, the port, and --baud.';
    const image = await transfer(port, loader, 'r', '', advice);
    const records = recordsOf(image).filter((record) => endOf(record) <= loader.start);
    return { loader, program: records.some(endOf) ? `${records.join('\n')}\n` : undefined };
  };
  if (baud) return read(baud === OLD_NANO.baud ? OLD_NANO : { ...OPTIBOOT, baud });
  return read(OPTIBOOT).catch((error) => (error instanceof NoBootLoader ? read(OLD_NANO) : Promise.reject(error)));
}

/** Writes a program and reads it back. The EEPROM stays as it is. */
export async function writeImage(port: string, loader: BootLoader, image: string): Promise<void> {
  await transfer(port, loader, 'w', image, 'The boot loader is unharmed: keep the motors off, and flash again.');
}

/** avrdude works in a folder of its own, since it takes a colon in a path for a separator. */
async function transfer(
  port: string,
  { baud }: BootLoader,
  direction: 'r' | 'w',
  image: string,
  advice: string,
): Promise<string> {
  const cwd = await mkdtemp(join(tmpdir(), 'phstep-'));
  try {
    await writeFile(join(cwd, 'image.hex'), image);
    const words = [
      ...ATMEGA328P,
      '-b',
      String(baud),
      '-P',
      process.platform === 'win32' ? port : resolve(port),
      '-U',
      `flash:${direction}:image.hex:i`,
    ];
    await promisify(execFile)('avrdude', words, { cwd, timeout: AVRDUDE_LIMIT_MS }).catch(({ stderr = '' }) => {
      const [complaint = 'no answer'] = COMPLAINT.exec(stderr) ?? [];
      const Fault = NO_ANSWER.test(stderr) ? NoBootLoader : MachineFault;
      throw new Fault(`${port}: avrdude failed (${complaint}). ${advice}`);
    });
    return await readFile(join(cwd, 'image.hex'), 'latin1');
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
