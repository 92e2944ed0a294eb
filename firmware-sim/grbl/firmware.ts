import type { Vec4 } from '../../src/math/vector4.js';
import type { Hardware } from './hardware.js';
import type { ModalState } from './interpreter.js';
import type { GrblPlanner } from './planner.js';
import type { SettingValues } from './settings.js';
import type { Slicer } from './slicer.js';
import type { SpindleOutput } from './tool.js';

export type GrblState = 'Idle' | 'Run' | 'Jog' | 'Home' | 'Hold' | 'Door' | 'Alarm' | 'Check' | 'Sleep';

/** The firmware's state from one reset to the next, as its reports and its real-time commands see it. */
export interface Firmware {
  readonly hardware: Hardware;
  readonly settings: SettingValues;
  readonly planner: GrblPlanner;
  readonly slicer: Slicer;
  readonly tool: SpindleOutput;
  readonly reporter: { next(): string; overridesChanged(): void };
  /** Machine coordinates in mm, as the firmware counts them. */
  readonly position: Vec4;
  readonly moving: boolean;
  /** `wantsTouch` is set while a probing move runs. */
  readonly probe: { wantsTouch?: boolean; position: Vec4; touched: boolean };
  state: GrblState;
  modes: ModalState;
  /** Set while a jog or a probing move is being cut short. What is left of it is dropped. */
  cancelling: boolean;
  /** When the tool will be up to speed again, once the door is shut and the job resumed. */
  restoredAt: number | undefined;
  /** Ends a hold. */
  resume(): void;
}
