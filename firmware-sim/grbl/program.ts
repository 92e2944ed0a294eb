import { COST } from './builds.js';
import { demand, ERROR, Rejection } from './codes.js';
import type { Core } from './core.js';
import { runGcode } from './gcode.js';
import type { Routine } from './hardware.js';
import { REALTIME } from './realtime.js';
import { answerTo, runStartupLines, runSystemCommand } from './system.js';
import { tidy } from './words.js';

export const LONGEST_LINE = 79;

/** CR and LF each end a line, so CR LF earns two replies. */
export const endsLine = (byte: number): boolean => byte === 0x0a || byte === 0x0d;

/** The firmware's main program, from a reset on. `alarm` is one that the reset has raised. */
export function* program(core: Core, alarm?: number): Routine {
  const { hardware } = core;
  const { received } = hardware;
  if (alarm) yield* core.alarm(alarm);
  if (!core.isBlocked) yield* startUp(core);

  for (let line = ''; ; ) {
    const end = received.findIndex(endsLine);
    line += String.fromCharCode(...received.splice(0, end < 0 ? received.length : end));
    if (end < 0) core.start();
    else received.shift();
    yield* core.serve();
    if (end >= 0) {
      hardware.say(yield* answerTo(runLine(line, core)));
      line = '';
    } else if (received.length === 0) yield 'interrupt';
  }
}

function* startUp(core: Core): Routine {
  const { hardware } = core;
  hardware.received.length = 0;
  core.requests.clear();
  hardware.say('');
  hardware.say(hardware.build.banner);
  if (core.state === 'Alarm') hardware.say("[MSG:'$H'|'$X' to unlock]");
  else if (hardware.doorOpen) core.requests.add(REALTIME.door);
  else yield* runStartupLines(core);
}

function* runLine(received: string, core: Core): Routine {
  const line = tidy(received);
  yield COST.line + (received.length + 1) * COST.byte + line.length * COST.character;
  demand(line.length <= LONGEST_LINE, ERROR.lineTooLong);
  if (line.startsWith('$')) {
    for (const reply of yield* runSystemCommand(line.slice(1), core)) core.hardware.say(reply);
  } else if (line) {
    demand(core.state !== 'Alarm' && core.state !== 'Jog', ERROR.locked);
    const injected = core.hardware.takeInjectedError();
    if (injected) throw new Rejection(injected);
    yield* runGcode(line, core);
  }
}
