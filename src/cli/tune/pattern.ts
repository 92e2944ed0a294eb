import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { loadMachine } from '../../files/load-machine.js';
import { writeWhole } from '../../files/write-whole.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { isFlexible } from '../../shaping/frame.js';
import { faultOfPattern, patternFeed, patternOf, patternWarnings, rampOf } from '../../tuning/pattern.js';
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

/** The pattern's feed in mm/s. */
export function feedOf(flags: Pick<PatternFlags, 'feed' | 'machine'>, machine: Machine, command: Command): number {
  const feed = flags.feed && flags.feed / 60;
  const fault = flags.machine !== undefined && faultOfPattern(machine, { feed });
  if (fault) command.error(`error: ${fault}`);
  return feed || patternFeed(machine);
}

export async function writePattern(flags: PatternFlags, command: Command): Promise<void> {
  const { output, compare = false, depth = 0 } = flags;
  if (flags.machine === undefined) command.error('error: the pattern is made for your machine. Give --machine.');
  const machine = loadMachine(flags.machine);
  const { power = machine.tool.maxPower } = flags;
  const fault = faultOfPattern(machine, { power: flags.power, depth: flags.depth });
  if (fault) command.error(`error: ${fault}`);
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
  warn(patternWarnings(machine, feed, flags.power));
  print(`Wrote ${output}, which covers ${size.join(' by ')} mm from work zero. Run it:`);
  print(`  phstep run ${output} --machine ${flags.machine} --port PORT`);
  if (compare) print('The lower half is not shaped, and the upper half is.');
  else {
    print('Of the lines marked X, take the one that ripples most. Measure a few ripples from crest to crest,');
    print(`starting at least ${rampOf(machine, feed).toFixed(1)} mm after its corner. Then do the same for Y.`);
    print(`  phstep tune ruler --machine ${flags.machine} --feed ${feedText} --axis x --ripples COUNT --length MM`);
  }
}
