import { readdir } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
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

/** serialport gives the system's words, and no code. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/no such (file|device)|not found/i, 'there is no such port. Plug the controller in, and look with `phstep ports`.'],
  [/lock|busy|access denied/i, 'the port is busy. Close the other program that uses it.'],
  [/permission/i, 'permission denied. Join the group that owns the port, often dialout, and log in again.'],
  [/ioctl|directory/i, 'this is not a serial port. Look with `phstep ports`.'],
];

export async function openSerial(path: string, baudRate: number): Promise<Transport> {
  const { SerialPort } = await import('serialport');
  // Without the hang-up DTR stays up, so the next command does not reset an Arduino and lose its position.
  const port = new SerialPort({ path, baudRate, hupcl: false, autoOpen: false });
  const failure = await new Promise<Error | null>((resolve) => port.open(resolve));
  if (failure) {
    const words = failure.message.replace(path, '');
    const [, cause = `it cannot be opened (${failure.message}).`] = CAUSES.find(([sign]) => sign.test(words)) ?? [];
    throw new MachineFault(`${path}: ${cause}`);
  }
  return {
    ...WALL_CLOCK,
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
