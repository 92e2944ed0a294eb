import { distance, minus, type Vec3 } from '../../math/vector.js';
import type { ProbeMove } from '../controller.js';
import { gcodeNumber } from '../gcode-number.js';
import { feedRatio } from '../line-lengths.js';
import { MachineFault } from '../transport.js';
import { fieldOf } from './answers.js';
import type { ConfigCache } from './config-cache.js';
import { axisWords, fourAxes } from './coordinates.js';
import type { GrblLink } from './link.js';
import { parsePoint } from './replies.js';

/** Runs a probing move as G38.3 or G38.5, after which a miss leaves no alarm to be cleared. */
export async function probeTowards(link: GrblLink, cache: ConfigCache, move: ProbeMove): Promise<Vec3 | undefined> {
  const { statusCache } = cache;
  const { position: from, workOffset } = statusCache.status;
  const { to, feed, isAway } = move;
  // An axis that is to stay is not named, so that the rounding of a report cannot move it.
  const words = axisWords(minus(to, workOffset).map((at, axis) => (to[axis] === from[axis] ? undefined : at)));
  const ratio = cache.config ? feedRatio(cache.config.geometry, fourAxes(minus(to, from))) : 1;
  const said = fieldOf(
    await link.ask(`G21G90G94G38.${isAway ? 5 : 3}${words}F${gcodeNumber(60 * feed * ratio)}`),
    'PRB',
  );
  // Left in G38, the controller would take the next bare coordinate for a probing move.
  await link.ask('G0');
  // Replies have no checksum, so the touch is read twice. grblHAL's `$10` can keep it out of the first answer.
  const list = async (): Promise<string | undefined> => fieldOf(await link.ask('$#'), 'PRB');
  const [first, second = first] = [said ?? (await list()), await list()];
  await link.nextReport(({ resting }) => resting);

  const [text, touched] = first?.split(':') ?? [];
  const point = parsePoint(text);
  const rest = statusCache.status.position;
  if (touched === '0' && distance(rest, to) <= cache.slack) return undefined;
  if (point && touched === '1' && first === second) {
    const touch = statusCache.onSteps(statusCache.toMm(point));
    if (distance(from, touch) + distance(touch, rest) <= distance(from, rest) + cache.slack) return touch;
  }
  throw new MachineFault(
    "The controller's report of the probe does not fit the move. Check the cable, and probe again.",
  );
}
