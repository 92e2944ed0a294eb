// The numbers that the machine's commands are given, each with its field.
import { type Signal, signal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import type { PageCommand } from '../../commands.js';
import { NumberField } from '../parts/number-field.js';
import type { NumberRange } from '../parts/read-number.js';
import { remembered } from '../parts/remembered.js';
import { act, fail, send } from '../server.js';

interface SettingOptions extends NumberRange {
  /** What stands beside the field, where that is shorter than the label. */
  readonly name?: string;
  readonly unit?: string;
  readonly placeholder?: string;
  /** With one, the field may not be left empty. */
  readonly initial?: number;
  /** Whether a reload empties it. */
  readonly isForgotten?: boolean;
}

export interface Setting extends SettingOptions {
  readonly label: string;
  readonly number: Signal<number | undefined>;
}

export function setting(label: string, options: SettingOptions): Setting {
  const { initial, isForgotten } = options;
  return { ...options, label, number: isForgotten ? signal() : remembered(label, initial, Number.isFinite) };
}

export function SettingField({ of: { number, name, unit, initial, isForgotten, ...field } }: { readonly of: Setting }) {
  const set = (value?: number): void => {
    number.value = value;
  };
  return (
    <NumberField {...field} value={number.value} onCommit={set} onClear={initial === undefined ? set : undefined} />
  );
}

export const Row = ({
  name,
  unit,
  children,
}: {
  readonly name: string;
  readonly unit?: string;
  readonly children: ComponentChildren;
}) => (
  <div class="setting">
    <span>
      {name} <small>{unit}</small>
    </span>
    {children}
  </div>
);

export const SettingRow = ({ of, children }: { readonly of: Setting; readonly children?: ComponentChildren }) => (
  <Row name={of.name ?? of.label} unit={of.unit}>
    <SettingField key={of.label} of={of} />
    {children}
  </Row>
);

class Missing extends Error {}

/** For use in an `Action`, which an empty field then holds up. */
export function needed({ label, number }: Setting): number {
  if (number.value !== undefined) return number.value;
  throw new Missing(label);
}

interface ActionProps {
  /** It is called once all that was typed is in force. */
  command(): PageCommand;
  readonly isReady: boolean;
  readonly label?: string;
  readonly title?: string;
  readonly children: ComponentChildren;
}

/** A button that sends a command. It stays enabled for the browser, so that it keeps the focus while the machine works. */
export function Action({ command, isReady, label, title, children }: ActionProps) {
  const order = (): void => {
    try {
      send(command());
    } catch (error) {
      if (!(error instanceof Missing)) throw error;
      document.querySelector<HTMLElement>(`input[aria-label="${error.message}"]`)?.focus();
      fail(`${error.message}: a number is needed. Nothing was done.`);
    }
  };
  return (
    <button
      type="button"
      aria-label={label}
      title={title}
      aria-disabled={!isReady}
      onClick={() => isReady && act(order)}
    >
      {children}
    </button>
  );
}
