import { CommanderError } from 'commander';
import { MachineFault } from '../../controllers/transport.js';
import { openJob } from '../../files/open-job.js';
import type { Job } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { type BeamOptions, checkBeam } from '../../operate/beam.js';
import { NeedsHoming } from '../../operate/needs.js';
import type { Operator } from '../../operate/operator.js';
import type { PreparedRun, PrepareOptions } from '../../operate/prepare.js';
import type { Pause, PauseApproach } from '../../operate/run/pause.js';
import type { RunProgress } from '../../operate/run/run.js';
import { describeTool } from '../../operate/words.js';
import { heightsText, mapRows } from '../height-map-text.js';
import { type JobFlags, jobOptionsOf, loadJob } from '../job-options.js';
import { ProgressBar } from '../progress.js';
import { formatDuration, print, printJson, tell, warn } from '../terminal.js';
import { type PortFlags, Stopped, withOperator } from './connection.js';
import { hasKeys, Questions } from './keyboard.js';
import { attendPause, confirmApproach } from './pause.js';
import { describeRun, whereabouts } from './show.js';
import { watch } from './watch.js';

export interface RunFlags extends JobFlags, PortFlags {
  readonly yes?: boolean;
  readonly frame?: boolean;
  readonly beam?: number;
  readonly seconds?: number;
  readonly raw?: boolean;
  readonly fromLine?: number;
  readonly resume?: boolean;
  readonly record?: string;
  readonly json?: boolean;
}

export async function runJob(path: string, flags: RunFlags): Promise<void> {
  // A file that cannot be opened is refused before the port is touched.
  const loaded = await loadJob(path, flags);
  const rawLines = flags.raw
    ? await (await import('../raw-job.js')).ownLinesOf(path, loaded.machine, flags)
    : undefined;
  const checking = { fromLine: flags.fromLine, resume: flags.resume, rawLines };
  const questions = new Questions();
  const work = async (operator: Operator, signal: AbortSignal): Promise<void> => {
    if (!flags.machine) tell("No --machine was given, so the controller's own settings are the profile.");
    const machine = await operator.profile();
    const job = flags.machine ? loaded.job : await openJob(path, machine, await jobOptionsOf(flags));
    const beam = flags.beam ? { power: flags.beam, seconds: flags.seconds } : undefined;
    if (beam) checkBeam('frame', beam, machine);
    let hasHomed = false;
    const ask = async (question: string): Promise<void> => {
      if (!flags.yes) await confirm(question, questions, signal, hasHomed ? 'The job has not started.' : undefined);
    };
    const prepared = await check(operator, job, checking, signal).catch(async (error) => {
      if (!(error instanceof NeedsHoming)) throw error;
      await ask(`${job.name}:${error.line}: the job begins with $H. Home the machine now?`);
      await operator.home({ signal });
      hasHomed = true;
      tell(`Homed: ${whereabouts(operator.status)}`);
      return check(operator, job, checking, signal);
    });
    tell(describeRun(job.name, prepared, job.heightMap && mapRows(flags.heightMap ?? '', job.heightMap)));
    if (job.heightMap) tell(heightsText(job.heightMap));
    warn(prepared.warnings);
    if (!flags.resume && !flags.fromLine && !flags.frame) await remindOfUnfinished(operator, job);
    const speedlessLine = flags.frame ? undefined : job.needs?.speedlessLine;
    if (speedlessLine)
      await ask(`${job.name}:${speedlessLine}: the spindle has no speed for this cut. Cut all the same?`);
    if (beam) tell(beamText(beam, machine));
    else if (flags.frame && flags.power !== undefined && machine.tool.kind === 'laser')
      warn(['--power is that of the cuts, and the frame is traced dark. To light it, give --beam.']);
    await ask(flags.frame ? 'Trace the bounds?' : 'Start?');

    const started = performance.now();
    if (flags.frame) await operator.frame(prepared, { ...beam, signal }).finally(watch(operator));
    else await cut(operator, job, machine, prepared, flags, questions, signal);
    const elapsed = (performance.now() - started) / 1000;
    const { duration, warnings } = prepared;
    const { position, rotary } = operator.status;
    if (flags.json) printJson({ duration, elapsed, position, rotary, warnings });
    else print(`${flags.frame ? 'Traced' : 'Done'} in ${formatDuration(elapsed)}: ${whereabouts(operator.status)}`);
  };
  // A restart is among the prepared run's own warnings.
  await withOperator(flags, work, { warnsOfRestart: false }).finally(() => questions.close());
}

