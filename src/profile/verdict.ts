// What limits a job and what would help, in a few sentences.

import { type Limit, motorNameOf } from './causes/limits.js';
import type { LinkFigures } from './causes/link.js';
import { lostTo, type PlanFigures } from './causes/slowdowns.js';
import type { Underrun } from './causes/underruns.js';
import {
  formatFeed,
  formatFrequency,
  formatLength,
  formatNumber,
  formatPlace,
  formatSeconds,
  formatShare,
} from './format.js';
import type { Causes, Profile, Trial } from './profile.js';

/** A share of the time or of the feed that is too small to mention. */
const SLIGHT = 0.01;
/** A cause that takes this share of the time limits the job. */
const LIMITING = 0.1;
/** The seconds of motion in Grbl's 15 blocks, with lines of 10 ms. It stands in where no buffer was measured. */
const GRBL_BUFFER = 0.15;

export function verdictOf(profile: Profile): string[] {
  const { plan, link } = profile.causes;
  const lag = link && lagging(link);
  return [
    profile.job !== undefined && !plan
      ? 'Nothing here moves at a programmed feed, so there is no feed to judge.'
      : undefined,
    link && underruns(link),
    lag ?? (plan && limit(plan, profile)),
    lag ? remedyForLag(profile) : advice(profile),
    ripple(profile.causes),
    coarseSteps(profile),
    hostTiming(profile.causes),
    againstRaw(profile),
    toolAgainstRaw(profile),
  ].filter((sentence) => sentence !== undefined);
}

const REMEDIES: Readonly<Record<Underrun['cause'], string>> = {
  host: 'This computer stalled for longer than the buffer lasts: close other programs, and turn off power saving.',
  planner: 'Planning fell behind the machine: free a core, or export the job and send that file.',
  link: 'The link did not keep the controller fed: check the cable, and lower link.lines_per_second.',
};

function underruns({ underruns: { count, lost, interval, longest } }: LinkFigures): string | undefined {
  if (count === 0) return undefined;
  const where = formatPlace(longest[0]);
  const rhythm = interval ? `, about every ${formatSeconds(interval)},` : '';
  const what = count === 1 ? `once, at ${where}, and lost` : `${count} times${rhythm} and lost`;
  return `The machine stood waiting ${what} ${formatSeconds(lost)}${count === 1 ? '' : `, most at ${where}`}. ${REMEDIES[longest[0].cause]}`;
}

function lagging({ mean, p50 }: LinkFigures): string | undefined {
  const lead = 'The link and the controller limit this job:';
  if (p50 < LIMITING / 2) return undefined;
  return mean < -LIMITING / 2
    ? `${lead} it runs slower than the machine's limits allow, by ${formatShare(-mean)} of the feed.`
    : `${lead} its speed wanders by ${formatShare(p50)} of the feed at p50, and no limit of the machine explains that.`;
}

function remedyForLag({ input, job, causes: { plan } }: Profile): string {
  const settings = "check that the controller's settings are not below the profile's";
  if (input !== 'pulses') return `Lower link.lines_per_second, and ${settings}.`;
  const gain = job && plan ? `, which plans ${formatSeconds(motionTime(plan))} of motion` : '';
  return `Short lines starve a controller: send the job with phstep run${gain}, and ${settings}.`;
}

const lostTime = ({ limits }: PlanFigures): number => limits.reduce((sum, { lost }) => sum + lost, 0);
const motionTime = (plan: PlanFigures): number => plan.cutting + lostTime(plan) + plan.rapids;

/** What the plan's time depends on most. */
export function bindingOf(plan: PlanFigures): 'rapids' | 'feed' | Limit['limit'] {
  if (plan.rapids > motionTime(plan) / 2) return 'rapids';
  if (lostTime(plan) < LIMITING * motionTime(plan)) return 'feed';
  return plan.limits.toSorted((a, b) => lostTo(plan, b.limit) - lostTo(plan, a.limit))[0].limit;
}

function limit(plan: PlanFigures, { assumedFeed }: Profile): string {
  const name = bindingOf(plan);
  const cost = `${formatSeconds(lostTime(plan))} of its ${formatSeconds(motionTime(plan))} of motion`;
  if (name === 'rapids')
    return `Rapids limit this job: they take ${formatShare(plan.rapids / motionTime(plan))} of its motion.`;
  if (name === 'feed') {
    const feed = assumedFeed ? `The feed of ${formatFeed(assumedFeed)}` : 'The programmed feed';
    return `${feed} limits this job: slowdowns cost only ${cost}.`;
  }
  const toll = `slowdowns cost ${cost}, and the longest is at ${formatPlace(plan.slowdowns[0])}`;
  if (name === 'pixels')
    return `The controller limits this job, since it cannot take the pixels at their feed: ${toll}.`;
  const axes = plan.limits
    .filter(({ limit, lost }) => limit === name && lost > lostTo(plan, name) / 5)
    .map(motorNameOf);
  return `The ${name} of ${axes.sort().join(axes.length > 2 ? ', ' : ' and ')} limits this job: ${toll}.`;
}

