import { demand, ERROR, Rejection } from './codes.js';
import type { Core } from './core.js';
import { jog, runGcode } from './gcode.js';
import { blankPoints, type Routine } from './hardware.js';
import { mapAxes, positionOf, stepsOf } from './kinematics.js';
import { buildReport, modesReport, pointsReport } from './reports.js';
import { $, changeSetting, FACTORY_SETTINGS, listSettings } from './settings.js';

const HELP = '[HLP:$$ $# $G $I $N $x=val $Nx=line $J=line $SLP $C $X $H ~ ! ? ctrl-x]';

/** Carries out a line that starts with `$`, given without it. Returns the lines to send before the `ok`. */
export function* runSystemCommand(command: string, core: Core): Routine<string[]> {
  const { state, hardware } = core;
  if (command.startsWith('J')) {
    demand(state === 'Idle' || state === 'Jog', ERROR.notIdle);
    demand(command[1] === '=', ERROR.badStatement);
    yield* jog(command.slice(2), core);
    return [];
  }
  if (command === '') return [HELP];
  if (command === 'G') return [modesReport(core)];
  const { queries, blockedAnswer, unlisted = [] } = hardware.build;
  if (queries?.[command]) return [...queries[command]];
  if (core.isBlocked && (command === 'X' || command === 'H')) {
    demand(blockedAnswer === 'ok', ERROR.blocked);
    return [];
  }
  if (command === 'X') return unlock(core);
  if (command === 'C') return toggleCheckMode(core);
  if (command === '$' && state !== 'Run')
    return listSettings(core.settings).filter((line) => !unlisted.some((number) => line.startsWith(`$${number}=`)));

  demand(state === 'Idle' || state === 'Alarm', ERROR.notIdle);
  if (command === '#') return pointsReport(core);
  if (command === 'I') return buildReport(core);
  if (command === 'N') return hardware.eeprom.startupLines.map((line, index) => `$N${index}=${line}`);
  if (command === 'SLP') {
    core.state = 'Sleep';
    core.tool.stopsAtRest = true;
    return ['[MSG:Sleeping]'];
  }
  if (command === 'H') yield* home(core);
  else yield* store(command, core);
  return [];
}

/** Runs a routine, and gives `ok` or `error:N`. */
export function* answerTo(routine: Routine): Routine<string> {
  try {
    yield* routine;
    return 'ok';
  } catch (error) {
    if (error instanceof Rejection) return error.message;
    throw error;
  }
}

export function* runStartupLines(core: Core): Routine {
  for (const line of core.hardware.eeprom.startupLines) {
    if (line) core.hardware.say(`>${line}:${yield* answerTo(runGcode(line, core))}`);
  }
}

function unlock(core: Core): string[] {
  if (core.state !== 'Alarm') return [];
  demand(!core.hardware.doorOpen, ERROR.doorOpen);
  demand(!core.hardware.build.demandsHoming, ERROR.homingRequired);
  core.state = 'Idle';
  return ['[MSG:Caution: Unlocked]'];
}

function toggleCheckMode(core: Core): string[] {
  if (core.state === 'Check') {
    core.hardware.pressReset();
    return ['[MSG:Disabled]'];
  }
  demand(core.state === 'Idle', ERROR.notIdle);
  core.state = 'Check';
  return ['[MSG:Enabled]'];
}

/** The commands that write EEPROM. */
function* store(command: string, core: Core): Routine {
  const { eeprom } = core.hardware;
  const [, name, value] = /^([^=]*)=(.*)$/.exec(command) ?? [];
  demand(/^[\dINR]/.test(command), /^[$#CGHSX]/.test(command) ? ERROR.badStatement : ERROR.badNumber);
  demand(/^(\d+|I|N[01]|RST)$/.test(name), ERROR.badStatement);
  if (name === 'I') eeprom.buildNote = value;
  else if (name === 'RST') {
    demand(/^[$#*]$/.test(value), ERROR.badStatement);
    if (value !== '#') Object.assign(eeprom.settings, FACTORY_SETTINGS);
    if (value !== '$') Object.assign(eeprom.points, blankPoints());
    if (value === '*') eeprom.startupLines.fill('');
    core.hardware.say('[MSG:Restoring defaults]');
    return core.hardware.pressReset();
  } else if (name[0] === 'N') {
    demand(core.state === 'Idle', ERROR.notIdle);
    yield* runGcode(value, core);
    eeprom.startupLines[Number(name[1])] = value;
  } else {
    demand(/^[+-]?\.?\d/.test(value), ERROR.badNumber);
    demand(/^[+-]?\d*\.?\d*$/.test(value), ERROR.badStatement);
    changeSetting(eeprom.settings, Number(name), Number(value));
    if (Number(name) === $.reportInches) core.reporter.offsetChanged();
  }
  yield* core.writeEeprom();
}

/** Z first, then X and Y: each goes to its switch and pulls off. A stays. Meanwhile `?` gets no answer. */
function* home(core: Core): Routine {
  const { settings, hardware } = core;
  const { steps, counted } = hardware.motors;
  demand(settings[$.homing], ERROR.homingOff);
  demand(!hardware.doorOpen, ERROR.doorOpen);
  const homesLow = (axis: number): boolean => ((settings[$.homingDirections] >> axis) & 1) === 1;
  const pullOff = (axis: number): number => settings[$.homingPullOff] * (homesLow(axis) ? 1 : -1);
  core.state = 'Home';
  for (const axes of [[2], [0, 1]]) {
    for (const share of [0, 1]) {
      const at = positionOf(steps, settings, hardware.build);
      const way = (axis: number): number => hardware.switches[axis] + share * pullOff(axis) - at[axis];
      const target = mapAxes((axis) => core.position[axis] + (axes.includes(axis) ? way(axis) : 0));
      yield* core.plan(target, { feed: settings[$.homingSeekRate] / 60, fixedFeed: true, tool: 5, power: 0 });
      yield* core.drain();
    }
  }
  const atSwitch = (axis: number): number =>
    homesLow(axis) && !hardware.build.zeroAtSwitch ? -settings[$.travel + axis] : 0;
  const homed = stepsOf(
    mapAxes((axis) => atSwitch(axis) + pullOff(axis)),
    settings,
    hardware.build,
  );
  for (const motor of [0, 1, 2]) counted[motor] = homed[motor];
  core.dropMotion();
  core.state = 'Idle';
  yield* runStartupLines(core);
}
