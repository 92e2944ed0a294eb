import { once } from 'node:events';
import { createConnection } from 'node:net';
import { MachineFault, type Transport } from './transport.js';
import { WALL_CLOCK } from './wall-clock.js';

const CONNECT_LIMIT_MS = 5000;
const DRAIN_LIMIT_MS = 1000;
const TELNET_PORT = 23;

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing listens there. Check the port number, and that no other sender is connected.',
  ENOTFOUND: 'there is no such host. Check its name.',
  ETIMEDOUT: 'it does not answer. Check the address, and that the controller is on the network.',
};

/** Opens `tcp://host:port`. */
export async function openTcp(address: string, signal?: AbortSignal): Promise<Transport> {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.hostname) throw new MachineFault(`${address}: this is no address. Write it as tcp://host:port.`);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const socket = createConnection({ host, port: Number(url.port || TELNET_PORT), noDelay: true });
  const timer = setTimeout(() => socket.destroy(Object.assign(new Error(), { code: 'ETIMEDOUT' })), CONNECT_LIMIT_MS);
  try {
    await once(socket, 'connect', { signal });
  } catch (error) {
    socket.destroy();
    signal?.throwIfAborted();
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new MachineFault(`${address}: ${CAUSES[code] ?? `it cannot be reached (${code}). Check the network.`}`);
  } finally {
    clearTimeout(timer);
  }
  return {
    ...WALL_CLOCK,
    name: address,
    write: (bytes) => void (socket.writable && socket.write(bytes)),
    listen(onData, onLost) {
      socket.on('data', onData);
      for (const event of ['error', 'close']) socket.on(event, () => onLost('the connection was closed'));
    },
    async close() {
      if (socket.destroyed) return;
      const giveUp = setTimeout(() => socket.destroy(), DRAIN_LIMIT_MS);
      await new Promise((resolve) => socket.end().once('close', resolve));
      clearTimeout(giveUp);
    },
  };
}
