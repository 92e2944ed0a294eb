import type { Command } from 'commander';
import { liftsByZ, turnScaleOf } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { addJobOptions, type JobFlags, loadJob } from '../job-options.js';
import { layersText } from '../layers.js';
import { anywhereOption, jsonOption } from '../options.js';
import { formatDuration, print, printJson, table, warn } from '../terminal.js';

export function addInspect(program: Command): void {
  const command = program
    .command('inspect')
    .description('read, check and plan a job, and show its size and time')
    .argument('<job>', 'a G-code, SVG, DXF or curve file');
  addJobOptions(command).addOption(anywhereOption()).addOption(jsonOption()).action(inspect);
}

async function inspect(path: string, flags: JobFlags & { readonly json?: boolean }): Promise<void> {
  const { checkWithProgress } = await import('../check.js');
  const { job, machine } = await loadJob(path, flags);
  const summary = await checkWithProgress(job, machine);
  warn(summary.warnings);
  if (flags.json) return printJson(summary);

  const { feedLength, rapidLength, bounds, end, duration, splineLengthBounds, cutLength, cutBounds, layers } = summary;
  const mm = (value: number): string => `${Number(value.toFixed(3))}`;
  const point = (coordinates: Vec3): string => `(${coordinates.map(mm).join(', ')})`;
  const box = ({ min, max }: typeof bounds): string => `${point(min)} to ${point(max)} mm`;
  const size = cutBounds?.max.map((high, axis) => mm(high - cutBounds.min[axis])).slice(0, 2);
  const { rotary, cutAngles } = summary;
  const arc = cutAngles && mm((cutAngles.max - cutAngles.min) * turnScaleOf(machine));
  const cutRows = [
    ['cuts', cutBounds ? `${mm(cutLength)} mm, within ${box(cutBounds)}` : 'none: the tool is never on in a move'],
    ...(size
      ? [['size', arc && arc !== '0' ? `${size[0]} mm by ${arc} mm round the work` : `${size.join(' by ')} mm`]]
      : []),
  ];
  const levelling = job.heightMap
    ? (await import('../height-map-text.js')).mapRows(flags.heightMap ?? '', job.heightMap)
    : job.isLevelled
      ? [['height map', 'in its lines already']]
      : [];
  print(
    table([
      ['machine', machine.name],
      ...levelling,
      ['time', formatDuration(duration)],
      ...(liftsByZ(machine.tool) ? [] : cutRows),
      ['feed moves', `${mm(feedLength)} mm`],
      ...(splineLengthBounds ? [['splines', enclosureText(splineLengthBounds)] as const] : []),
      ['rapids', `${mm(rapidLength)} mm`],
      ['bounds', box(bounds)],
      ...(rotary ? [['A', `${mm(rotary.min)}° to ${mm(rotary.max)}°`]] : []),
      ['end', `${point(end)} mm${rotary ? `, A ${mm(rotary.end)}°` : ''}`],
    ]),
  );
  if (layers) print(`\n${layersText(layers, machine.tool)}`);
  if (machine.axes.some((axis) => axis.resonance))
    print(`\n${(await import('../shaping-text.js')).shapingText(machine)}`);
}

/** The ends are rounded outward, so that the printed interval holds the length too. */
function enclosureText([low, high]: readonly [number, number]): string {
  return `${(Math.floor(low * 1e6) / 1e6).toFixed(6)} to ${(Math.ceil(high * 1e6) / 1e6).toFixed(6)} mm, certified`;
}
