import type { Motion } from '../../runtime/setpoints.js';
import { MachineFault } from '../transport.js';
import { startOf } from './coordinates.js';
import type { GrblLine, LineEncoder } from './lines.js';
import type { GrblLink } from './link.js';
import type { Tracker } from './tracker.js';

/** Resolves when the motion of every line before it has ended. */
export const SYNCHRONISE = 'G4P0';

/** The first line would go to the plan's start in a move that nobody has planned. */
const STARTS_ELSEWHERE = 'The machine is not where the motion was planned from, so nothing was moved. Start it again.';

/** Streams motion as lines, and returns when the machine rests at its end with tool and coolant off. */
export async function streamMotion(
  motions: AsyncIterable<Motion> | Iterable<Motion>,
  encoder: LineEncoder,
  link: GrblLink,
  tracker: Tracker,
): Promise<void> {
  const answers = { onAccepted: () => tracker.accepted(), onRejected: () => tracker.rejected() };
  let last: GrblLine | undefined;
  let hasMoved = false;

  const send = async (lines: readonly GrblLine[]): Promise<void> => {
    for (const line of lines) {
      last = line;
      if (line.event) {
        // The event's line is sent by itself, so that no cut is queued behind a spindle command that gets rejected.
        if (line.event.kind !== 'dwell') await link.ask(SYNCHRONISE);
        if (line.event.kind !== 'pause') await link.ask(line.text);
        tracker.finished(line);
        continue;
      }
      if (!link.hasRoomFor(line.text)) await link.until(() => link.hasRoomFor(line.text));
      link.submit(line.text, answers);
      tracker.sent(line);
    }
  };

  for (const { text } of encoder.preamble()) await link.ask(text);
  for await (const motion of untilFault(motions, link)) {
    if (motion.kind === 'setpoints') {
      if (!hasMoved && !tracker.isAtEnd(startOf(motion))) throw new MachineFault(STARTS_ELSEWHERE);
      hasMoved = true;
      tracker.planned(motion);
    }
    await send(encoder.push(motion));
  }
  await send(encoder.flush());
  await link.ask(SYNCHRONISE);
  if (last) tracker.finished(last);
  for (const text of encoder.allOff()) await link.ask(text);
}

/** A fault must not have to wait for a source that is slow to give its next item. */
export async function* untilFault<T>(items: AsyncIterable<T> | Iterable<T>, link: GrblLink): AsyncGenerator<T> {
  if (!(Symbol.asyncIterator in items)) return yield* items;
  const iterator = items[Symbol.asyncIterator]();
  try {
    for (let next = await link.during(iterator.next()); !next.done; next = await link.during(iterator.next())) {
      yield next.value;
    }
  } finally {
    iterator.return?.().catch(() => {});
  }
}
