// A job that follows a height map already must not be given another.
import { decodeText, type Source } from './text.js';

/** The first line of exported G-code that follows a map. */
export const LEVELLED_MARK = '(phstep: levelled by a height map)';

/** An editor or a sender may put lines of its own before the mark. */
const HEAD_BYTES = 4096;

/** CNCjs's autolevel extensions begin the name of a job that they have levelled with "#AL:". A browser saves "#AL_". */
const LEVELLED_NAME = /(^|[/\\])#AL[:_][^/\\]*$/;

export function isMarkedLevelled(source: Source): boolean {
  return LEVELLED_NAME.test(source.name) || /phstep: *levelled/i.test(decodeText(source.read(0, HEAD_BYTES)));
}
