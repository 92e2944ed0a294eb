import { minus, type Vec4 } from '../../src/math/vector4.js';
import type { Firmware } from './firmware.js';
import { workOffset } from './interpreter.js';
import { $, type SettingValues } from './settings.js';

const SHOWS_MACHINE_POSITION = 1;
const SHOWS_BUFFERS = 2;

const length = (mm: number, settings: SettingValues): string =>
  settings[$.reportInches] ? (mm / 25.4).toFixed(4) : mm.toFixed(3);
const rate = (mmPerMinute: number, settings: SettingValues): string =>
  settings[$.reportInches] ? (mmPerMinute / 25.4).toFixed(1) : mmPerMinute.toFixed(0);

function point([x, y, z, a]: Vec4, { settings, hardware: { build } }: Firmware): string {
  const angle = build.reportsDegrees ? a.toFixed(3) : length(a, settings);
  return [x, y, z].map((value) => length(value, settings)).join() + (build.hasRotary ? `,${angle}` : '');
}

/** Answers `?`. The work offset and the overrides appear only now and then, and after a change. */
export class StatusReporter {
  readonly #firmware: Firmware;
  #untilOffset = 0;
  #untilOverrides = 0;

  constructor(firmware: Firmware) {
    this.#firmware = firmware;
  }

  offsetChanged(): void {
    this.#untilOffset = 0;
  }

  overridesChanged(): void {
    this.#untilOverrides = 0;
  }

  next(): string {
    const { hardware, settings, planner, position, modes, slicer, tool, state } = this.#firmware;
    const { build, received, probeTouches, doorOpen } = hardware;
    const offset = workOffset(modes, hardware.eeprom.points);
    const mask = settings[$.statusMask];
    const fields = [
      this.#stateName(),
      mask & SHOWS_MACHINE_POSITION
        ? `MPos:${point(position, this.#firmware)}`
        : `WPos:${point(minus(position, offset), this.#firmware)}`,
    ];
    if (mask & SHOWS_BUFFERS) {
      fields.push(`Bf:${build.plannerBlocks - planner.blocks.length},${build.receiveBytes - received.length}`);
    }
    fields.push(
      `FS:${rate(slicer.speed * 60, settings)},${(build.reportsIdleSpeed ? modes.power : tool.power).toFixed(0)}`,
    );
    if (probeTouches || doorOpen) fields.push(`Pn:${probeTouches ? 'P' : ''}${doorOpen ? 'D' : ''}`);

    const busy = ['Run', 'Jog', 'Hold', 'Door'].includes(state);
    if (this.#untilOffset-- === 0) {
      fields.push(`WCO:${point(offset, this.#firmware)}`);
      this.#untilOffset = busy ? 29 : 9;
      this.#untilOverrides ||= 1;
    }
    if (this.#untilOverrides-- === 0) {
      fields.push(`Ov:${planner.overrides.feed},${planner.overrides.rapid},${tool.override}`);
      const spin = tool.power > 0 ? (tool.mode === 3 ? 'S' : 'C') : '';
      const accessories = `${spin}${modes.flood ? 'F' : ''}${modes.mist ? 'M' : ''}`;
      if (accessories) fields.push(`A:${accessories}`);
      this.#untilOverrides = busy ? 19 : 9;
    }
    return `<${fields.join('|')}>`;
  }

  #stateName(): string {
    const { state, moving, restoredAt, hardware } = this.#firmware;
    if (state === 'Hold') return moving ? 'Hold:1' : 'Hold:0';
    if (state !== 'Door') return state;
    if (restoredAt !== undefined) return 'Door:3';
    return moving ? 'Door:2' : `Door:${Number(hardware.doorOpen)}`;
  }
}

export const probeReport = (firmware: Firmware): string =>
  `[PRB:${point(firmware.probe.position, firmware)}:${Number(firmware.probe.touched)}]`;

/** The answer to `$#`. */
export function pointsReport(firmware: Firmware): string[] {
  const { hardware, settings, modes } = firmware;
  return [
    ...[54, 55, 56, 57, 58, 59, 28, 30].map((code) => `[G${code}:${point(hardware.eeprom.points[code], firmware)}]`),
    `[G92:${point(modes.g92, firmware)}]`,
    `[TLO:${length(modes.toolLength, settings)}]`,
    probeReport(firmware),
  ];
}

/** The answer to `$G`. */
export function modesReport({ modes, settings }: Firmware): string {
  const { motion, workSystem, plane, units, distance, feedMode, tool, mist, flood } = modes;
  const codes = [motion, workSystem, plane, units, distance, feedMode].map((code) => `G${code}`).join(' ');
  const coolant = `${mist ? ' M7' : ''}${flood ? ' M8' : ''}` || ' M9';
  return `[GC:${codes} M${tool}${coolant} T${modes.toolNumber} F${rate(modes.feed, settings)} S${modes.power.toFixed(0)}]`;
}

/** The answer to `$I`. */
export function buildReport({ hardware: { build, eeprom }, settings }: Firmware): string[] {
  return [
    `[VER:${build.version}:${eeprom.buildNote}]`,
    `[OPT:${build.options},${build.plannerBlocks},${build.receiveBytes}]`,
    ...(build.hasRotary ? ['[AXS:4:XYZA]'] : []),
    ...(settings[$.rotaryOptions] & 1 ? ['[NEWOPT:RF]'] : []),
    ...build.about,
  ];
}
