import type { GrblBoard } from '../../firmware-sim/grbl/board.js';
import { MachineFault } from '../controllers/transport.js';

/**
 * Streams lines as an ordinary sender does, by counting characters, until the machine rests. It resumes at once after
 * a pause. It yields after each `ok`, so that the caller can show progress or give up.
 */
export function* sendPlainly(board: GrblBoard, lines: Iterable<string>): Generator<void> {
  const unanswered: string[] = [];
  let room = board.build.receiveBytes - 1;

  const awaitOk = (): void => {
    for (;;) {
      const reply = Buffer.from(board.advance(Infinity)).toString('latin1').trim();
      if (reply === 'ok') break;
      if (reply === '' && board.state === 'Hold') board.pressResume();
      else if (!reply.startsWith('[MSG')) {
        throw new MachineFault(`The modelled Grbl gave ${reply || 'no answer'} to "${unanswered[0]}".`);
      }
    }
    room += (unanswered.shift() ?? '').length + 1;
  };
  const send = function* (line: string): Generator<void> {
    while (unanswered.length > 0 && line.length >= room) yield awaitOk();
    board.write(Buffer.from(`${line}\n`, 'latin1'));
    unanswered.push(line);
    room -= line.length + 1;
  };

  while (board.advance(Infinity).length > 0);
  for (const line of lines) yield* send(line);
  yield* send('G4P0');
  while (unanswered.length > 0) yield awaitOk();
}
