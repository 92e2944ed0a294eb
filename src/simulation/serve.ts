import { once } from 'node:events';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import type { Board } from '../../firmware-sim/board.js';
import { MachineFault } from '../controllers/transport.js';
import { openTerminal, type Terminal } from './pseudo-terminal.js';

export interface ServeOptions {
  /** The loopback TCP port; any free one by default. */
  readonly listen?: number;
  /** Where the pseudo-terminal is to appear; in a temporary folder by default, and nowhere if false. */
  readonly link?: string | false;
}

/** A board that runs in real time. */
export interface ServedBoard {
  /** `tcp://127.0.0.1:port` */
  readonly address: string;
  /** The pseudo-terminal, where the system has socat. */
  readonly terminal?: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const TICK_MS = 2;

/**
 * Serves a board on the wall's clock. It has one wire, so it serves one sender: a second TCP client is turned away,
 * and the pseudo-terminal is deaf while there is a first. The board outlives its senders, and keeps its position.
 */
export async function serveBoard(board: Board, { listen = 0, link }: ServeOptions = {}): Promise<ServedBoard> {
  let client: Socket | undefined;
  let terminal: Terminal | undefined;
  const powerOn = performance.now() - 1000 * board.now;

  const catchUp = (): void => {
    const now = (performance.now() - powerOn) / 1000;
    for (let reply = board.advance(now); reply.length > 0; reply = board.advance(now)) {
      const sender = client ?? terminal?.input;
      // What nobody reads is lost, as on a wire.
      if (sender?.writable && !sender.writableNeedDrain) sender.write(reply);
    }
  };
  const hear = (bytes: Uint8Array): void => {
    catchUp();
    board.write(bytes);
  };

  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    if (client?.readable) return void socket.destroy();
    client = socket.on('data', hear).on('close', () => {
      if (client === socket) client = undefined;
    });
  });
  await listenOn(server, listen);
  try {
    if (link !== false) terminal = await openTerminal(link, (bytes) => client ?? hear(bytes));
  } catch (error) {
    server.close();
    throw error;
  }
  const clock = setInterval(catchUp, TICK_MS);

  return {
    address: `tcp://${LOOPBACK}:${(server.address() as AddressInfo).port}`,
    terminal: terminal?.path,
    async close() {
      clearInterval(clock);
      client?.destroy();
      await Promise.all([once(server.close(), 'close'), terminal?.close()]);
    },
  };
}

export async function listenOn(server: Server, port: number): Promise<void> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : (error as Error).message;
    throw new MachineFault(`TCP port ${port} cannot be served: ${cause}. Choose another.`);
  }
}
