import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { loadMachine } from '../../files/load-machine.js';
import { writeWhole } from '../../files/write-whole.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { isFlexible } from '../../shaping/frame.js';
import { patternFeed, patternOf, rampOf } from '../../tuning/pattern.js';
import { print, warn } from '../terminal.js';

interface PatternFlags {
  readonly output: string;
  readonly machine?: string;
  readonly compare?: boolean;
  /** mm/min */
  readonly feed?: number;
  readonly power?: number;
  readonly depth?: number;
  readonly force?: boolean;
}

/** The pattern's feed in mm/s. One that the machine could not hold would falsify the frequency. */
export function feedOf(flags: Pick<PatternFlags, 'feed' | 'machine'>, machine: Machine, command: Command): number {
  const fastest = 60 * Math.min(machine.axes[0].maxVelocity, machine.axes[1].maxVelocity);
  if (flags.machine !== undefined && (flags.feed ?? 0) > fastest * (1 + 1e-9))
    command.error(`error: X and Y cannot both hold --feed ${flags.feed}. Give at most ${Math.floor(fastest)}.`);
  return flags.feed ? flags.feed / 60 : patternFeed(machine);
}

export async function writePattern(flags: PatternFlags, command: Command): Promise<void> {
  const { output, compare = false, depth = 0 } = flags;
  if (flags.machine === undefined) command.error('error: the pattern is made for your machine. Give --machine.');
  const machine = loadMachine(flags.machine);
  const { kind, maxPower } = machine.tool;
  const { power = maxPower } = flags;
  if (kind === 'laser' && flags.depth !== undefined) command.error('error: a laser has no --depth.');
  if (machine.tool.servo && flags.depth !== undefined) command.error('error: a servo pen has no --depth.');
  if (kind === 'pen' && flags.power !== undefined) command.error('error: a pen has no --power.');
  if (power > maxPower) command.error(`error: --power is above the profile's max_power of ${maxPower}.`);
  if (compare && !isFlexible(machine))
    throw new Refusal(
      flags.machine,
      undefined,
      'it has no resonance to compare with. Measure the plain pattern first.',
    );
  if (existsSync(output) && !flags.force)
    throw new Refusal(output, undefined, 'this file exists. Name another with -o, or replace it with --force.');

  const feed = feedOf(flags, machine, command);
  const { text, size } = patternOf(machine, { feed, power, depth, compares: compare });
  await writeWhole(output, [text]);
  const feedText = Number((60 * feed).toFixed(3));
  if (kind === 'spindle')
    warn([`it cuts at ${feedText} mm/min. Scratch wax or foam with a V bit, and nothing harder.`]);
  if (kind === 'laser' && flags.power === undefined) warn(['it burns at full power. --power lowers that.']);
  print(`Wrote ${output}, which covers ${size.join(' by ')} mm from work zero. Run it:`);
  print(`  phstep run ${output} --machine ${flags.machine} --port PORT`);
  if (compare) print('The lower half is not shaped, and the upper half is.');
  else {
    print('Of the lines marked X, take the one that ripples most. Measure a few ripples from crest to crest,');
    print(`starting at least ${rampOf(machine, feed).toFixed(1)} mm after its corner. Then do the same for Y.`);
    print(`  phstep tune ruler --machine ${flags.machine} --feed ${feedText} --axis x --ripples COUNT --length MM`);
  }
}
