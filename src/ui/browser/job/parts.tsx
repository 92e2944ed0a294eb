// The job's column is made of these.
import type { Signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Icon } from '../parts/icon.js';

interface FoldProps {
  readonly title: string;
  /** What is worth knowing while it is closed. */
  readonly note?: ComponentChildren;
  readonly startsOpen?: boolean;
  readonly children: ComponentChildren;
}

/** A section that a click opens. */
export function Fold({ title, note, startsOpen = false, children }: FoldProps) {
  const details = useRef<HTMLDetailsElement>(null);
  useLayoutEffect(() => void details.current?.toggleAttribute('open', startsOpen), [startsOpen]);
  return (
    <details ref={details} class="fold">
      {/* biome-ignore lint/a11y: a summary takes clicks and keys by itself. */}
      <summary onClick={() => setTimeout(() => details.current?.scrollIntoView({ block: 'nearest' }))}>
        <h2>{title}</h2> <span class="muted clipped">{note}</span>
      </summary>
      <section aria-label={title}>{children}</section>
    </details>
  );
}

interface SheetProps {
  readonly title: string;
  readonly isOpen: Signal<boolean>;
  readonly children: ComponentChildren;
}

/** A window over the page. It is not modal, so that Stop stays within reach. Draw it only while it is open. */
export function Sheet({ title, isOpen, children }: SheetProps) {
  const sheet = useRef<HTMLElement>(null);
  useLayoutEffect(() => sheet.current?.showPopover(), []);
  const close = (): void => {
    isOpen.value = false;
  };
  return (
    <section
      ref={sheet}
      class="sheet"
      popover="auto"
      aria-label={title}
      onToggle={({ newState }) => newState === 'closed' && close()}
    >
      <header class="spread">
        <h2>{title}</h2>
        <button type="button" class="quiet" aria-label="Close" onClick={close}>
          <Icon name="close" />
        </button>
      </header>
      {children}
    </section>
  );
}

interface LabelledProps {
  readonly name: string;
  readonly unit?: string;
  readonly children: ComponentChildren;
}

export const Labelled = ({ name, unit, children }: LabelledProps) => (
  <div class="labelled">
    <span>
      {name} <small>{unit}</small>
    </span>
    {children}
  </div>
);

interface CheckProps {
  readonly label: string;
  readonly isOn?: boolean;
  readonly children?: ComponentChildren;
  onChange(isOn: boolean): void;
}

/** It shows `isOn`, and not the click, so a change that is refused does not seem to be in force. */
export const Check = ({ label, isOn = false, children = label, onChange }: CheckProps) => (
  <label class="check">
    <input
      type="checkbox"
      aria-label={label}
      checked={isOn}
      onChange={({ currentTarget }) => {
        currentTarget.checked = isOn;
        onChange(!isOn);
      }}
    />
    {children}
  </label>
);

export const Link = (props: { children: string; label?: string; disabled?: boolean; onClick(): void }) => (
  <button type="button" class="link" aria-label={props.label} disabled={props.disabled} onClick={props.onClick}>
    {props.children}
  </button>
);
