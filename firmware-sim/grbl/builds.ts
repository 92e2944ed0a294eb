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
}

/** grblHAL and FluidNC are Grbl's behaviour under their names and sizes, on a processor that is never the limit. */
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
  grblhal: {
    banner: "GrblHAL 1.1f ['$' or '$HELP' for help]",
    version: '1.1f.20240402',
    options: 'VNM',
    about: ['[FIRMWARE:grblHAL]'],
    receiveBytes: 1024,
    plannerBlocks: 100,
    speed: 20,
  },
  fluidnc: {
    banner: "Grbl 3.7 [FluidNC v3.7.17 (wifi) '$' for help]",
    version: '3.7 FluidNC v3.7.17',
    options: 'MPH',
    about: [],
    receiveBytes: 256,
    plannerBlocks: 16,
    speed: 20,
  },
} as const satisfies Record<string, FirmwareBuild>;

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
