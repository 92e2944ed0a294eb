import type { Machine } from '../../src/machine/machine.js';
import type { Vec3 } from '../../src/math/vector.js';
import type { Board } from '../board.js';
import { type ProbeTargets, touchesAt } from '../probe-targets.js';
import { SerialLine } from '../serial-line.js';
import { BUILDS, buildFor, COST, type FirmwareBuild } from './builds.js';
import { ALARM, ERROR } from './codes.js';
import { Core } from './core.js';
import type { GrblState } from './firmware.js';
import { blankPoints, type Eeprom, type Hardware, type Routine } from './hardware.js';
import { positionOf } from './kinematics.js';
import { Motors } from './motors.js';
import { endsLine, program } from './program.js';
import { isRealtime, REALTIME } from './realtime.js';
import { $, ALWAYS_ON, FACTORY_SETTINGS, type SettingValues, settingsOf } from './settings.js';

export interface GrblOptions extends ProbeTargets {
  /** Settings that differ from Grbl's factory ones. */
  readonly settings?: SettingValues;
  /** What differs from Grbl 1.1h on an Uno. */
  readonly build?: Partial<FirmwareBuild>;
  /** Whether it is built to understand M7, as stock Grbl is not. */
  readonly mist?: boolean;
  readonly baud?: number;
  /** Where the homing switches are, in mm from the place of power-on. */
  readonly switches?: Vec3;
}

const NOTHING = new Uint8Array();
const FASTEST_STEP_RATE = 30_000;
/** The main program reads characters as they come, so a line may be longer than the receive buffer. */
const READ_BATCH = 32;
/** Seconds without a byte after which a Mega's boot loader starts the firmware: at first, and once one has come. */
const BOOT_LOADER = { first: 0.84, later: 9 };

/** A model of the controller that a profile names, set up as the profile says. */
export function grblBoardFor(machine: Machine, options: GrblOptions = {}): GrblBoard {
  return new GrblBoard({
    baud: machine.link.baud,
    ...options,
    build: { ...buildFor(machine), ...options.build },
    settings: { ...settingsOf(machine), ...options.settings },
  });
}

/** Grbl 1.1 behind its serial port: the clock, the interrupts, and the buttons and switches of its machine. */
export class GrblBoard implements Board, Hardware {
  now = 0;
  onStep?: Board['onStep'];
  /** Called when a move finds the planner run dry, although no line asked for a stop. */
  onUnderrun?: (time: number) => void;
  readonly build: FirmwareBuild;
  readonly eeprom: Eeprom;
  readonly motors: Motors;
  readonly received: number[] = [];
  readonly switches: Vec3;
  plate: number;
  readonly warp?: number;
  readonly boxes: ProbeTargets['boxes'];
  readonly cutter: ProbeTargets['cutter'];
  doorOpen = false;
  /** Bytes that met a full receive buffer, or an EEPROM write. */
  lostBytes = 0;

  readonly #incoming: SerialLine;
  readonly #outgoing: SerialLine;
  #core: Core;
  #program: Routine;
  /** When the main program goes on, unless it waits for an interrupt. */
  #resumeAt = 0;
  #waiting = false;
  #interrupted = false;
  #deafUntil = 0;
  #bootLoaderUntil = 0;
  #injectedError?: number;

  constructor({ settings, build, mist, baud = 115_200, switches = [10, 10, 10], ...targets }: GrblOptions = {}) {
    const built = { ...BUILDS.grbl, ...build };
    this.build = mist && !built.options.includes('M') ? { ...built, options: `${built.options}M` } : built;
    this.eeprom = {
      settings: { ...FACTORY_SETTINGS, ...settings },
      points: blankPoints(),
      startupLines: ['', ''],
      buildNote: '',
    };
    this.plate = targets.plate ?? -Infinity;
    this.warp = targets.warp;
    this.boxes = targets.boxes;
    this.cutter = targets.cutter;
    this.switches = switches;
    this.#incoming = new SerialLine(baud);
    this.#outgoing = new SerialLine(baud);
    this.motors = new Motors(
      this.build.hasRotary ? 4 : 3,
      {
        onSlice: (slice) => {
          this.#core.tool.follow(slice);
          this.wake();
        },
        onStep: (time, axis) => {
          this.onStep?.(time, axis, this.motors.steps[axis]);
          if (this.#core.probe.wantsTouch !== undefined) this.#core.watchProbe();
        },
        onRest: () => this.#rest(),
      },
      1 / (FASTEST_STEP_RATE * this.build.speed),
    );
    this.#core = new Core(this, this.#stateAtPowerOn);
    this.#program = program(this.#core);
    this.#boot();
  }

  get steps(): Board['steps'] {
    return this.motors.steps;
  }

  get toolOutput(): number {
    return this.#core.tool.output;
  }

  get state(): GrblState {
    return this.#core.state;
  }

  /** How full the planner is, from 0 to 1. */
  get bufferFill(): number {
    return this.#core.planner.blocks.length / this.build.plannerBlocks;
  }

  get probeTouches(): boolean {
    const [x, y, z] = positionOf(this.motors.steps, this.eeprom.settings, this.build);
    return touchesAt(this, [x, y, z]);
  }

  get #stateAtPowerOn(): GrblState {
    return this.eeprom.settings[$.homing] ? 'Alarm' : 'Idle';
  }

