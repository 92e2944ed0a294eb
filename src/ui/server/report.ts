import { html } from '../../report/html.js';
import type { JobSession } from '../job-session.js';
import { Declined } from '../problem.js';
import type { Preview } from '../state.js';

/** The open job's report, or a page that shows its progress and asks again. */
export function reportPage(jobSession: JobSession): Uint8Array | string {
  jobSession.make('report');
  const { problem, work } = jobSession.products.state.report ?? {};
  if (problem) throw new Declined(`There is no report: ${problem.reason}`);
  return jobSession.products.bytesOf('report') ?? waitingPage(work);
}

function waitingPage({ stage, share }: Preview['work'] = { stage: 'reading', share: 0 }): string {
  return html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta http-equiv="refresh" content="1"><meta name="color-scheme" content="light dark">
<title>Making the report · phstep</title><link rel="icon" href="data:,">
<body style="margin-top: 36vh; font: 14px Inter, system-ui, sans-serif; text-align: center">
<h1 style="font-size: 19px; font-weight: 600">Making the report</h1>
<progress value="${share}" style="width: 260px; accent-color: #246ee0"></progress><p style="color: GrayText">${stage}</p>
`.markup;
}
