import { COST } from './builds.js';
import type { Firmware } from './firmware.js';
import { $ } from './settings.js';

export const REALTIME = {
  reset: 0x18,
  hold: 0x21,
  status: 0x3f,
  resume: 0x7e,
  door: 0x84,
  cancelJog: 0x85,
  stopSpindle: 0x9e,
  toggleFlood: 0xa0,
} as const;

const FEED_OVERRIDES = 0x90;
const RAPID_OVERRIDES = 0x95;
const POWER_OVERRIDES = 0x99;
/** The five bytes of a feed or power override: back to 100%, then these changes. */
const OVERRIDE_CHANGES = [0, 10, -10, 1, -1];
const RAPID_PERCENTS = [100, 50, 25];
const SPIN_UP_AFTER_DOOR = 4;
const COOLANT_AFTER_DOOR = 1;

export const isRealtime = (byte: number): boolean =>
  byte > 0x7f || byte === REALTIME.status || byte === REALTIME.hold || byte === REALTIME.resume;

/** Obeys a real-time command, and returns the seconds of computing that this takes. */
export function actOn(request: number, firmware: Firmware): number {
  const { state, tool } = firmware;
  switch (request) {
    case REALTIME.status:
      firmware.hardware.say(firmware.reporter.next());
      return COST.statusReport;
    case REALTIME.hold:
      hold(firmware);
      break;
    case REALTIME.cancelJog:
      if (state === 'Jog') hold(firmware);
      break;
    case REALTIME.door:
      openDoor(firmware);
      break;
    case REALTIME.resume:
      resume(firmware);
      break;
    case REALTIME.stopSpindle:
      if (state === 'Hold') tool.stopsAtRest = !tool.stopsAtRest;
      break;
    case REALTIME.toggleFlood:
      firmware.modes = { ...firmware.modes, flood: !firmware.modes.flood };
      break;
    default:
      override(request, firmware);
  }
  return 0;
}

function hold(firmware: Firmware): void {
  if (firmware.state === 'Jog') firmware.cancelling = true;
  else if (firmware.state === 'Idle' || firmware.state === 'Run') {
    firmware.state = 'Hold';
    firmware.tool.stopsAtRest = firmware.settings[$.laserMode] === 1;
  } else return;
  firmware.slicer.braking = true;
}

function openDoor(firmware: Firmware): void {
  if (firmware.state === 'Alarm' || firmware.state === 'Check' || firmware.state === 'Sleep') return;
  firmware.hardware.say('[MSG:Check Door]');
  hold(firmware);
  firmware.state = 'Door';
  firmware.tool.stopsAtRest = true;
  firmware.restoredAt = undefined;
}

/** A resume that comes before the machine has stopped is lost. */
function resume(firmware: Firmware): void {
  const { hardware, modes, state, tool } = firmware;
  if (firmware.moving) return;
  if (state === 'Hold') {
    if (tool.suspended && modes.tool !== 5) hardware.say('[MSG:Restoring spindle]');
    firmware.resume();
  } else if (state === 'Door' && !hardware.doorOpen && firmware.restoredAt === undefined) {
    const spins = modes.tool !== 5 && !firmware.settings[$.laserMode];
    tool.stopsAtRest = !spins;
    firmware.restoredAt =
      hardware.now + (spins ? SPIN_UP_AFTER_DOOR : 0) + (modes.flood || modes.mist ? COOLANT_AFTER_DOOR : 0);
  }
}

function override(request: number, { planner, tool, reporter }: Firmware): void {
  const changed = (percent: number, first: number): number => {
    const change = OVERRIDE_CHANGES[request - first];
    if (change === undefined) return percent;
    return change === 0 ? 100 : Math.min(200, Math.max(10, percent + change));
  };
  const { overrides } = planner;
  overrides.feed = changed(overrides.feed, FEED_OVERRIDES);
  overrides.rapid = RAPID_PERCENTS[request - RAPID_OVERRIDES] ?? overrides.rapid;
  tool.override = changed(tool.override, POWER_OVERRIDES);
  planner.replan();
  reporter.overridesChanged();
}
