// The notice that every page shows beside the run.
import { describeTool } from '../../operate/words.js';
import { describe, isAbort } from '../problem.js';
import type { MachineSessionState, Notice } from './state.js';

/** The most messages that one notice gathers. The console has them all. */
const MOST_MESSAGES = 4;

/** Adds to a notice. A fault stays in view until the next command, whatever follows from it. */
export function withMessage(notice: Notice | undefined, tone: Notice['tone'], text: string): Notice {
  if (notice?.tone === 'bad') return notice;
  const earlier = notice && tone !== 'bad' ? notice.text.split('\n').filter((line) => line !== text) : [];
  return { tone, text: [...earlier.slice(1 - MOST_MESSAGES), text].join('\n') };
}

/** Why a task did not finish, or else the run that is given. */
export function noticeOf(error: unknown, signal: AbortSignal, { run, link }: Partial<MachineSessionState>): Notice {
  if (!signal.aborted || !isAbort(error)) return { tone: 'bad', text: describe(error) };
  if (!run || !link) return { tone: 'plain', text: 'Stopped.' };
  const text = `Stopped at line ${run.line}, with ${describeTool(link.machine, link.status.power)}.`;
  return { tone: link.isToolOn ? 'bad' : 'plain', text };
}