function advice({ trials, duration, causes: { plan } }: Profile): string | undefined {
  const name = plan && bindingOf(plan);
  if (name === 'pixels') return 'Larger pixels, a higher tool.power_tolerance or a faster controller would help.';
  if (!trials) {
    if (!name || name === 'feed') return undefined;
    return `Raising max_${name === 'rapids' ? 'velocity' : name} would help: profile the job itself to see by how much.`;
  }
  const [best, next] = trials.filter(({ saves }) => saves > SLIGHT * duration);
  if (!best) return undefined;
  const saving = `${changeOf(best)} by ${extentOf(best)} would save ${formatSeconds(best.saves)}`;
  if (!next) return `${saving}. No other setting matters.`;
  return `${saving}; ${changeOf(next).toLowerCase()} as much, ${formatSeconds(next.saves)}.`;
}

const changeOf = ({ setting }: Trial): string => `Raising ${setting === 'feed' ? 'the feed' : setting}`;
const extentOf = ({ factor }: Trial): string => formatShare(Math.abs(factor - 1));

function ripple({ interpolator, link }: Causes): string | undefined {
  const sources = [
    ['interpolator', interpolator],
    // Underruns that recur have a spectrum too, but they have been told already.
    ['link or the controller', link?.underruns.count === 0 ? link : undefined],
  ] as const;
  for (const [name, figures] of sources) {
    const peak = figures?.spectrum.peaks[0];
    if (peak && peak.amplitude >= SLIGHT / 2)
      return `The feed ripples by ±${formatShare(peak.amplitude)} at ${formatFrequency(peak.frequency)}, which comes from the ${name}.`;
  }
  return undefined;
}

function coarseSteps({ causes: { quantisation } }: Profile): string | undefined {
  if (!quantisation || quantisation.rms < 2 * SLIGHT) return undefined;
  return `Steps are coarse for this feed, and vary it by ${formatShare(quantisation.rms)} RMS: finer microstepping would smooth it.`;
}

function hostTiming({ host, link }: Causes): string | undefined {
  if (!host || link?.underruns.longest[0]?.cause === 'host') return undefined;
  const timing = `This computer wakes ${formatSeconds(host.p99)} late at p99, and ${formatSeconds(host.worst)} at worst`;
  const measured = link?.buffer?.p1;
  const buffer = measured ?? GRBL_BUFFER;
  const held = `the ${formatSeconds(buffer)} that ${measured === undefined ? 'Grbl holds on a curve' : 'the controller holds'}`;
  return host.worst < buffer
    ? `${timing}, which ${held} absorb.`
    : `${timing}, longer than ${held}: close other programs.`;
}

function againstRaw({ methods }: Profile): string | undefined {
  const [raw, ours] = ['raw', 'phstep'].map((name) => methods?.find(({ method }) => method === name));
  if (!raw || !ours) return undefined;
  const gain = raw.duration / ours.duration - 1;
  const time =
    Math.abs(gain) < SLIGHT ? 'as long' : `${formatShare(Math.abs(gain))} ${gain > 0 ? 'longer' : 'less time'}`;
  const [rough, smooth] = [raw, ours].map(({ peakAcceleration = 0 }) => peakAcceleration);
  const [what, theirs, own] =
    rough > (1 + LIMITING) * smooth && gain < LIMITING
      ? ['a peak acceleration', `${formatNumber(rough)} mm/s²`, formatNumber(smooth)]
      : ['a feed error', formatShare(raw.rms), formatShare(ours.rms)];
  return `Sent raw it takes ${time}, with ${what} of ${theirs} against phstep's ${own}.`;
}

function toolAgainstRaw({ methods }: Profile): string | undefined {
  const [raw, ours] = ['raw', 'phstep'].map((name) => methods?.find(({ method }) => method === name)?.tipDeviation);
  if (raw === undefined || ours === undefined) return undefined;
  return `On the modelled frame the tool strays ${formatLength(raw)} sent raw, and ${formatLength(ours)} with phstep.`;
}
