import { useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { fail, failure, fields, refusalOf } from '../server.js';
import { type NumberRange, readNumber } from './read-number.js';

interface NumberFieldProps extends NumberRange {
  readonly label: string;
  readonly value?: number;
  /** Any other value is marked. */
  readonly usual?: number;
  readonly placeholder?: string;
  readonly disabled?: boolean;
  /** If the server refuses a command that this sends, the field is in error. */
  onCommit(value: number): void;
  /** Without it, a field that is left empty is in error. */
  onClear?(): void;
}

/**
 * Takes a number on Enter or on leaving. Text that is refused, here or by the server, stays and is marked. No action
 * goes ahead until it is corrected, or Esc has brought back the value in force.
 */
export function NumberField(props: NumberFieldProps) {
  const { label, value, usual = value, placeholder, disabled, onCommit, onClear } = props;
  const input = useRef<HTMLInputElement>(null);
  const [draft, fault] = [useSignal<string>(), useSignal<string>()];
  const isTyped = useRef(false);

  const edit = (text?: string): void => {
    if (fault.value && failure.value?.text === fault.value) failure.value = undefined;
    [draft.value, fault.value, isTyped.current] = [text, undefined, text !== undefined];
  };
  const refuse = (text: string, words: string): void => {
    [draft.value, fault.value] = [text, words];
    fail(words);
  };
  const commit = (): void => {
    const text = draft.value;
    if (text === undefined || !isTyped.current) return;
    isTyped.current = false;
    const number = text.trim() === '' && onClear ? undefined : readNumber(text, props);
    draft.value = undefined;
    if (typeof number === 'string') refuse(text, `${label}: ${number}`);
    else
      refusalOf(
        () => (number === undefined ? onClear?.() : onCommit(number)),
        (words) => !isTyped.current && refuse(text, words),
      );
  };

  useLayoutEffect(() => {
    const element = input.current as HTMLInputElement;
    fields.set(element, () => {
      commit();
      return fault.value;
    });
    return () => void fields.delete(element);
  });
  useLayoutEffect(() => void (fault.value && edit()), [value]);

  const onKeyDown = ({ key }: KeyboardEvent): void => {
    if (key === 'Enter') commit();
    else if (key === 'Escape') edit();
  };
  return (
    <input
      ref={input}
      type="text"
      inputMode="decimal"
      class={value === usual ? 'number-field' : 'number-field changed'}
      aria-label={label}
      aria-invalid={fault.value !== undefined}
      title={fault.value}
      placeholder={placeholder}
      disabled={disabled}
      value={draft.value ?? (value === undefined ? '' : Number(value.toPrecision(10)))}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onInput={({ currentTarget }) => edit(currentTarget.value)}
      onBlur={commit}
      onKeyDown={onKeyDown}
    />
  );
}
