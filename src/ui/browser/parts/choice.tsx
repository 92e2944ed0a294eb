import type { Signal } from '@preact/signals';

interface ChoiceProps<T> {
  readonly label: string;
  readonly chosen: Signal<T>;
  readonly options: readonly (readonly [name: string, value: T])[];
}

/** Radio buttons in a row. */
export function Choice<T>({ label, chosen, options }: ChoiceProps<T>) {
  return (
    <div class="choice" role="radiogroup" aria-label={label}>
      {options.map(([name, value]) => (
        <label key={name}>
          <input
            type="radio"
            name={label}
            checked={chosen.value === value}
            onChange={() => {
              chosen.value = value;
            }}
          />
          {name}
        </label>
      ))}
    </div>
  );
}
