import { execFile } from 'node:child_process';
import { constants, open, readdir } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { MachineFault, type Transport } from './transport.js';
import { WALL_CLOCK } from './wall-clock.js';

/** A serial port of this computer. */
export interface Port {
  readonly path: string;
  readonly manufacturer?: string;
  /** `vendor:product` in hexadecimal, for a USB device. */
  readonly usbId?: string;
  readonly serialNumber?: string;
}

const DRAIN_LIMIT_MS = 1000;
const STTY_LIMIT_MS = 2000;

/** serialport gives the system's words, and no code. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/no such (file|device)|not found/i, 'there is no such port. Plug the controller in, and look with `phstep ports`.'],
  [/lock|busy|access denied/i, 'the port is busy. Close the other program that uses it.'],
  [/permission/i, 'permission denied. Join the group that owns the port, often dialout, and log in again.'],
  [/ioctl|directory/i, 'this is not a serial port. Look with `phstep ports`.'],
];

/** Runs stty on a port, and gives what it prints. Nothing, where that fails. */
async function stty(path: string, word: string): Promise<string> {
  const words = [process.platform === 'linux' ? '-F' : '-f', path, word];
  const options = { env: { ...process.env, LC_ALL: 'C' }, timeout: STTY_LIMIT_MS };
  return promisify(execFile)('stty', words, options).then(
    ({ stdout }) => stdout,
    () => '',
  );
}

/**
 * An Arduino restarts, and loses its position, whenever DTR rises. POSIX raises DTR at each opening, and drops it at
 * the close unless HUPCL is clear. serialport can set that flag but not clear it, so stty does.
 * Returns whether the port still has the settings that an earlier call left, so that DTR has stayed up since.
 */
async function openKeepingDtr(path: string, baudRate: number, openPort: () => Promise<void>): Promise<boolean> {
  // While this is open, stty's own closing of the port does not hang up.
  const holder = await open(path, constants.O_RDWR | constants.O_NOCTTY | constants.O_NONBLOCK).catch(() => {});
  try {
    const before = await stty(path, '-a');
    await openPort();
    await stty(path, '-hupcl');
    return before.includes('-hupcl') && before.includes(`speed ${baudRate} baud`);
  } finally {
    await holder?.close();
  }
}

export async function openSerial(path: string, baudRate: number): Promise<Transport> {
  const { SerialPort } = await import('serialport');
  // On Windows `hupcl: false` holds DTR low, which also spares an Arduino its restart.
  const port = new SerialPort({ path, baudRate, hupcl: false, autoOpen: false });
  const openPort = async (): Promise<void> => {
    const failure = await new Promise<Error | null>((resolve) => port.open(resolve));
    if (!failure) return;
    const words = failure.message.replace(path, '');
    const [, cause = `it cannot be opened (${failure.message}).`] = CAUSES.find(([sign]) => sign.test(words)) ?? [];
    throw new MachineFault(`${path}: ${cause}`);
  };
  const isWindows = process.platform === 'win32';
  const keptDtr = await (isWindows ? openPort() : openKeepingDtr(path, baudRate, openPort));
  // RTS stays low, since it would reset an ESP32.
  const raiseDtr = (): Promise<void> => new Promise((resolve) => port.set({ dtr: true, rts: false }, () => resolve()));
  return {
    ...WALL_CLOCK,
    ...(isWindows && { raiseDtr }),
    mayHaveRestarted: !keptDtr,
    name: path,
    write: (bytes) => void (port.isOpen && port.write(bytes)),
    listen(onData, onLost) {
      port.on('data', onData);
      for (const event of ['error', 'close']) port.on(event, () => onLost('the port has gone'));
    },
    async close() {
      if (!port.isOpen) return;
      await Promise.race([
        new Promise((resolve) => port.drain(resolve)),
        setTimeout(DRAIN_LIMIT_MS, 0, { ref: false }),
      ]);
      await new Promise((resolve) => port.close(resolve));
    },
  };
}

/** The serial ports of this computer, USB devices first. */
export async function listPorts(): Promise<Port[]> {
  const { SerialPort } = await import('serialport');
  // On Linux serialport asks udevadm, which small systems lack.
  const found = await SerialPort.list().catch(listDevices);
  const ports = found.map(({ path, manufacturer, vendorId, productId, serialNumber }) => ({
    path,
    manufacturer,
    usbId: vendorId && `${vendorId}:${productId}`,
    serialNumber,
  }));
  return ports.sort((a, b) => Number(!a.usbId) - Number(!b.usbId));
}

async function listDevices(): Promise<({ path: string } & Partial<Record<string, string>>)[]> {
  const names = await readdir('/dev').catch(() => []);
  return names.filter((name) => /^(tty(USB|ACM|AMA)|rfcomm)\d+$/.test(name)).map((name) => ({ path: `/dev/${name}` }));
}
