interface SelectProps {
  readonly label: string;
  readonly value?: string;
  readonly options: readonly string[];
  readonly disabled?: boolean;
  onChoose(value: string): void;
}

/** It shows `value`, and not what was chosen, so a choice that is refused does not seem to be in force. */
export function Select({ label, value = '', options, disabled, onChoose }: SelectProps) {
  return (
    <select
      aria-label={label}
      value={value}
      disabled={disabled}
      onChange={({ currentTarget }) => {
        const chosen = currentTarget.value;
        currentTarget.value = value;
        onChoose(chosen);
      }}
    >
      {options.map((option) => (
        <option key={option} value={option}>
          {option}
        </option>
      ))}
    </select>
  );
}
