import { refusePhstep } from '../phstep/link.js';
import { MachineFault } from '../transport.js';
import { type GrblLink, REALTIME } from './link.js';

/** Long enough for an Arduino's boot loader. */
const QUIET_LIMIT = 2.5;
/** FluidNC talks for many seconds while it joins a network. */
const START_LIMIT = 15;

/**
 * Waits for the first status report, through whatever noise the board makes as it starts. Returns whether a banner
 * came unasked. Only a controller that says nothing is reset, as Grbl needs after a limit alarm.
 */
export async function handshake(link: GrblLink, signal?: AbortSignal): Promise<boolean> {
  const { transport } = link;
  const opened = transport.now();
  let greeted = false;
  link.once('banner', () => {
    greeted = true;
  });

  const answers = async (): Promise<boolean> => {
    const since = transport.now();
    const quiet = (): boolean => transport.now() - Math.max(since, link.heardAt) > QUIET_LIMIT;
    await link.within(opened + START_LIMIT - since, () => link.reports > 0 || quiet() || signal?.aborted === true);
    signal?.throwIfAborted();
    if (link.lost) throw new MachineFault(`${transport.name} closed the link at once. Is another sender using it?`);
    return link.reports > 0;
  };

  const before = link.heardAt;
  if (await answers()) return greeted;
  link.realtime(REALTIME.reset);
  if (await answers()) return false;
  const isSilent = link.heardAt === before;
  await refusePhstep(transport);
  throw new MachineFault(
    isSilent
      ? `Nothing answers on ${transport.name}. Check the port and the power.`
      : `What answers on ${transport.name} is not Grbl 1.1, grblHAL or FluidNC. Check the baud rate and the firmware.`,
  );
}
