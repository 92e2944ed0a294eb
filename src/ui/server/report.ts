import { html } from '../../report/html.js';
import type { JobSession } from '../job-session.js';
import { runInWorker } from '../preview/run-in-worker.js';
import { Declined } from '../problem.js';
import type { Preview } from '../state.js';

interface Making extends Pick<Preview, 'work' | 'problem'> {
  readonly bytes?: Uint8Array;
}

/** Makes the open job's report when it is first asked for, and keeps it until the job or a value changes. */
export class Reporter {
  readonly #jobSession: JobSession;
  #making?: Making;

  constructor(jobSession: JobSession) {
    this.#jobSession = jobSession;
    jobSession.on('order', () => {
      this.#making = undefined;
    });
  }

  /** The report, or a page that shows its progress and asks again. */
  page(): Uint8Array | string {
    const { bytes, problem, work } = this.#making ?? this.#start();
    if (problem) throw new Declined(`There is no report: ${problem.reason}`);
    return bytes ?? waitingPage(work);
  }

  #start(): Making {
    const { order, signal } = this.#jobSession;
    if (!order) throw new Declined('Open a job first.');
    void runInWorker({ make: 'report', order }, signal, (result) => {
      this.#making = 'finding' in result ? result.finding : result;
    });
    this.#making = {};
    return this.#making;
  }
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
