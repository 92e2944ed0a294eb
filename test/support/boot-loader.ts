// An Uno behind a pseudo-terminal: a boot loader after Atmel's AVR061 (STK500), and a model as its program.
import { execFileSync } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { openTerminal } from '../../src/simulation/pseudo-terminal.js';

const [IN_SYNC, OK, END] = [0x14, 0x10, 0x20];
const [SYNC, GET, SET_DEVICE, SET_MORE, LEAVE, ADDRESS, UNIVERSAL, WRITE, READ, SIGNATURE] = [
  0x30, 0x41, 0x42, 0x45, 0x51, 0x55, 0x56, 0x64, 0x74, 0x75,
];
const ARGUMENTS = { [GET]: 1, [SET_DEVICE]: 20, [SET_MORE]: 5, [ADDRESS]: 2, [UNIVERSAL]: 4, [READ]: 3 };

/** A pseudo-terminal has no DTR to reset it with, so the loader takes over at the first request to synchronise. */
export async function startUno(program, { signature = [0x1e, 0x95, 0x0f], stuckByte = -1, baud = 0 } = {}) {
  const flash = new Uint8Array(0x8000).fill(0xff);
  let [pending, address, isLoading] = [[], 0, false];

  const obey = ([command, ...bytes]) => {
    if (command === GET) return [4];
    if (command === UNIVERSAL) return [0];
    if (command === SIGNATURE) return signature;
    if (command === READ) return flash.subarray(address, address + 256 * bytes[0] + bytes[1]);
    if (command === ADDRESS) address = 2 * (bytes[0] + 256 * bytes[1]);
    if (command === WRITE) flash.set(bytes.slice(3, -1), address);
    if (command === WRITE) flash[stuckByte] = 0xff;
    if (command === LEAVE) isLoading = false;
    return [];
  };
  const load = () => {
    for (;;) {
      const size = 2 + (pending[0] === WRITE ? 3 + 256 * pending[1] + pending[2] : (ARGUMENTS[pending[0]] ?? 0));
      if (!(pending.length >= size)) return;
      terminal.input.write(Uint8Array.of(IN_SYNC, ...obey(pending.splice(0, size)), OK));
    }
  };
  const run = () => {
    program?.write(Uint8Array.from(pending));
    pending = [];
    for (const until = (program?.now ?? 0) + 0.5; program?.now < until; ) terminal.input.write(program.advance(until));
  };
  const terminal = await openTerminal(undefined, (bytes) => {
    pending.push(...bytes);
    const synchronises = pending[0] === SYNC && (pending[1] ?? END) === END;
    isLoading ||= synchronises;
    if (synchronises && baud && Number(execFileSync('stty', ['-F', terminal.path, 'speed'])) !== baud) {
      // At another rate than its own, the host gets only noise.
      [pending, isLoading] = [[], false];
      terminal.input.write(Uint8Array.of(0xf8, 0x80));
    } else if (isLoading) load();
    else run();
  });
  onTestFinished(() => terminal.close());
  return { port: terminal.path, flash };
}
