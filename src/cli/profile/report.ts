import { accessSync, constants, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { withFile } from '../../files/file-error.js';
import { openSource } from '../../files/file-source.js';
import { writeWhole } from '../../files/write-whole.js';
import { kindOf } from '../../job/job-options.js';
import { Refusal } from '../../machine/refusal.js';
import type { Profile, ProfileFindings } from '../../profile/profile.js';
import { type Quotes, quotesOf } from '../../profile/rows.js';
import { citedLines } from '../../profile/tables.js';
import type { Check } from '../../profile/thresholds.js';
import { reportOf } from '../../report/report.js';
import { tell } from '../terminal.js';

/** Refuses a report that could not be written, before any long work. */
export function checkReportPath(path: string): void {
  withFile(path, () => accessSync(dirname(path), constants.W_OK));
  if (withFile(path, () => statSync(path, { throwIfNoEntry: false }))?.isDirectory())
    throw new Refusal(path, undefined, 'this is a folder. Name a file.');
}

export async function writeReport(
  path: string,
  findings: ProfileFindings,
  quotes: Quotes,
  checks?: readonly Check[],
): Promise<void> {
  await writeWhole(path, [reportOf(findings, quotes, checks)]);
  tell(`Wrote ${path}.`);
}

/** The G-code of the lines that a profile cites. A recording's job may have changed since, so it is not read. */
export async function quotesFor(profile: Profile): Promise<Quotes> {
  const { input, job } = profile;
  if (input === 'recording' || job === undefined || kindOf(job) !== 'G-code') return new Map();
  if (!withFile(job, () => statSync(job)).isFile()) return new Map();
  return quotesOf(await openSource(job), citedLines(profile));
}
