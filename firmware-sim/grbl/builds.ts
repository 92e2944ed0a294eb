import type { Machine } from '../../src/machine/machine.js';

/** What tells one Grbl-speaking controller from another. */
export interface FirmwareBuild {
  readonly banner: string;
  /** The text after `VER:` in the answer to `$I`. */
  readonly version: string;
  /** The letters after `OPT:`. With `M`, M7 is understood. */
  readonly options: string;
  /** Further lines of the answer to `$I`. */
  readonly about: readonly string[];
  readonly receiveBytes: number;
  readonly plannerBlocks: number;
  /** How many times faster than an Uno it computes. */
  readonly speed: number;
  /** Whether it has a fourth axis, A. */
  readonly hasRotary?: boolean;
  /** Whether its first two motors move by x + y and x − y. */
  readonly isCoreXy?: boolean;
  /** Whether a line is turned into the motors' coordinates, and its feed scaled to match, before the planner gets it. */
  readonly hasKinematicsLayer?: boolean;
  /** Whether A is reported in degrees even with `$13` on. */
  readonly reportsDegrees?: boolean;
  /** Lines that it prints at power-on, before the banner. */
  readonly bootText?: readonly string[];
  /** Whether a Mega's boot loader comes first, which stays up while bytes arrive. */
  readonly hasMegaBootLoader?: boolean;
  /** Seconds by which it holds back the `ok` to a line that starts or stops a spindle. */
  readonly spindleDelay?: number;
  /** Whether homing puts zero at each switch, so that an axis that homes downwards has positive travel. */
  readonly zeroAtSwitch?: boolean;
  /** Whether hard limits narrow the travel by the pull-off. */
  readonly keepsClearOfSwitches?: boolean;
  /** What `$X` gets while it waits for a reset after a limit alarm. Without this it answers nothing then. */
  readonly blockedAnswer?: 'ok' | 'error:79';
  /** Whether `$X` is refused until it has been homed. */
  readonly demandsHoming?: boolean;
  /** The bit of `$10` without which a probing move does not report its touch. */
  readonly probeReportBit?: number;
  /** Whether its status gives the last `S` even when the tool is off. */
  readonly reportsIdleSpeed?: boolean;
  /** Settings that `$$` leaves out. */
  readonly unlisted?: readonly number[];
  /** Answers to `$` commands that Grbl lacks, by the command in capitals and without slashes. */
  readonly queries?: Readonly<Record<string, readonly string[]>>;
  /** Changes or drops each line that it sends, for a firmware that words things in its own way. */
  readonly reword?: (line: string) => string | undefined;
}

const ESP32_BOOT_TEXT = ['ets Jul 29 2019 12:21:46', '', 'rst:0x1 (POWERON_RESET),boot:0x13 (SPI_FAST_FLASH_BOOT)'];

/** The others are Grbl with their names, sizes and these few habits, on a processor that is never the limit. */
export const BUILDS = {
  grbl: {
    banner: "Grbl 1.1h ['$' for help]",
    version: '1.1h.20190830',
    options: 'V',
    about: [],
    receiveBytes: 128,
    plannerBlocks: 15,
    speed: 1,
  },
  grbl_esp32: {
    banner: "Grbl 1.3a ['$' for help]",
    version: '1.3a.20211103',
    options: 'PHBSW',
    about: ['[MSG:Using machine:Model]'],
    receiveBytes: 128,
    plannerBlocks: 16,
    speed: 20,
    bootText: ESP32_BOOT_TEXT,
    zeroAtSwitch: true,
  },
  grblhal: {
    banner: "GrblHAL 1.1f ['$' or '$HELP' for help]",
    version: '1.1f.20240402',
    options: 'VNM',
    about: ['[FIRMWARE:grblHAL]'],
    receiveBytes: 1024,
    plannerBlocks: 100,
    speed: 20,
    keepsClearOfSwitches: true,
    blockedAnswer: 'error:79',
    probeReportBit: 7,
    hasKinematicsLayer: true,
    reportsDegrees: true,
  },
  fluidnc: {
    banner: "Grbl 3.7 [FluidNC v3.7.17 (wifi) '$' for help]",
    version: '3.7 FluidNC v3.7.17',
    options: 'MPH',
    about: [],
    receiveBytes: 256,
    plannerBlocks: 16,
    speed: 20,
    bootText: ESP32_BOOT_TEXT,
    blockedAnswer: 'ok',
    reportsIdleSpeed: true,
    hasKinematicsLayer: true,
    reportsDegrees: true,
  },
} as const satisfies Record<string, FirmwareBuild>;

/** Grbl itself has three axes, so with a fourth the model is Grbl-Mega-5X, on a processor like the Uno's. */
const MEGA_5X = { banner: "Grbl 1.1q ['$' for help]", version: '1.1q.20210103', receiveBytes: 255, plannerBlocks: 35 };

/** The build that a machine needs. Grbl stands in for a controller that does not read G-code. */
export function buildFor({ controller, rotary, kinematics }: Machine): FirmwareBuild {
  const builds: Partial<Record<string, FirmwareBuild>> = BUILDS;
  const usual = builds[controller] ?? BUILDS.grbl;
  const build = { ...usual, ...(rotary && usual === BUILDS.grbl && MEGA_5X), hasRotary: rotary !== undefined };
  const isCoreXy = kinematics === 'corexy';
  if (controller !== 'fluidnc') return { ...build, isCoreXy, options: build.options + (isCoreXy ? 'C' : '') };
  const section = isCoreXy ? ['  CoreXY:', '    x_scaler: 1.000000'] : ['  Cartesian:'];
  return { ...build, isCoreXy, queries: { KINEMATICS: ['/kinematics:', ...section, ''] } };
}

/** Seconds of an Uno's processor, from counting the cycles of Grbl 1.1h's functions in simavr. */
export const COST = {
  /** Answering a line, taking in each of its bytes, and parsing each character that counts. */
  line: 130e-6,
  byte: 13e-6,
  character: 17e-6,
  /** Adding a block to the planner, weighing its corner if it has one, and each block whose speed that changes. */
  block: 630e-6,
  corner: 325e-6,
  replan: 25e-6,
  /** Cutting one slice of a block for the step interrupt, and working out the block's ramps before its first. */
  slice: 250e-6,
  ramps: 450e-6,
  stepInterrupt: 19e-6,
  statusReport: 1e-3,
  /** Interrupts are off while EEPROM is written, so what arrives meanwhile is lost. */
  eepromWrite: 20e-3,
} as const;
