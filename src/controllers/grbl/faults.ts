import type { ControllerName } from '../../machine/controllers.js';
import { MachineFault } from '../transport.js';

type Table = Readonly<Record<number, string>>;

const CORRECT = 'Correct the line.';
const REHOME = 'Then home the machine, or unlock it and set the work zero again.';

/** The firmwares agree on these. */
const ERRORS: Table = {
  1: `a word does not start with a letter. ${CORRECT}`,
  2: `a number is missing or malformed. ${CORRECT}`,
  3: 'it knows no such $ command. Send $ for a list.',
  4: `the value must not be negative. ${CORRECT}`,
  5: 'homing is turned off. If the machine has switches, turn it on with $22=1.',
  6: 'a step pulse must last 3 µs or more. Give a longer one.',
  7: 'its stored settings were unreadable, and are back at their defaults. Set them again.',
  8: 'this command needs an idle machine. Wait, or unlock it.',
  9: 'it is locked by an alarm, or is jogging. Home or unlock it.',
  10: 'soft limits need homing. Set $22=1 first.',
  11: 'the line is too long. Shorten it.',
  12: 'the setting asks for more steps a second than it can give. Lower it.',
  13: 'the safety door is open. Close it.',
  14: 'the text is too long to store. Shorten it.',
  15: 'the jog would leave the travel. Jog less far.',
  16: `the jog command is malformed. ${CORRECT}`,
  17: 'laser mode needs a PWM output, which this build lacks.',
  20: 'it does not support a command in the line. Remove the command.',
  21: `two commands of one modal group share the line. ${CORRECT}`,
  22: 'no feed has been set. Add an F word.',
  23: `a command needs a whole number. ${CORRECT}`,
  24: 'two commands both need the axis words. Give each its own line.',
  25: `a word is repeated. ${CORRECT}`,
  26: 'the command needs an axis word. Add one.',
  27: `the line number is out of range. ${CORRECT}`,
  28: 'the command needs a P or L word. Add it.',
  29: 'it has no such work coordinate system. Use G54 to G59.',
  30: 'G53 needs G0 or G1. Add one.',
  31: 'axis words are given while G80 is in force. Add a motion command.',
  32: `the arc has no axis word in its plane. ${CORRECT}`,
  33: `the target cannot be reached by this arc or probe move. ${CORRECT}`,
  34: `no arc of that radius joins the two points. ${CORRECT}`,
  35: 'the arc has no centre word in its plane. Add I, J or K.',
  36: 'a word is left over that no command uses. Remove it.',
  37: `a tool length applies only to Z. ${CORRECT}`,
  38: `the tool number is too high. ${CORRECT}`,
};

/** grblHAL's codes. They also apply to `grbl`, whose own codes end at 38, since grblHAL can report itself as Grbl. */
const GRBLHAL_ERRORS: Table = {
  18: 'its reset input is active. Release the button, or check its wiring.',
  45: 'a limit switch is closed. Home the machine, or move off the switch by hand.',
  46: 'it must be homed first. Home it.',
  49: 'its self-test has failed. Switch it off and on.',
  50: 'the emergency stop is pressed. Release it, then unlock or home.',
  51: 'a motor driver reports a fault. Check it, then unlock or home.',
  79: 'an emergency stop, a limit or a motor fault blocks it. Release the stop or clear the cause, then unlock or home.',
};

const OWN_ERRORS: Partial<Record<ControllerName, Table>> = {
  grbl: GRBLHAL_ERRORS,
  grblhal: GRBLHAL_ERRORS,
  fluidnc: {
    40: 'a switch or button was closed at the start. Release it, and unlock.',
    152: 'its configuration file has errors. Send $SS to see them, and correct the file.',
  },
};

const ALARMS: Table = {
  1: `a limit switch was hit, and the position is lost. Free the switch. ${REHOME}`,
  2: 'a move would have left the travel (soft limit). The position is kept. Unlock, and check the work zero.',
  3: `it was reset in motion, and the position is lost. Find the cause. ${REHOME}`,
  4: 'the probe was already touching. Lift the tool or check the wiring, and unlock.',
  5: 'the probe touched nothing. Unlock, check its clip, and start closer to the plate.',
  6: 'homing was cut short by a reset. Home again.',
  7: 'the door opened during homing. Close it and home again.',
  8: 'a switch stayed closed after homing pulled off it. Check its wiring, or raise $27.',
  9: 'homing found no switch. Check the wiring, and the travel in $130 to $132.',
};

