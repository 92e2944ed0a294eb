// The tool sensor's state on disk, so that one command can measure a tool and a later command the next.
import * as z from 'zod/mini';
import { withFile } from '../../files/file-error.js';
import type { Setup } from '../../job/job.js';
import { norm } from '../../math/vector.js';
import type { ReferenceState } from '../reference.js';
import { readState, statePath, writeState } from '../state-file.js';

const HEADER = { format: 'phstep-tool-sensor', version: 1 } as const;
/** In mm. Controllers list their offsets to 0.001 mm, or to 0.0001 inch. */
const SAME_ZERO = 0.003;

const schema = z.object({
  format: z.literal(HEADER.format),
  version: z.literal(HEADER.version),
  /** Whether the tool may have been changed since the zero was last set from the sensor. */
  isUnmeasured: z.boolean(),
  references: z.array(
    z.object({
      /** The work offset: 0 for G54. */
      offset: z.int(),
      /** The work Z at which the sensor trips. It is the same for every tool that is zeroed rightly. */
      height: z.number(),
      /** The machine Z of the work zero as the sensor has left it, or the old and the new one while it is changed. */
      zeros: z.array(z.number()),
    }),
  ),
});

export type SensorState = Omit<z.infer<typeof schema>, keyof typeof HEADER>;

/** The machine Z of a work offset's zero, with the controller's own G92 and tool length. */
export const zeroOf = ({ workOffsets, g92, toolLength }: Setup, offset: number): number =>
  workOffsets[offset][2] + g92[2] + toolLength;

/** The work offsets that a tool change must shift. One that is all zeros is left alone, as machine coordinates. */
export const offsetsInUse = ({ workOffsets, activeOffset }: Setup): number[] =>
  [...workOffsets.keys()].filter((offset) => offset === activeOffset || norm(workOffsets[offset]) > 0);

/** The sensor's height in a work offset. It is unknown once Z has been zeroed by any other means. */
export function sensorHeight({ references }: SensorState, setup: Setup, offset: number): number | undefined {
  const isNow = (zero: number): boolean => Math.abs(zero - zeroOf(setup, offset)) <= SAME_ZERO;
  return references.find((reference) => reference.offset === offset && reference.zeros.some(isNow))?.height;
}

export const isReferenced = (state: SensorState, setup: Setup): boolean =>
  offsetsInUse(setup).every((offset) => sensorHeight(state, setup, offset) !== undefined);

/** One file for each link and place of the sensor. */
export class SensorRecord {
  readonly #path: string;

  constructor({ link, folder }: ReferenceState, [x, y]: readonly number[]) {
    this.#path = statePath('tool-sensor', `${link} ${x} ${y}`, folder);
  }

  /** A record that is missing or damaged knows of no tool. */
  async read(): Promise<SensorState> {
    return (await readState(this.#path, schema)) ?? { isUnmeasured: false, references: [] };
  }

  write(state: SensorState): Promise<void> {
    return writeState(this.#path, { ...HEADER, ...state }).catch((error) =>
      withFile(this.#path, () => {
        throw error;
      }),
    );
  }
}
