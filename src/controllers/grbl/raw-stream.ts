import type { Motion } from '../../runtime/setpoints.js';
import type { ProgramLine } from '../controller.js';
import { type GrblLink, patienceFor } from './link.js';
import { SYNCHRONISE, untilFault } from './stream.js';
import type { Tracker } from './tracker.js';

/** In mm: how far a controller's own chords for an arc, and its sums of relative moves, may lie from the job's path. */
export const RAW_SLACK = 0.02;

/** The modes in which phstep reads a job's first line. */
const START_MODES = 'G17G21G90G94';
/** These write EEPROM, and bytes that arrive meanwhile are lost. */
const WRITES_EEPROM = /G0*(10|28\.1|30\.1)(?![\d.])/;

/**
 * Streams a job's own lines, and returns when the machine rests with tool and coolant off. The plan's motion is not
 * sent: it gives each line its planned time, so that progress and a recording mean the same as in any other run.
 */
export async function streamRaw(
  motions: AsyncIterable<Motion> | Iterable<Motion>,
  program: Iterable<ProgramLine>,
  link: GrblLink,
  tracker: Tracker,
  period: number,
): Promise<void> {
  const lines = program[Symbol.iterator]();
  let next = lines.next();
  /** The latest setpoint's time, and that of the end of the latest move that was sent. */
  let [plannedTime, sentTime] = [0, 0];

  const send = async ({ text, path }: ProgramLine): Promise<void> => {
    const words = text.toUpperCase().replaceAll(' ', '');
    const goesAlone = WRITES_EEPROM.test(words);
    if (goesAlone) await link.ask(SYNCHRONISE);
    await link.until(() => link.hasRoomFor(words));
    link.submit(words, {
      patience: patienceFor(words),
      onAccepted: () => tracker.accepted(path.length),
      onRejected: () => tracker.rejected(),
    });
    for (const [i, [x, y, z, a = tracker.end[3]]] of path.entries()) {
      tracker.sent({ end: [x, y, z, a], time: sentTime + ((plannedTime - sentTime) * (i + 1)) / path.length });
    }
    if (path.length > 0) sentTime = plannedTime;
    if (goesAlone) await link.until(() => link.allAnswered);
  };

  await link.ask(START_MODES);
  for await (const motion of untilFault(motions, link)) {
    if (motion.kind !== 'setpoints') continue;
    tracker.planned(motion);
    for (let i = 0; i < motion.count; i++) {
      for (; !next.done && next.value.line < motion.line[i]; next = lines.next()) await send(next.value);
      plannedTime = (motion.firstTick + i) * period;
    }
  }
  for (; !next.done; next = lines.next()) await send(next.value);
  await link.ask(SYNCHRONISE);
  tracker.finished({ end: tracker.end, time: plannedTime, line: 0 });
  await link.ask(`${START_MODES}M5M9`);
}
