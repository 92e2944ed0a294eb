// A job that is started without its map spoils the work, and nothing in the job shows that it needs one.
import * as z from 'zod/mini';
import type { Job } from '../job/job.js';
import type { Vec3 } from '../math/vector.js';
import { movedAxesOf } from './map-zero.js';
import { readState, statePath, writeState } from './state-file.js';

/** In ms. After this long the work is taken to have been changed. */
const LIFETIME = 24 * 3600 * 1000;

const HEADER = { format: 'phstep-map-reminder', version: 1 } as const;

const schema = z.object({
  format: z.literal(HEADER.format),
  version: z.literal(HEADER.version),
  zero: z.tuple([z.number(), z.number(), z.number()]),
  saved: z.iso.datetime(),
});

type Link = { readonly link: string; readonly folder?: string };

const pathOf = ({ link, folder }: Link): string => statePath('map', link, folder);

/** Notes that the work at this zero has a height map. A disk that fails costs only the reminder. */
export async function noteMap(link: Link, zero: Vec3): Promise<void> {
  await writeState(pathOf(link), { ...HEADER, zero, saved: new Date() }).catch(() => {});
}

/** Notes a job that has a map, and gives the warning for one that seems to lack it. */
export async function remindOfMap(link: Link, job: Job, zero: Vec3): Promise<string[]> {
  if (job.isLevelled) return noteMap(link, zero).then(() => []);
  const note = await readState(pathOf(link), schema);
  if (!note || Date.now() - Date.parse(note.saved) > LIFETIME) return [];
  if (movedAxesOf(note, zero).some((axis) => axis !== 2)) return [];
  return [
    'the work at this zero has a height map, and this job is NOT levelled. To follow the map, give --height-map.',
  ];
}
