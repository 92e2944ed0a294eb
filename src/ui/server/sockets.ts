import type { Server } from 'node:http';
import { type WebSocket, WebSocketServer } from 'ws';
import { parseCommand } from '../commands.js';
import { Dispatcher } from '../dispatch.js';
import type { JobSession } from '../job-session.js';
import type { MachineSession } from '../machine/machine-session.js';
import { Declined, describe } from '../problem.js';
import type { Message } from '../state.js';
import { type Guard, targetOf } from './guard.js';

/** In bytes. */
const LONGEST_COMMAND = 2 ** 16;
const LARGEST_BACKLOG = 2 ** 20;

/**
 * Gives each page a socket, for its commands and for the state. A stop then waits behind no download, commands keep
 * their order, and a page that goes away is noticed at once. Returns a function that closes them all.
 */
export function serveSockets(
  server: Server,
  guard: Guard,
  jobSession: JobSession,
  machineSession: MachineSession,
): () => void {
  const sockets = new WebSocketServer({
    server,
    maxPayload: LONGEST_COMMAND,
    verifyClient: ({ req }, accept) => accept(!guard.objection(req) && targetOf(req).path === '/socket', 403),
  });
  const send = (socket: WebSocket, message: Message): void => {
    // A page that has stopped reading connects again when it wakes.
    if (socket.bufferedAmount > LARGEST_BACKLOG) socket.terminate();
    else socket.send(JSON.stringify(message));
  };
  const sendState = (socket: WebSocket): void =>
    send(socket, { state: { desk: jobSession.state, station: machineSession.state } });

  let isPending = false;
  const onChange = (): void => {
    if (isPending) return;
    isPending = true;
    setImmediate(() => {
      isPending = false;
      for (const socket of sockets.clients) sendState(socket);
    });
  };
  jobSession.on('change', onChange);
  machineSession.on('change', onChange);

  sockets.on('connection', (socket) => {
    const dispatcher = new Dispatcher(jobSession, machineSession);
    socket.on('message', async (data) => {
      const { command, ticket } = parseCommand(String(data));
      try {
        if (!command) throw new Declined('The server does not know this command.');
        await dispatcher.obey(command);
        if (ticket === undefined) return;
        // The state goes first, so that a field never shows its old value in between.
        sendState(socket);
        send(socket, { ticket });
      } catch (error) {
        send(socket, { failure: describe(error), ticket });
      }
    });
    for (const event of ['close', 'error']) socket.on(event, () => dispatcher.letGo());
    sendState(socket);
  });

  return () => {
    for (const socket of sockets.clients) socket.terminate();
    sockets.close();
  };
}