export function beamText({ power, seconds }: BeamOptions, { tool }: Machine): string {
  const share = Number(((100 * power) / tool.maxPower).toPrecision(2));
  const time = seconds === undefined ? 'once round' : `for up to ${seconds} s`;
  return `The beam will be LIT at S${power}, ${share}% of full power, ${time}. Wear goggles. Ctrl-C puts it out.`;
}

function check(operator: Operator, job: Job, options: PrepareOptions, signal: AbortSignal) {
  const bar = new ProgressBar('checking');
  const onProgress = (share: number): void => bar.update(share);
  return operator.prepare(job, { ...options, signal, onProgress }).finally(() => bar.clear());
}

async function remindOfUnfinished(operator: Operator, job: Job): Promise<void> {
  const point = await operator.resumePoint(job).catch(() => undefined);
  if (point && point.line > 1)
    tell(`The last run stopped at line ${point.line}. This one starts afresh; --resume would go on from there.`);
}

export async function confirm(
  question: string,
  questions: Questions,
  signal: AbortSignal,
  declined = 'Nothing has moved.',
): Promise<void> {
  if (!hasKeys()) tell(`${question} [y/N]`);
  const answer = await questions.ask(`${question} [y/N] `, signal);
  if (/^\s*y(es)?\s*$/i.test(answer ?? '')) return;
  tell(declined);
  if (answer !== undefined || hasKeys()) throw new Stopped();
  tell('error: there is no terminal to answer on. Give --yes to start without asking.');
  throw new CommanderError(2, 'phstep.unconfirmed', 'not confirmed');
}

async function cut(
  operator: Operator,
  job: Job,
  machine: Machine,
  prepared: PreparedRun,
  { record, raw, fromLine, yes }: RunFlags,
  questions: Questions,
  signal: AbortSignal,
): Promise<void> {
  let reached = prepared.line;
  let hasPaused = false;
  /** Missing while the operator is being asked. The next progress shows that the run goes on. */
  let stopWatching: (() => void) | undefined = watch(operator);
  const converse = <T>(talk: () => Promise<T>): Promise<T> => {
    hasPaused = true;
    stopWatching?.();
    stopWatching = undefined;
    return talk();
  };
  const onPause = (pause: Pause) => converse(() => attendPause(operator, pause, questions));
  const onApproach = (way: PauseApproach) =>
    converse(() => confirmApproach(operator, way, yes ? undefined : questions));
  operator.on('progress', ({ line }: RunProgress) => {
    reached = line;
    stopWatching ??= watch(operator);
  });
  try {
    await operator.run(prepared, { signal, record, onPause, onApproach }).finally(() => stopWatching?.());
  } catch (error) {
    const replaced = raw ? ' in place of --raw' : fromLine ? ' in place of --from-line' : '';
    const advice = `To go on from line ${reached}, give the same command with --resume${replaced}.`;
    if (error instanceof MachineFault) {
      const first = error.positionLost ? 'Home the machine, or set the work zero again. ' : '';
      throw new MachineFault(`${error.message}\n${first}${advice}`, error);
    }
    if (error instanceof Stopped) {
      const tool = describeTool(machine, operator.status.power);
      tell(`${job.name}:${reached}: stopped at this line with ${tool}, ${whereabouts(operator.status)}\n${advice}`);
    }
    if (error instanceof Refusal && hasPaused)
      tell(`${job.name}:${reached}: the job cannot go on as it is set up. ${advice}`);
    throw error;
  }
}
