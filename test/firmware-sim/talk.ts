import { writeFileSync } from 'node:fs';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { sendPlainly } from '../../src/simulation/plain-sender.js';
import { reference } from '../support/machines.js';

/** Sends text, lets `seconds` pass, and returns the lines heard. */
export function say(board, text, seconds = 0.1) {
  const until = board.now + seconds;
  let heard = '';
  board.write(Buffer.from(text, 'latin1'));
  while (board.now < until) heard += Buffer.from(board.advance(until)).toString('latin1');
  return heard.split('\r\n').filter(Boolean);
}

/** A board that has said its banner. `pulses` gathers its steps. */
export function started(options = {}, machine = reference) {
  const board = grblBoardFor(machine, options);
  const pulses = [];
  board.onStep = (time, axis, position) => pulses.push({ time, axis, position });
  say(board, '');
  return { board, pulses };
}

/** Streams a job's own lines to the model, and logs its pulses in the file `steps`, as `streamToGrbl` does. */
export function streamToModel(machine, job, steps) {
  const { board, pulses } = started({}, machine);
  for (const _ of sendPlainly(board, job.trimEnd().split('\n')));
  writeFileSync(steps, pulses.map(({ time, axis, position }) => `${time},${'xyz'[axis]},${position}\n`).join(''));
}