const ALARMS_KEEPING_POSITION = [2, 4, 5];
const HOMING_NEEDED = 'it has not been homed. Home it.';
const SPINDLE_FAILED = 'the spindle did not respond. Check its drive, and unlock.';

/** From 10 on, each firmware has its own numbers. */
const OWN_ALARMS: Partial<Record<ControllerName, Table>> = {
  grbl: { 10: 'homing found no switch for the second motor of an axis. Check its wiring.' },
  grblhal: {
    10: `the emergency stop is pressed. Release it. ${REHOME}`,
    11: HOMING_NEEDED,
    12: 'a limit switch is closed. Move off it, and unlock.',
    13: `the probe was touched outside a probe move. Check the tool. ${REHOME}`,
    14: SPINDLE_FAILED,
    17: `a motor driver reports a fault. Check it. ${REHOME}`,
  },
  fluidnc: {
    10: SPINDLE_FAILED,
    11: 'a switch or button was closed at the start. Release it, and unlock.',
    12: 'homing cannot tell which switch is closed. Move off the switches, and home again.',
    13: `it stopped hard, and the position is lost. Find the cause. ${REHOME}`,
    14: HOMING_NEEDED,
    16: 'an I/O expander has restarted. Switch the controller off and on.',
    18: `a limit switch was hit in a probe move. Free the switch. ${REHOME}`,
  },
};

const UNLISTED = "see the firmware's manual for this number.";

/** An `error:N`: the controller did not run that line, and is otherwise well. */
export class LineRejected extends MachineFault {
  constructor(line: string, code: number, dialect: ControllerName) {
    const text = ERRORS[code] ?? OWN_ERRORS[dialect]?.[code] ?? UNLISTED;
    super(`The controller rejected "${line}" with error:${code}: ${text}`);
  }
}

export class Alarm extends MachineFault {
  /** A failed probe move has ended by itself, and needs no reset. */
  readonly fromProbe: boolean;
  /** After a limit alarm Grbl answers nothing until it is reset. */
  readonly needsReset: boolean;

  constructor(code: number, dialect: ControllerName) {
    const text = ALARMS[code] ?? OWN_ALARMS[dialect]?.[code] ?? UNLISTED;
    super(`The controller raised ALARM:${code}: ${text}`, { positionLost: !ALARMS_KEEPING_POSITION.includes(code) });
    this.fromProbe = code === 4 || code === 5;
    this.needsReset = code === 1 || code === 2;
  }
}

/** A reset or a restart that the host did not ask for. */
export class Restart extends MachineFault {
  constructor() {
    super(`The controller was reset, and may have lost its position. Check its power and reset button. ${REHOME}`, {
      positionLost: true,
    });
  }
}

/** An alarm that shows only in the status, since its own line never came. */
export const unnamedAlarm = (): MachineFault =>
  new MachineFault(`The controller went into alarm, and may have lost its position. Find the cause. ${REHOME}`, {
    positionLost: true,
  });

export const silence = (port: string): MachineFault =>
  new MachineFault(
    `The controller on ${port} has gone silent. Check that the tool is off, then check the cable and the power.`,
    { positionLost: true },
  );

export const linkLost = (port: string, cause: string): MachineFault =>
  new MachineFault(
    `The link to ${port} is lost: ${cause}. The controller finishes the moves that it holds, ` +
      'and a spindle keeps turning: switch the tool off at the machine, then check the cable.',
  );

const CHECK_CABLE = 'Check the cable, and keep it away from the motor and spindle wires.';

/** A reply that was lost or garbled. The cable is the usual cause, and a restart looks the same. */
export class BadReply extends MachineFault {}

export const lostReply = (): MachineFault =>
  new BadReply(`A reply from the controller was lost, so a line may not have run. ${CHECK_CABLE}`);

export const garbledReply = (text: string): MachineFault =>
  new BadReply(`A reply from the controller was garbled: ${JSON.stringify(text.slice(0, 40))}. ${CHECK_CABLE}`);
