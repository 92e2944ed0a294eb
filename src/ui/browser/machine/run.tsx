import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Status } from '../../../controllers/controller.js';
import { AXIS_NAMES } from '../../../machine/machine.js';
import type { LinkState, ReadyState, RunState } from '../../machine/state.js';
import { formatClock, formatDuration, formatFixed } from '../format.js';
import { line } from '../job/cursor.js';
import { Warnings } from '../job/summary.js';
import { Icon } from '../parts/icon.js';
import { isBusy, isTrying, job, machineSession, send } from '../server.js';

/** A job is checked, then confirmed, then run. */
export function Run({ link }: { readonly link: LinkState }) {
  const { run, ready, task, share } = machineSession.value;
  if (run) return <Running run={run} status={link.status} />;
  if (ready) return <Confirmation ready={ready} status={link.status} />;
  if (task === 'check') {
    return (
      <p class="checking">
        Checking the job from here <progress value={share ?? 0} />
      </p>
    );
  }
  if (link.isCurrent) return <Offer isIdle={link.status.state === 'idle'} />;
  return (
    <>
      <p class="muted">The limits have changed since the machine was connected.</p>
      <button type="button" disabled={isBusy.value} onClick={() => send({ do: 'connect', port: link.port })}>
        Connect again with these limits
      </button>
    </>
  );
}

function Offer({ isIdle }: { readonly isIdle: boolean }) {
  const { resumeLine } = machineSession.value;
  const isFit = job.value !== undefined && !job.value.problem;
  return (
    <fieldset disabled={!isFit || !isIdle || isBusy.value}>
      <button type="button" class="primary large" onClick={() => send({ do: 'check' })}>
        Run job…
      </button>
      <div class="buttons">
        {resumeLine && (
          <button type="button" onClick={() => send({ do: 'check', from: 'resume' })}>
            Resume at {resumeLine}…
          </button>
        )}
        {isFit && line.value !== resumeLine && (
          <button type="button" onClick={() => send({ do: 'check', from: line.value })}>
            From line {line.value}…
          </button>
        )}
      </div>
    </fieldset>
  );
}

const TRYING = "These are the limits set on this page, and not the profile's.";

const APPROACH: Record<string, string> = {
  lift: 'lifts',
  travel: 'travels there',
  tool: 'starts the tool',
  pen: 'sets the pen',
  coolant: 'starts the coolant',
  wait: 'waits for the tool',
  plunge: 'plunges',
};

function Approach({ steps }: { readonly steps: readonly string[] }) {
  return <p>First it {new Intl.ListFormat('en-GB').format(new Set(steps.map((kind) => APPROACH[kind])))}.</p>;
}

/** Takes the focus, but for no button: a second press of Enter must not start the machine. */
function useFocus() {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => element.current?.focus(), []);
  return element;
}

function Confirmation({ ready, status }: { readonly ready: ReadyState; readonly status: Status }) {
  const { id, bounds, approach } = ready;
  return (
    <div class="stack" tabIndex={-1} ref={useFocus()}>
      <h2>{approach.length > 0 || ready.line > 1 ? `Ready to start at line ${ready.line}` : 'Ready to start'}</h2>
      <dl>
        <dt>Time</dt>
        <dd>{formatDuration(ready.duration)}</dd>
        {AXIS_NAMES.map((name, axis) => [
          <dt key={name}>Cuts in {name.toUpperCase()}</dt>,
          <dd key={axis}>
            {formatFixed(bounds.min[axis], 2)} to {formatFixed(bounds.max[axis], 2)} mm
          </dd>,
        ])}
      </dl>
      {approach.length > 0 && <Approach steps={approach} />}
      <Warnings warnings={isTrying.value ? [TRYING, ...ready.warnings] : ready.warnings} />
      <button
        type="button"
        class="go large"
        disabled={isBusy.value}
        onClick={({ detail }) => detail < 2 && send({ do: 'start', ready: id })}
      >
        <Icon name="play" /> Start
      </button>
      <div class="buttons">
        {status.state === 'held' ? (
          <HoldButton status={status} />
        ) : (
          <button
            type="button"
            disabled={isBusy.value}
            title="Trace the bounds with the tool off"
            onClick={() => send({ do: 'frame', ready: id })}
          >
            Frame
          </button>
        )}
        <button type="button" disabled={isBusy.value} onClick={() => send({ do: 'cancel' })}>
          Cancel
        </button>
      </div>
    </div>
  );
}

function Running({ run, status }: { readonly run: RunState; readonly status: Status }) {
  const { time, duration, pause } = run;
  return (
    <div class="stack" tabIndex={-1} ref={useFocus()}>
      <p class="spread">
        <b>Line {run.line}</b>
        <span class="muted">{formatClock(Math.max(0, duration - time) / status.override)} left</span>
      </p>
      <progress aria-label="Run" value={time} max={duration} />
      {pause ? (
        <Paused key={pause.id} pause={pause} />
      ) : (
        [<HoldButton key="hold" status={status} />, <Override key="override" factor={status.override} />]
      )}
    </div>
  );
}

/** The second click of a double click would undo a hold. */
function HoldButton({ status }: { readonly status: Status }) {
  const isHeld = status.state === 'held' || status.state === 'door';
  const onClick = ({ detail }: MouseEvent): void => {
    if (!isHeld || detail < 2) send({ do: isHeld ? 'resume' : 'hold' });
  };
  return (
    <button type="button" class={isHeld ? 'go large' : 'hold large'} onClick={onClick}>
      <Icon name={isHeld ? 'play' : 'pause'} /> {isHeld ? 'Resume' : 'Hold'}
    </button>
  );
}

function Override({ factor }: { readonly factor: number }) {
  const percent = Math.round(100 * factor);
  const button = (name: string, to: number) => (
    <button type="button" disabled={to < 10 || to > 200} onClick={() => send({ do: 'override', factor: to / 100 })}>
      {name}
    </button>
  );
  return (
    <>
      <p class="spread">
        Feed override <output aria-label="Feed override">{percent}%</output>
      </p>
      <div class="buttons">
        {button('−10%', percent - 10)}
        {button('100%', 100)}
        {button('+10%', percent + 10)}
      </div>
    </>
  );
}

function Paused({
  pause: { id, reason, tool, approach, warnings = [] },
}: {
  readonly pause: NonNullable<RunState['pause']>;
}) {
  const change = tool === undefined ? 'Change the tool (M6).' : `Put in tool ${tool} (M6).`;
  const words = { stop: 'The job pauses (M0).', optional: 'The job pauses (M1).', 'tool-change': change };
  const { task, link } = machineSession.value;
  return (
    <>
      <p class="notice warn" role="alert">
        {words[reason]} The tool is off. You may jog, zero and probe.
      </p>
      {approach && <Approach steps={approach} />}
      <Warnings warnings={warnings} />
      <button
        type="button"
        class="go large"
        disabled={task !== undefined || link?.status.state !== 'idle'}
        onClick={({ detail }) => detail < 2 && send({ do: 'continue', pause: id })}
      >
        <Icon name="play" /> {approach ? 'Go back to the job' : 'Continue'}
      </button>
    </>
  );
}