  write(bytes: Uint8Array): void {
    this.#incoming.send(this.now, Uint8Array.from(bytes));
  }

  advance(until: number): Uint8Array {
    for (;;) {
      const replyAt = this.#outgoing.nextMessageAt;
      const next = Math.min(replyAt, this.#incoming.nextByteAt, this.motors.sliceEnd, this.#resumeAt);
      if (next === Infinity && until === Infinity) return NOTHING;
      this.now = Math.max(this.now, Math.min(next, until));
      this.motors.runTo(this.now);
      if (next > this.now) return NOTHING;
      if (replyAt <= this.now) return this.#outgoing.takeMessage();
      if (this.#incoming.nextByteAt <= this.now) this.#receive(this.#incoming.takeByte());
      else if (this.#resumeAt <= this.now) this.#compute();
    }
  }

  /** Answers the next line of G-code with an error, and does not run it. */
  rejectNextLine(code: number = ERROR.unsupported): void {
    this.#injectedError = code;
  }

  /** A limit switch closes, with hard limits on. */
  tripLimit(): void {
    if (this.state !== 'Alarm') this.#restart('Alarm', ALARM.hardLimit);
  }

  openDoor(): void {
    this.doorOpen = true;
    this.#request(REALTIME.door);
  }

  closeDoor(): void {
    this.doorOpen = false;
  }

  pressHold(): void {
    this.#request(REALTIME.hold);
  }

  pressResume(): void {
    this.#request(REALTIME.resume);
  }

  /** The reset button, or Ctrl-X. In motion it raises an alarm, since the position is lost. */
  pressReset(): void {
    const { state, moving } = this.#core;
    if (state === 'Home') this.#restart('Alarm', ALARM.resetInHoming);
    else if (moving) this.#restart('Alarm', ALARM.resetInMotion);
    else this.#restart(state === 'Alarm' || state === 'Sleep' ? 'Alarm' : 'Idle');
  }

  /** A dip in the supply, or a pulse on DTR. The firmware starts again, and believes itself at zero. */
  powerCycle(): void {
    this.motors.counted.fill(0);
    this.#restart(this.#stateAtPowerOn);
    this.#boot();
  }

  say(line: string): void {
    const text = this.build.reword ? this.build.reword(line) : line;
    if (text !== undefined) this.#outgoing.send(this.now, Buffer.from(`${text}\r\n`, 'latin1'));
  }

  wake(): void {
    if (this.#waiting) this.#resumeAt = this.now;
    else this.#interrupted = true;
    this.#waiting = false;
  }

  takeInjectedError(): number | undefined {
    const code = this.#injectedError;
    this.#injectedError = undefined;
    return code;
  }

  #restart(state: GrblState, alarm?: number): void {
    this.motors.halt();
    this.#core = new Core(this, state);
    this.#program = program(this.#core, alarm);
    this.#resumeAt = this.now;
    this.#waiting = false;
  }

  #boot(): void {
    for (const line of this.build.bootText ?? []) this.say(line);
    if (this.build.hasMegaBootLoader) this.#resumeAt = this.#bootLoaderUntil = this.now + BOOT_LOADER.first;
  }

  #request(command: number): void {
    this.#core.requests.add(command);
    this.wake();
  }

  #receive(byte: number): void {
    if (this.now < this.#bootLoaderUntil) this.#resumeAt = this.#bootLoaderUntil = this.now + BOOT_LOADER.later;
    else if (this.now < this.#deafUntil) this.lostBytes++;
    else if (byte === REALTIME.reset) this.pressReset();
    else if (isRealtime(byte)) this.#request(byte);
    else if (this.received.length === this.build.receiveBytes) this.lostBytes++;
    else if (this.received.push(byte) === READ_BATCH || endsLine(byte)) this.wake();
  }

  /** Unless `$1` keeps the motors on, the firmware does nothing for that many milliseconds after each stop. */
  #rest(): void {
    const delay = this.eeprom.settings[$.idleDelay];
    this.#core.tool.rest();
    this.wake();
    if (delay !== ALWAYS_ON) this.#resumeAt = Math.max(this.#resumeAt, this.now + delay / 1000);
  }

  /** Runs the main program to its next wait. Step interrupts take their share of the processor. */
  #compute(): void {
    const running = this.#program;
    const wait = running.next().value ?? 'interrupt';
    if (running !== this.#program) return;
    if (typeof wait === 'number') {
      this.#resumeAt = this.now + wait / (this.build.speed - COST.stepInterrupt / this.motors.tickTime);
    } else if (wait === 'interrupt') {
      this.#waiting = !this.#interrupted;
      this.#resumeAt = this.#waiting ? Infinity : this.now;
      this.#interrupted = false;
    } else {
      this.#resumeAt = wait.until;
      if (wait.deaf) this.#deafUntil = wait.until;
    }
  }
}
