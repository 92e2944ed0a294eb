import { ROTARY_AXIS } from '../../src/machine/machine.js';
import { ORIGIN, type Vec4 } from '../../src/math/vector4.js';
import { COST } from './builds.js';
import { ALARM } from './codes.js';
import type { Firmware, GrblState } from './firmware.js';
import type { Hardware, Routine } from './hardware.js';
import { type ModalState, RESET_MODES } from './interpreter.js';
import { mapAxes, positionOf } from './kinematics.js';
import { GrblPlanner, type Manner } from './planner.js';
import { actOn } from './realtime.js';
import { StatusReporter } from './reports.js';
import { $, type SettingValues } from './settings.js';
import { Slicer } from './slicer.js';
import { SpindleOutput } from './tool.js';

const ALARM_DELAY = 0.5;

/** Holds the firmware's state, and has the routines that keep the motors fed. */
export class Core implements Firmware {
  readonly settings: SettingValues;
  readonly planner: GrblPlanner;
  readonly tool: SpindleOutput;
  readonly reporter: StatusReporter = new StatusReporter(this);
  /** Real-time commands that wait their turn. Each is a flag, so two alike in quick succession count as one. */
  readonly requests = new Set<number>();
  slicer: Slicer;
  modes: ModalState;
  cancelling = false;
  /** Set from a limit alarm until the next reset. */
  isBlocked = false;
  restoredAt: number | undefined;
  probe: Firmware['probe'] = { position: ORIGIN, touched: false };
  /** Whether the host has asked for the stop at the end of the latest block. */
  #stopIsMeant = true;

  constructor(
    readonly hardware: Hardware,
    public state: GrblState,
  ) {
    this.settings = hardware.eeprom.settings;
    this.planner = new GrblPlanner(this.settings, hardware.build);
    this.slicer = new Slicer(this.planner);
    this.tool = new SpindleOutput(this.settings);
    this.modes = RESET_MODES;
    this.dropMotion();
  }

  get position(): Vec4 {
    return positionOf(this.hardware.motors.counted, this.settings, this.hardware.build);
  }

  get moving(): boolean {
    return this.hardware.motors.running || this.slicer.speed > 0;
  }

  get #suspended(): boolean {
    return this.state === 'Hold' || this.state === 'Door' || this.state === 'Sleep' || this.cancelling;
  }

  /** Forgets what is planned, and takes up the position that the motors have reached. */
  dropMotion(): void {
    this.planner.blocks.length = 0;
    this.planner.position = mapAxes((motor) => this.hardware.motors.counted[motor] ?? 0);
    this.slicer = new Slicer(this.planner);
    this.modes = { ...this.modes, position: this.position };
    this.cancelling = false;
    this.#stopIsMeant = true;
  }

  /** Lets an idle machine begin on what is planned. */
  start(state: GrblState = 'Run'): void {
    if (this.state === 'Idle' && this.planner.blocks.length > 0) this.state = state;
  }

  /** Obeys real-time commands and feeds the motors. It does not return during a hold, so no line is read then. */
  *serve(): Routine {
    for (;;) {
      if (this.state !== 'Home') {
        for (const request of this.requests) {
          this.requests.delete(request);
          const work = actOn(request, this);
          if (work) yield work;
        }
      }
      const { motors } = this.hardware;
      while (motors.hasRoom && this.slicer.hasWork && this.state !== 'Idle' && this.state !== 'Alarm') {
        yield COST.slice + (this.slicer.startsBlock ? COST.ramps : 0);
        motors.add(this.slicer.cut());
      }
      motors.start(this.hardware.now);
      if (!this.moving) this.#settle();
      if (!this.#suspended) return;
      yield this.restoredAt === undefined ? 'interrupt' : { until: this.hardware.now + 0.01 };
    }
  }

  /** Waits until all that is planned has run. */
  *drain(): Routine {
    this.#stopIsMeant = true;
    for (;;) {
      this.start();
      yield* this.serve();
      if (this.planner.blocks.length === 0 && !this.moving) return;
      yield 'interrupt';
    }
  }

  /** Plans a straight move once there is room for it. Returns false if it is too short for a step. */
  *plan(target: Vec4, manner: Manner): Routine<boolean> {
    const { blocks } = this.planner;
    yield* this.serve();
    while (blocks.length >= this.hardware.build.plannerBlocks) {
      if (this.state === 'Idle') this.start();
      else yield 'interrupt';
      yield* this.serve();
    }
    const ranDry = blocks.length === 0 && !this.#stopIsMeant;
    const planned = this.planner.add(target, manner);
    if (planned === 0) return false;
    if (ranDry) this.hardware.onUnderrun?.(this.hardware.now);
    this.#stopIsMeant = manner.fixedFeed === true;
    const turns = blocks[blocks.length - 1].cornerSpeed < Infinity;
    yield COST.block + (turns ? COST.corner : 0) + planned * COST.replan;
    return true;
  }

  /** After a limit alarm Grbl hears nothing but a reset. Other builds go on answering. */
  *alarm(code: number): Routine {
    this.state = 'Alarm';
    this.hardware.say(`ALARM:${code}`);
    yield { until: this.hardware.now + ALARM_DELAY };
    if (code !== ALARM.hardLimit && code !== ALARM.softLimit) return;
    this.hardware.say('[MSG:Reset to continue]');
    this.isBlocked = true;
    if (!this.hardware.build.blockedAnswer) yield { until: Infinity };
    this.hardware.received.length = 0;
  }

  /** The lowest and highest machine coordinate that soft limits allow. */
  travelOf(axis: number): readonly [number, number] {
    const { zeroAtSwitch, keepsClearOfSwitches } = this.hardware.build;
    const length = this.settings[$.travel + axis];
    if (axis === ROTARY_AXIS && !length) return [-Infinity, Infinity];
    if (zeroAtSwitch && (this.settings[$.homingDirections] >> axis) & 1) return [0, length];
    const clearance = keepsClearOfSwitches && this.settings[$.hardLimits] ? this.settings[$.homingPullOff] : 0;
    return [clearance - length, -clearance];
  }

  *writeEeprom(): Routine {
    yield { until: this.hardware.now + COST.eepromWrite, deaf: true };
  }

  /** To be called at each step. */
  watchProbe(): void {
    if (this.probe.wantsTouch !== this.hardware.probeTouches) return;
    this.probe = { position: this.position, touched: true };
    this.cancelling = this.slicer.braking = true;
  }

  /** Finishes whatever waited for the machine to stand still. */
  #settle(): void {
    if (this.cancelling) this.dropMotion();
    this.tool.suspended = this.tool.stopsAtRest;
    if (this.hardware.now >= (this.restoredAt ?? Infinity)) this.resume();
    if ((this.state === 'Run' || this.state === 'Jog') && this.planner.blocks.length === 0) this.state = 'Idle';
  }

  resume(): void {
    this.restoredAt = undefined;
    this.tool.suspended = this.tool.stopsAtRest = this.slicer.braking = false;
    this.state = 'Idle';
    this.start();
    this.hardware.wake();
  }
}
