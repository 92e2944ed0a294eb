// What is shown before the machine moves by itself.
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { AXIS_NAMES } from '../../../machine/machine.js';
import type { PageCommand } from '../../commands.js';
import type { ReadyState } from '../../machine/state.js';
import { formatDuration, formatFixed, sentence } from '../format.js';
import { Warnings } from '../job/summary.js';
import { Icon } from '../parts/icon.js';
import { isBusy, isTrying, send } from '../server.js';
import { LitFrame } from './beam.js';
import { MapRange } from './height-map.js';
import { canMove, link } from './link.js';

const TRYING = "These are the limits set on this page, and not the profile's.";

/** Takes the focus, but for no button: a second press of Enter must not start the machine. */
export function useFocus() {
  const element = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => element.current?.focus({ preventScroll: true }), []);
  return element;
}

export const Approach = ({ steps }: { readonly steps: readonly string[] }) => (
  <ol class="approach" aria-label="Approach">
    {steps.map((step) => (
      <li>{sentence(step)}</li>
    ))}
  </ol>
);

interface GoButtonProps {
  readonly command: PageCommand;
  readonly isReady: boolean;
  readonly children: ComponentChildren;
}

/** The second click of a double click was meant for the button that stood here before. */
export const GoButton = ({ command, isReady, children }: GoButtonProps) => (
  <button type="button" class="go large" disabled={!isReady} onClick={({ detail }) => detail < 2 && send(command)}>
    <Icon name="play" /> {children}
  </button>
);

export function Confirmation({ ready }: { readonly ready: ReadyState }) {
  const { id, bounds, angles, steps } = ready;
  return (
    <div class="stack" tabIndex={-1} ref={useFocus()}>
      <h2>{steps.length > 0 || ready.line > 1 ? `Ready to start at line ${ready.line}` : 'Ready to start'}</h2>
      <dl>
        <dt>Time</dt>
        <dd>{formatDuration(ready.duration)}</dd>
        {AXIS_NAMES.map((name, axis) => [
          <dt key={name}>Cuts in {name.toUpperCase()}</dt>,
          <dd key={axis}>
            {formatFixed(bounds.min[axis], 2)} to {formatFixed(bounds.max[axis], 2)} mm
          </dd>,
        ])}
        {angles && (
          <>
            <dt>Cuts in A</dt>
            <dd>
              {formatFixed(angles.min, 2)} to {formatFixed(angles.max, 2)}°
            </dd>
          </>
        )}
        <MapRange />
      </dl>
      {steps.length > 0 && <Approach steps={steps} />}
      <Warnings warnings={isTrying.value ? [TRYING, ...ready.warnings] : ready.warnings} />
      <GoButton isReady={canMove.value} command={{ do: 'start', ready: id }}>
        Start
      </GoButton>
      <div class="buttons">
        <button
          type="button"
          disabled={!canMove.value}
          title="Trace the bounds with the tool off"
          onClick={({ detail }) => detail < 2 && send({ do: 'frame', ready: id })}
        >
          Frame
        </button>
        <button type="button" disabled={isBusy.value} onClick={() => send({ do: 'cancel' })}>
          Cancel
        </button>
      </div>
      {link.value.machine.tool.kind === 'laser' && <LitFrame ready={id} />}
    </div>
  );
}
