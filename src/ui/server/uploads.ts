import type { IncomingMessage } from 'node:http';
import { parseHeightMap } from '../../files/height-map-file.js';
import { parseLayers } from '../../files/layer-file.js';
import { decodeText } from '../../job/text.js';
import type { JobSession } from '../job-session.js';
import type { MachineSession } from '../machine/machine-session.js';
import { LARGEST_PROFILE } from '../profiles.js';
import { LARGEST_JOB, TOO_LARGE, type UploadPath } from '../state.js';
import { targetOf } from './guard.js';

interface Upload {
  /** In bytes. */
  readonly largest: number;
  readonly tooLarge: string;
  take(jobSession: JobSession, name: string, bytes: Uint8Array): void;
}

const LONGEST_NAME = 255;
const SMALL = { largest: LARGEST_PROFILE, tooLarge: 'the page takes such a file only up to 64 KiB.' };
const LARGE = { largest: LARGEST_JOB, tooLarge: TOO_LARGE };

/** What a page may send as a file. The name is only ever shown. */
export const UPLOADS: Readonly<Record<UploadPath, Upload>> = {
  '/job': { ...LARGE, take: (jobSession, name, bytes) => jobSession.open({ name, bytes }) },
  '/profile': { ...SMALL, take: ({ profiles }, name, bytes) => profiles.adopt(decodeText(bytes), name) },
  '/profile-text': { ...SMALL, take: ({ profiles }, _, bytes) => profiles.rewrite(decodeText(bytes)) },
  '/height-map': {
    ...LARGE,
    take: (jobSession, name, bytes) => jobSession.setHeightMap(parseHeightMap(bytes, name), name),
  },
  '/layers': {
    ...SMALL,
    take: (jobSession, name, bytes) =>
      jobSession.setOptions({ layers: null, layerSettings: parseLayers(decodeText(bytes), name) }),
  },
};

export async function receive(
  request: IncomingMessage,
  { largest, tooLarge, take }: Upload,
  jobSession: JobSession,
  machineSession: MachineSession,
): Promise<{ status: number; body?: string }> {
  const name = targetOf(request).query.get('name')?.split(/[/\\]/).at(-1);
  if (!name || name.length > LONGEST_NAME) return { status: 400, body: 'The file needs a name of usual length.' };
  // Node reads no more of a body than its stated length.
  const length = Number(request.headers['content-length']);
  if (Number.isNaN(length)) return { status: 411, body: 'An upload must state its length.' };
  if (length > largest) return { status: 413, body: `${name}: ${tooLarge}` };
  machineSession.demandRest();
  const bytes = new Uint8Array(length);
  let filled = 0;
  for await (const chunk of request) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  machineSession.demandRest();
  take(jobSession, name, bytes);
  return { status: 204 };
}
