import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { withFile } from '../files/file-error.js';
import type { JobOptions } from '../job/job-options.js';
import { Refusal } from '../machine/refusal.js';
import { listenOn } from '../simulation/serve.js';
import { JobSession } from './job-session.js';
import { MachineSession } from './machine/machine-session.js';
import type { JobFile } from './preview/job-inputs.js';
import { ProfileSession } from './profile-session.js';
import { Guard, LOOPBACK } from './server/guard.js';
import { routesOf } from './server/routes.js';
import { serveSockets } from './server/sockets.js';
import { LARGEST_JOB, TOO_LARGE } from './state.js';

interface PageOptions {
  /** The path of a job to open. */
  readonly job?: string;
  readonly options?: JobOptions;
  /** A profile's path or built-in name. */
  readonly machine?: string;
  /** A machine's port to connect to. */
  readonly port?: string;
  readonly baud?: number;
  /** The loopback TCP port; any free one by default. */
  readonly listen?: number;
}

interface ServedPage {
  /** With the token. */
  readonly url: string;
  /** Whether the profile has been changed on the page, and not saved. */
  isUnsaved(): boolean;
  /** Stops the machine first. */
  close(): Promise<void>;
}

export async function servePage({
  job,
  options = {},
  machine,
  port,
  baud,
  listen = 0,
}: PageOptions): Promise<ServedPage> {
  const jobSession = new JobSession(new ProfileSession(machine), options);
  const file = job === undefined ? undefined : readJob(job);
  const machineSession = new MachineSession(jobSession, { baud });
  const guard = new Guard();
  const server = createServer(routesOf(guard, jobSession, machineSession));
  await listenOn(server, listen);
  const closeSockets = serveSockets(server, guard, jobSession, machineSession);
  if (file) jobSession.open(file);
  if (port) void machineSession.connect(port);

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${guard.token}`,
    isUnsaved: () => jobSession.profiles.isChanged,
    async close() {
      closeSockets();
      server.close().closeAllConnections();
      await machineSession.close();
      jobSession.close();
    },
  };
}

function readJob(name: string): JobFile {
  if (withFile(name, () => statSync(name)).size > LARGEST_JOB) throw new Refusal(name, undefined, TOO_LARGE);
  return { name, bytes: withFile(name, () => readFileSync(name)) };
}
