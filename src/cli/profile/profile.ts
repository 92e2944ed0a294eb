import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { openSource } from '../../files/file-source.js';
import { loadMachine } from '../../files/load-machine.js';
import { writeWhole } from '../../files/write-whole.js';
import { planJob } from '../../plan/plan.js';
import { captureFrom, type InputKind, kindOfInput, recordingOf } from '../../profile/input.js';
import { methodRows } from '../../profile/methods.js';
import type { ProfileFindings, ProfileOptions } from '../../profile/profile.js';
import { profileClock, timeClock } from '../../profile/profile-clock.js';
import { profilePulses } from '../../profile/profile-pulses.js';
import { profileRecording } from '../../profile/profile-recording.js';
import type { AxisWiring } from '../../profile/pulses/wiring.js';
import { checkThresholds, describeCheck, type Thresholds } from '../../profile/thresholds.js';
import { verdictOf } from '../../profile/verdict.js';
import { type JobFlags, loadJob } from '../job-options.js';
import { print, printJson, tell, warn } from '../terminal.js';
import { analyseJob } from './job.js';
import { checkReportPath, quotesFor, writeReport } from './report.js';
import { inStages } from './stages.js';
import { profileText } from './text.js';

interface ProfileFlags extends JobFlags, Thresholds {
  readonly clock?: boolean;
  readonly seconds?: number;
  readonly simulate: boolean;
  readonly methods?: string;
  readonly job?: string;
  readonly channels?: readonly AxisWiring[];
  readonly window?: number;
  readonly report?: string;
  readonly json?: boolean;
}

export async function profile(path: string | undefined, flags: ProfileFlags, command: Command): Promise<void> {
  const kind = path === undefined ? 'clock' : await kindOfFile(path);
  checkFlags(kind, flags, command);
  if (flags.report) checkReportPath(flags.report);
  if (flags.methods !== undefined && !/\.csv$/i.test(flags.methods))
    command.error('error: --methods takes a .csv file.');

  const findings = await inStages((onProgress) =>
    findingsOf(path, kind, flags, { window: flags.window, traced: flags.report !== undefined, onProgress }),
  );
  const { profile } = findings;
  const checks = checkThresholds(profile, flags);
  const quotes = await quotesFor(profile);
  warn(profile.warnings);
  if (flags.report) await writeReport(flags.report, findings, quotes, checks);
  if (flags.json) printJson({ ...profile, verdict: verdictOf(profile), thresholds: checks });
  else print(profileText(profile, quotes));

  for (const check of checks.filter(({ passed }) => !passed)) {
    tell(describeCheck(check));
    process.exitCode = 1;
  }
}

/** A pipe can be read only once, so it is left for the job's reader. */
async function kindOfFile(path: string): Promise<InputKind> {
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ? 'job' : kindOfInput(await openSource(path));
}

async function findingsOf(
  path: string | undefined,
  kind: ProfileKind,
  flags: ProfileFlags,
  options: ProfileOptions,
): Promise<ProfileFindings> {
  const clock = { ...options, seconds: flags.seconds };
  if (path === undefined) return profileClock(loadMachine(flags.machine), clock);
  if (kind === 'job') {
    const { job, machine } = await loadJob(path, flags);
    const findings = await analyseJob(job, machine, flags, options);
    if (flags.methods) await writeWhole(flags.methods, methodRows(planJob(job, machine)));
    if (!flags.clock) return findings;
    const causes = { ...findings.profile.causes, host: await timeClock(planJob(job, machine), machine, clock) };
    return { ...findings, profile: { ...findings.profile, causes } };
  }

  const source = await openSource(path);
  const onProgress = (share: number): void => options.onProgress?.('reading', share);
  if (kind === 'recording') return profileRecording(recordingOf(source, onProgress), options);
  const capture = captureFrom(source, flags.channels, onProgress);
  if (flags.job === undefined)
    return profilePulses(capture, loadMachine(flags.machine), { ...options, feed: flags.feed && flags.feed / 60 });
  const { job, machine } = await loadJob(flags.job, flags);
  return profilePulses(capture, machine, { ...options, job });
}

type ProfileKind = InputKind | 'clock';

const KIND_NAMES: Readonly<Record<ProfileKind, string>> = {
  job: 'a job',
  recording: 'a recording',
  'step log': 'a step log',
  capture: "a logic analyser's capture",
  clock: 'the clock alone',
};

/** A flag that would have no effect is refused, so that nobody trusts figures that it has not shaped. */
function checkFlags(kind: ProfileKind, flags: ProfileFlags, command: Command): void {
  const isPulses = kind === 'step log' || kind === 'capture';
  const hasJob = kind === 'job' || (isPulses && flags.job !== undefined);
  const applies: Readonly<Record<string, boolean>> = {
    machine: kind !== 'recording',
    clock: kind === 'job' || kind === 'clock',
    seconds: kind === 'job' || kind === 'clock',
    simulate: kind === 'job',
    methods: kind === 'job',
    job: isPulses,
    channels: kind === 'capture',
    window: kind !== 'clock',
    anywhere: hasJob,
    feed: hasJob || isPulses,
  };
  for (const option of command.options) {
    const name = option.attributeName();
    const fits = applies[name] ?? (hasJob || option.helpGroupHeading !== 'Job options:');
    if (!fits && command.getOptionValueSource(name) === 'cli')
      command.error(`error: ${option.long} does not apply to ${KIND_NAMES[kind]}. Leave it out.`);
  }
  if (kind === 'job' && flags.seconds && !flags.clock) command.error('error: --seconds goes with --clock.');
}
