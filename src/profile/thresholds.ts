import { formatLength, formatSeconds, formatShare } from './format.js';
import type { Profile } from './profile.js';

interface ThresholdRule {
  readonly name: string;
  readonly of: (profile: Profile) => number | undefined;
  readonly format: (value: number) => string;
}

const FIGURES = {
  maxFeedError: { name: 'feed error', of: ({ feed }) => feed?.rms, format: formatShare },
  maxDeviation: {
    name: 'deviation',
    of: ({ deviation, tipDeviation }) => tipDeviation ?? deviation,
    format: formatLength,
  },
  maxDuration: { name: 'time', of: ({ duration }) => duration, format: formatSeconds },
  maxLate: { name: "host's lateness at p99", of: ({ causes }) => causes.host?.p99, format: formatSeconds },
  maxUnderruns: { name: 'number of underruns', of: ({ causes }) => causes.link?.underruns.count, format: String },
} satisfies Record<string, ThresholdRule>;

export type Thresholds = { readonly [Name in keyof typeof FIGURES]?: number };

export interface Check {
  readonly threshold: keyof Thresholds;
  readonly limit: number;
  /** Missing where the input does not show it, which fails the check. */
  readonly value?: number;
  readonly passed: boolean;
}

export function checkThresholds(profile: Profile, thresholds: Thresholds): Check[] {
  return (Object.keys(FIGURES) as (keyof Thresholds)[]).flatMap((threshold) => {
    const [limit, value] = [thresholds[threshold], FIGURES[threshold].of(profile)];
    return limit === undefined ? [] : [{ threshold, limit, value, passed: value !== undefined && value <= limit }];
  });
}

export function describeCheck({ threshold, limit, value, passed }: Check): string {
  const { name, format } = FIGURES[threshold];
  if (value === undefined) return `The ${name} was not measured, so its threshold cannot be met.`;
  return `The ${name} is ${format(value)}, ${passed ? 'within' : 'over'} the threshold of ${format(limit)}.`;
}
