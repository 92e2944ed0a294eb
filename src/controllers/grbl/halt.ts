import { type GrblLink, POLL_PERIOD, REALTIME, SILENCE_LIMIT } from './link.js';
import type { Report } from './replies.js';

/** A parking move, or an emulated controller, can take far longer than the braking. */
const MOTION_LIMIT = 30;

/** Waits until two reports in a row show rest at one place. One alone may be garbled, or older than a command. */
export async function comeToRest(link: GrblLink, silenceLimit: number): Promise<boolean> {
  const deadline = link.transport.now() + MOTION_LIMIT;
  let previous: Report | undefined;
  while (link.transport.now() < deadline) {
    const { reports, answers } = link;
    if (!(await link.within(silenceLimit, () => link.reports + link.answers > reports + answers))) return false;
    if (link.reports === reports || !link.report) continue;
    const { resting, point } = link.report;
    if (resting && previous && JSON.stringify(point) === JSON.stringify(previous.point)) return true;
    previous = link.report;
  }
  return false;
}

/**
 * Resets the controller, which empties its buffers and turns tool and coolant off. In motion it loses the position.
 * Returns whether it has been seen at rest since.
 */
async function reset(link: GrblLink): Promise<boolean> {
  let heardBanner = false;
  const onBanner = (): void => {
    heardBanner = true;
  };
  link.on('banner', onBanner);
  link.isResetting = true;
  link.realtime(REALTIME.reset);
  await link.within(SILENCE_LIMIT, () => heardBanner);
  link.dropUnanswered();
  // A banner may have several lines. It is over once reports come.
  const isAtRest = await comeToRest(link, SILENCE_LIMIT);
  link.off('banner', onBanner);
  link.isResetting = false;
  return isAtRest;
}

/**
 * Holds, waits for rest and resets, so that the position is kept. A controller that says nothing may still hear, and
 * is reset once it has had the time to brake. Returns whether it has been seen at rest since.
 */
export async function halt(link: GrblLink, brakingTime: number): Promise<boolean> {
  link.realtime(REALTIME.hold);
  // A link that only lags, as Wi-Fi can, must not cost the position.
  const lag = link.transport.now() - link.heardAt < SILENCE_LIMIT / 2 ? SILENCE_LIMIT : 3 * POLL_PERIOD;
  // Homing ignores a hold, and after a limit alarm Grbl answers nothing until it is reset.
  if (brakingTime > 0) await comeToRest(link, brakingTime + lag);
  return reset(link);
}
