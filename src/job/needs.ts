// What a job asks of the machine before its first move. Only a run can see to it, since only a run has a controller.
import { axesOf, type Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';

/** A line such as `$32=1`. A job never writes a setting, so the value must hold already. */
export interface SettingLine {
  readonly line: number;
  readonly number: number;
  readonly value: number;
}

export interface JobNeeds {
  /** The line of a `$H` at the job's head: the machine is homed first. */
  readonly homingLine?: number;
  readonly settings: readonly SettingLine[];
  /** The first line that cuts with the spindle on at no speed. */
  readonly speedlessLine?: number;
  /** The first line that probes. */
  readonly probingLine?: number;
}

/** The value of a Grbl setting on every controller that this profile fits. */
export function fixedSettingOf(machine: Machine, number: number): number | undefined {
  const [axes, { tool }] = [axesOf(machine), machine];
  if (number === 32) return tool.kind === 'pen' ? undefined : Number(tool.kind === 'laser');
  return axes[number - 100]?.stepsPerMm;
}

/** The value of a Grbl setting as far as the profile tells it. Reports in mm and a least power of 0 are Grbl's defaults. */
export function settingOfProfile(machine: Machine, number: number): number | undefined {
  const [axes, { tool }] = [axesOf(machine), machine];
  if (number === 13 || number === 31) return 0;
  if (number === 30) return tool.maxPower;
  if (axes[number - 110]) return 60 * axes[number - 110].maxVelocity;
  return axes[number - 120]?.maxAcceleration ?? fixedSettingOf(machine, number);
}

/** Says why a setting cannot pass, if `source` has another value for it or none. */
export function faultOfSetting(
  { number, value }: SettingLine,
  held: number | undefined,
  source: string,
): string | undefined {
  // Controllers list their settings to three decimals, in single precision.
  if (held !== undefined && Math.abs(held - value) <= 1e-3 + 1e-6 * Math.abs(value)) return undefined;
  const found = held === undefined ? `does not tell $${number}` : `has $${number}=${Number(held.toFixed(3))}`;
  const advice = `Remove the line. To change the setting for good, use phstep send '$${number}=${value}', then phstep init.`;
  return `a job may not change a setting, and ${source} ${found}. ${advice}`;
}

/** Refuses a job that has been read to its end, unless each of its settings holds already. */
export function checkSettings(
  { name, needs }: { readonly name: string; readonly needs?: JobNeeds },
  valueOfSetting: (number: number) => number | undefined,
  source: string,
): void {
  for (const setting of needs?.settings ?? []) {
    const fault = faultOfSetting(setting, valueOfSetting(setting.number), source);
    if (fault) throw new Refusal(name, setting.line, fault);
  }
}
