import type { PauseState } from '../../machine/state.js';
import { visible } from '../format.js';
import { Warnings } from '../job/summary.js';
import { send } from '../server.js';
import { Approach, GoButton, useFocus } from './confirm.js';
import { canMove, link } from './link.js';

function requestOf({ reason, tool, toolComment }: PauseState): string {
  if (reason !== 'tool-change') return `The job pauses (${reason === 'stop' ? 'M0' : 'M1'}).`;
  if (tool === undefined) return `Change the ${link.value.machine.tool.kind === 'pen' ? 'pen' : 'tool'}.`;
  return `Put in tool ${tool} (M6)${toolComment ? `: ${toolComment}` : ''}.`;
}

export function Paused({ pause }: { readonly pause: PauseState }) {
  const { id, message, measuresTool, steps, warnings = [] } = pause;
  const focus = useFocus();
  const go = (words: string) => (
    <GoButton isReady={canMove.value} command={{ do: 'continue', pause: id }}>
      {words}
    </GoButton>
  );
  if (!steps) {
    return (
      <div class="stack" tabIndex={-1} ref={focus}>
        <p class="notice warn request" role="alert">
          <b>{visible(requestOf(pause))}</b>
          {message && `\n${visible(message)}`}
        </p>
        {go(measuresTool ? 'Measure the tool' : 'Continue')}
      </div>
    );
  }
  return (
    <div class="stack" tabIndex={-1} ref={focus}>
      <h2>Ready to go back to the job</h2>
      <Approach steps={steps} />
      <Warnings warnings={warnings} />
      {go('Go back to the job')}
      {/* It lies where Continue was, so a second click there starts nothing. */}
      <button
        type="button"
        class="large"
        disabled={!canMove.value}
        onClick={({ detail }) => detail < 2 && send({ do: 'decline', pause: id })}
      >
        {measuresTool ? 'Back to the tool change' : 'Not yet'}
      </button>
    </div>
  );
}
