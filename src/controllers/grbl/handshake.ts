import { refusePhstep } from '../phstep/link.js';
import { MachineFault } from '../transport.js';
import { type GrblLink, REALTIME, SILENCE_LIMIT } from './link.js';

/** A Mega's boot loader starts the firmware only if no byte comes in its first 0.84 s. */
const BOOT_LOADER_WAIT = 1.5;
/** Seconds without a byte that count as silence. An old Nano's boot loader takes about two. */
const QUIET_LIMIT = 2.5;
/** FluidNC talks for many seconds while it joins a network. */
const START_LIMIT = 15;

/** A status report from before Grbl 1.1, which separates its fields with commas. */
const OLD_REPORT = /^<[A-Z]\w+,[MW]Pos:/;
/** The version in such a Grbl's banner, or in its answer to `$I`. */
const OLD_VERSION = /(?:Grbl |^\[)(0\.\d+[a-z]?|1\.0[a-z]?)\b/;

/** The board speaks phstep's protocol, not Grbl's. */
export class RunsOwnFirmware extends MachineFault {}

/**
 * Waits for the first status report, through whatever noise the board makes as it starts. Returns whether a banner
 * came unasked. Only a controller that says nothing is reset, as Grbl needs after a limit alarm.
 */
export async function handshake(link: GrblLink, signal?: AbortSignal): Promise<boolean> {
  const { transport } = link;
  const opened = transport.now();
  const heardBefore = link.heardAt;
  const said: string[] = [];
  let greeted = false;
  const onLine = (line: string): void => void said.push(line);
  const onBanner = (): void => {
    greeted = true;
  };

  const answers = async (mayBeBooting = false): Promise<boolean> => {
    link.isQuiet = mayBeBooting;
    if (mayBeBooting) await link.within(BOOT_LOADER_WAIT, () => greeted || signal?.aborted === true);
    link.isQuiet = false;
    const since = transport.now();
    const isSilent = (): boolean => transport.now() - Math.max(since, link.heardAt) > QUIET_LIMIT;
    const isOld = (): boolean => said.some((line) => OLD_REPORT.test(line));
    const isOver = (): boolean => link.reports > 0 || isSilent() || isOld() || signal?.aborted === true;
    await link.within(opened + START_LIMIT - since, isOver);
    signal?.throwIfAborted();
    if (link.lost) throw new MachineFault(`${transport.name} closed the link at once. Is another sender using it?`);
    if (link.reports > 0) return true;
    if (isOld() || oldVersionIn(said)) throw await tooOld(link, said);
    return false;
  };

  link.on('line', onLine).on('banner', onBanner).on('words', onBanner);
  try {
    if (await answers(transport.mayHaveRestarted)) return greeted;
    // Over native USB, grblHAL reports only while DTR is up. Raising it restarts an Arduino.
    if (transport.raiseDtr) {
      await transport.raiseDtr();
      if (await answers(true)) return greeted;
    }
    link.realtime(REALTIME.reset);
    if (await answers()) return false;
  } finally {
    link.off('line', onLine).off('banner', onBanner).off('words', onBanner);
  }

  const isSilent = link.heardAt === heardBefore;
  await refusePhstep(transport).catch((error: Error) => {
    throw new RunsOwnFirmware(error.message);
  });
  throw new MachineFault(
    isSilent
      ? `Nothing answers on ${transport.name}. Check the port and the power.`
      : `What answers on ${transport.name} is not Grbl 1.1, grblHAL or FluidNC. Check the baud rate and the firmware.`,
  );
}

const oldVersionIn = (said: readonly string[]): string | undefined =>
  said.map((line) => OLD_VERSION.exec(line)?.[1]).find(Boolean);

/** Finds the version of an old Grbl. One that does not know `$I` names it when it is reset, which is safe if it is idle. */
async function tooOld(link: GrblLink, said: readonly string[]): Promise<MachineFault> {
  const isNamed = (): boolean => oldVersionIn(said) !== undefined;
  const isIdle = /^<(Idle|Alarm),/.test(said.findLast((line) => OLD_REPORT.test(line)) ?? '');
  if (isIdle && !isNamed()) {
    link.clearFault();
    link.submit('$I', { mayBeRejected: true });
    if (!(await link.within(0.4, isNamed))) link.realtime(REALTIME.reset);
    await link.within(SILENCE_LIMIT, isNamed);
  }
  return new MachineFault(
    `${link.transport.name} runs ${isNamed() ? `Grbl ${oldVersionIn(said)}` : 'a Grbl older than 1.1'}, and phstep ` +
      "needs Grbl 1.1 or later. Update it, or put phstep's firmware on the board with phstep flash.",
  );
}
