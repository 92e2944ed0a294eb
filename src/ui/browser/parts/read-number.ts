/** The numbers that a field takes. */
export interface NumberRange {
  readonly above?: number;
  readonly min?: number;
  readonly max?: number;
  readonly isWhole?: boolean;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** Such a comma may also mark the thousands. */
const GROUPED = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Reads what was typed, with a decimal point or a decimal comma. Gives the number, or else what is wrong with it. */
export function readNumber(typed: string, range: NumberRange = {}): number | string {
  const text = typed.trim().replace('−', '-');
  if (text === '') return 'a number is needed.';
  const value = Number(text.replace(',', '.'));
  if (!NUMBER.test(text.replace(',', '.')) || !Number.isFinite(value))
    return `“${text}” is not a number. Write it as in 0.5 or 1200.`;
  const thousands = Number(text.replace(',', ''));
  if (GROUPED.test(text) && !faultOf(thousands, range))
    return `“${text}” could be ${value} or ${thousands}. Write one of those.`;
  return faultOf(value, range) ?? value;
}

function faultOf(value: number, { above = -Infinity, min = -Infinity, max = Infinity, isWhole }: NumberRange) {
  if (value <= above) return `it must be above ${above}.`;
  if (value < min) return `it must be at least ${min}.`;
  if (value > max) return `it must be at most ${max}.`;
  return isWhole && !Number.isInteger(value) ? 'it must be a whole number.' : undefined;
}
