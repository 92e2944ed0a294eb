import { useSignal } from '@preact/signals';
import { fail } from '../server.js';

interface NumberFieldProps {
  readonly label: string;
  readonly value?: number;
  /** Any other value is marked. */
  readonly usual?: number;
  readonly placeholder?: string;
  readonly disabled?: boolean;
  onCommit(value: number): void;
  /** Without it, a field that is left empty gets its value back. */
  onClear?(): void;
}

/** Takes a number on Enter or on leaving. Otherwise it shows the value in force, so a refused one does not linger. */
export function NumberField({
  label,
  value,
  usual = value,
  placeholder,
  disabled,
  onCommit,
  onClear,
}: NumberFieldProps) {
  const draft = useSignal<string>();
  const commit = (): void => {
    const text = draft.value?.trim();
    draft.value = undefined;
    if (text === undefined) return;
    if (text === '') onClear?.();
    else if (Number.isFinite(Number(text))) onCommit(Number(text));
    else fail(`“${text}” is not a number. Write it as in 0.5 or 1200.`);
  };
  return (
    <input
      type="text"
      inputMode="decimal"
      class={value === usual ? 'number-field' : 'number-field changed'}
      aria-label={label}
      placeholder={placeholder}
      disabled={disabled}
      value={draft.value ?? (value === undefined ? '' : Number(value.toPrecision(10)))}
      onFocus={({ currentTarget }) => currentTarget.select()}
      onInput={({ currentTarget }) => {
        draft.value = currentTarget.value;
      }}
      onBlur={commit}
      onKeyDown={({ key }) => key === 'Enter' && commit()}
    />
  );
}
