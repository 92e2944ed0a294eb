import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { withFile } from '../../files/file-error.js';
import { formatHeightMap, loadHeightMap } from '../../files/height-map-file.js';
import { openJob } from '../../files/open-job.js';
import { writeWhole } from '../../files/write-whole.js';
import { type HeightMap, statisticsOf } from '../../job/height-map.js';
import { Refusal } from '../../machine/refusal.js';
import type { Operator } from '../../operate/operator.js';
import { mm, place } from '../../operate/words.js';
import { gridText, heightsText, mapRows } from '../height-map-text.js';
import { finishedMapAt, type JobFlags, jobOptionsOf, loadJob } from '../job-options.js';
import { ProgressBar } from '../progress.js';
import { print, printJson, table, tell, warn } from '../terminal.js';
import { type PortFlags, withOperator } from './connection.js';
import { Questions } from './keyboard.js';
import { confirm } from './run-job.js';
import { whereabouts } from './show.js';

export interface MapFlags extends Omit<JobFlags, 'heightMap'>, PortFlags {
  readonly spacing?: number;
  readonly clearance?: number;
  readonly probeDepth?: number;
  /** mm/min */
  readonly probeFeed?: number;
  readonly thickness?: number;
  readonly yes?: boolean;
  readonly json?: boolean;
}

const searchOf = ({ probeDepth, probeFeed }: MapFlags) => ({ depth: probeDepth, feed: probeFeed && probeFeed / 60 });

const save = (file: string, map: HeightMap): Promise<void> => writeWhole(file, [formatHeightMap(map)]);

/** Probes a new map for the job at `path`, or without one the rest of the map in `file`. */
export async function mapJob(path: string | undefined, file: string, flags: MapFlags): Promise<void> {
  // What can be refused without the machine is refused before the port is touched.
  checkWritable(file);
  const stored = path === undefined ? loadHeightMap(file) : undefined;
  const loaded = path === undefined ? undefined : await loadJob(path, flags);
  const replaces = !stored && existsSync(file) && isMapFile(file);
  const gridOf = async (operator: Operator, name: string): Promise<HeightMap> => {
    const job =
      (flags.machine && loaded?.job) || (await openJob(name, await operator.profile(), await jobOptionsOf(flags)));
    return operator.planMap(job, { spacing: flags.spacing });
  };
  const questions = new Questions();
  await withOperator(flags, async (operator, signal) => {
    const grid = stored ?? (await gridOf(operator, path ?? ''));
    const { points, probed } = statisticsOf(grid);
    if (probed < points) {
      tell(
        table([
          ['grid', `${gridText(grid)}${probed > 0 ? `, of which ${probed} are probed` : ''}`],
          ['work zero', `${place(operator.status.workOffset)} on the machine`],
        ]),
      );
      if (replaces) warn([`${file} holds a map already, which this one replaces. --resume would go on with it.`]);
      if (!flags.yes) await confirm(`Is the probe connected? Probe ${points - probed} points?`, questions, signal);
    }
    const map = await probe(operator, grid, file, flags, signal);
    if (flags.json) printJson({ output: file, ...statisticsOf(map), ...map });
    else print(`${table(mapRows(file, map))}\n${heightsText(map)}`);
    tell(`Take the probe's clip off. Then run the job with --height-map ${file}`);
  }).finally(() => questions.close());
}

/** Writes the file after each point, so that even a power cut loses none. */
async function probe(operator: Operator, grid: HeightMap, file: string, flags: MapFlags, signal: AbortSignal) {
  const { points, probed: before } = statisticsOf(grid);
  let probed = before;
  const bar = new ProgressBar('probing');
  const onPoint = async (map: HeightMap): Promise<void> => {
    await save(file, map);
    const { lowest, highest } = statisticsOf(map);
    const text = `${++probed} of ${points} points, Z ${mm(lowest)} to ${mm(highest)}`;
    if (process.stderr.isTTY) bar.update((probed - before) / (points - before), undefined, text);
    else tell(text);
  };
  try {
    const options = { ...searchOf(flags), clearance: flags.clearance, onPoint, signal };
    return await operator.probeMap(grid, options).finally(() => bar.clear());
  } catch (error) {
    if (probed > 0 && probed < points && !(error instanceof Refusal))
      tell(`${file} holds ${probed} of the ${points} points. To go on, use: phstep map --resume -o ${file}`);
    throw error;
  }
}

export async function rezeroMap(file: string, flags: MapFlags): Promise<void> {
  const stored = await finishedMapAt(file);
  checkWritable(file);
  await withOperator(flags, async (operator, signal) => {
    const map = await operator.rezeroMap(stored, { ...searchOf(flags), thickness: flags.thickness, signal });
    await save(file, map);
    if (flags.json) printJson({ output: file, ...statisticsOf(map), ...map });
    else print(`Z is zeroed for this tool, and ${file} holds for it: ${whereabouts(operator.status)}`);
  });
}

function checkWritable(file: string): void {
  withFile(file, () => accessSync(dirname(file), constants.W_OK));
}

/** A slip must not write over the job, or any other file. */
function isMapFile(file: string): boolean {
  try {
    return Boolean(loadHeightMap(file));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(file, undefined, 'this file exists and is no height map. Name another, or delete it.');
  }
}
