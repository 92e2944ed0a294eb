// What is carried over from the Grbl that phstep's firmware replaces.
import { AXIS_NAMES } from '../../machine/machine.js';
import type { AxisSettings } from '../controller.js';
import { profileOf } from '../describe.js';
import { $, isSet, type ListedSettings, readBuild, readListedSettings, settingsOf } from '../grbl/answers.js';
import { MachineFault, type Transport } from '../transport.js';
import { PULL_OFF } from './homing.js';

export interface InstalledGrbl {
  /** The `$` lines that would set it as it is now. */
  readonly settings: readonly string[];
  /** The same machine as a profile for phstep's firmware. Missing before Grbl 0.9, which numbered its settings anew. */
  readonly profile?: string;
  /** What this machine needs and phstep's firmware lacks. */
  readonly obstacles: readonly string[];
}

/** Opening the port may restart the board, and its boot loader takes up to two seconds. */
const ASKING = { times: 6, seconds: 0.5 };

const PINS = { pulseWidth: 0, invertedSteps: 2, invertedAxes: 3, invertedEnable: 4, limits: 5, probe: 6 } as const;
/** In µs. Grbl's default suits every driver that fits the shield. */
const USUAL_PULSE_WIDTH = 10;

/** Asks a Grbl of any version about itself; undefined if none answers. Closes the link. */
export async function askGrbl(transport: Transport): Promise<InstalledGrbl | undefined> {
  let heard = '';
  transport.listen(
    (bytes) => {
      heard += Buffer.from(bytes).toString('latin1');
    },
    () => {},
  );
  // The build comes last, so that it proves the list before it whole.
  const whole = (): string | undefined => /^\$0=.*?^ok.*?^(ok|error)/ms.exec(heard)?.[0];
  for (let asked = 0; asked < ASKING.times && !whole(); asked++) {
    transport.write(Buffer.from('\n$$\n$I\n'));
    await new Promise<void>((done) => transport.after(ASKING.seconds, done));
  }
  await transport.close();
  const answer = whole();
  if (answer) return installedGrblOf(answer.split(/\r?\n/));
  if (!/^(Grbl|error|ok)/m.test(heard)) return undefined;
  throw new MachineFault(`${transport.name}: the controller would not list its settings. Reset it, and try again.`);
}

function installedGrblOf(lines: readonly string[]): InstalledGrbl {
  const settings = lines.flatMap((line) => /^\$\d+=\S+/.exec(line) ?? []);
  const numbered = readListedSettings(lines);
  if (!numbered) return { settings, obstacles: [] };
  const { options = 'V' } = readBuild(lines) ?? {};
  return { settings, profile: profileFor(numbered, options), obstacles: [...obstaclesIn(numbered, options)] };
}

function* obstaclesIn(numbered: ListedSettings, options: string): Generator<string> {
  if (options.includes('2')) yield 'a second motor with pins of its own';
  if (options.includes('D')) yield 'a spindle enable on D13';
  if (!options.includes('V')) yield 'the Z limit switch on D11, which would become an output';
  if (numbered.get(PINS.invertedSteps)) yield 'inverted step pulses ($2)';
  if (numbered.get(PINS.invertedEnable)) yield 'an inverted enable pin ($4)';
  if ((numbered.get(PINS.pulseWidth) ?? 0) > USUAL_PULSE_WIDTH) yield 'long step pulses ($0)';
}

function profileFor(numbered: ListedSettings, options: string): string {
  const { axes, ...rest } = settingsOf(numbered, { dialect: 'grbl', firmware: 'Grbl', options: '' });
  const closed = (['limits', 'probe'] as const).filter((name) => isSet(numbered, PINS[name]));
  const wiringOf = (axis: number): string[] => [
    `invert = ${isSet(numbered, PINS.invertedAxes, axis)}`,
    ...(isSet(numbered, $.homing) ? [`home = "${isSet(numbered, $.homingDirections, axis) ? 'min' : 'max'}"`] : []),
  ];
  const text = profileOf({
    ...rest,
    controller: 'phstep',
    kinematics: options.includes('C') ? 'corexy' : 'cartesian',
    laserMode: rest.laserMode ?? false,
    axes: axes && [fromHome(axes[0]), fromHome(axes[1]), fromHome(axes[2])],
  }).replace('\n[tool]', `normally_closed = ${JSON.stringify(closed)}\n\n[tool]`);
  return AXIS_NAMES.reduce(
    (wired, name, axis) => wired.replace(`[axes.${name}]`, (header) => [header, ...wiringOf(axis)].join('\n')),
    // Grbl 0.9 has no laser mode, so only the owner can say what the tool is.
    rest.laserMode === undefined ? text.replace(/^kind = .*/m, 'kind = "" # "spindle", "laser" or "pen"') : text,
  );
}

/** Grbl counts the travel from the switch, and phstep from where homing ends. */
function fromHome(axis: AxisSettings): AxisSettings {
  return axis.travel ? { ...axis, travel: [axis.travel[0] + PULL_OFF, 0] } : axis;
}
