import { type Command, InvalidArgumentError, Option } from 'commander';
import { kindOf } from '../../job/job-options.js';
import { anyNumber, jsonOption, positiveInteger, positiveNumber } from '../options.js';

const MOST_STEPS = 100_000;

export function addCurve(program: Command): void {
  program
    .command('curve')
    .description('analyse a Bézier curve: whether it is PH, its length, preimage, equal steps and offset')
    .argument('<file>', 'a JSON file such as {"points": [[0, 0], [0, 1], [1, 1], [1, 0]]}, planar or spatial')
    .option('--steps <count>', 'divide it into this many parts of equal length', stepCount)
    .option('--offset <distance>', 'give its offset; positive is to the right of travel', anyNumber)
    .option('--convert', 'give it as a G² spline of PH curves')
    .addOption(
      new Option('-o, --output <file>', 'write that spline as a curve file, which runs as a job')
        .implies({ convert: true })
        .argParser(curveFileName),
    )
    .option(
      '--tolerance <distance>',
      'how far that spline may stray (default: a millionth of the length)',
      positiveNumber,
    )
    .addOption(new Option('--hermite <degree>', 'give the PH curves that share its end data').choices(['5', '7']))
    .option('--svg <file>', 'draw the curve, its control polygon and whatever else was asked for')
    .addOption(jsonOption())
    .action(async (file, flags) => (await import('../curve/run.js')).runCurve(file, flags));
}

function stepCount(text: string): number {
  const count = positiveInteger(text);
  if (count > MOST_STEPS) throw new InvalidArgumentError(`It must be ${MOST_STEPS} at most.`);
  return count;
}

function curveFileName(path: string): string {
  if (kindOf(path) !== 'curve') throw new InvalidArgumentError('It must end in .json.');
  return path;
}
