export const formatCount = (value: number): string => Math.round(value).toLocaleString('en-US');

/** As a stopwatch shows it, with hours where `longest` has them. */
export function formatClock(seconds: number, longest = seconds, decimals = 0): string {
  const rounded = Number(seconds.toFixed(decimals));
  const [hours, minutes] = [Math.floor(rounded / 3600), Math.floor(rounded / 60)];
  const rest = (rounded % 60).toFixed(decimals).padStart(decimals ? decimals + 3 : 2, '0');
  return longest < 3600 ? `${minutes}:${rest}` : `${hours}:${String(minutes % 60).padStart(2, '0')}:${rest}`;
}

export const formatDuration = (seconds: number): string =>
  seconds < 59.995 ? `${seconds.toFixed(2)} s` : formatClock(seconds);

/** With a true minus sign, and none before zero. */
export function formatFixed(value: number, decimals: number): string {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) > 0 ? `−${digits}` : digits;
}

export const formatDistance = (mm: number): string =>
  mm < 10_000 ? `${formatCount(mm)} mm` : `${(mm / 1000).toFixed(1)} m`;

/** Starts with a capital, unless the first word is a name such as `max_jerk`. */
export const sentence = (text: string): string => text.replace(/^[a-z](?=[a-z]*( |$))/, (first) => first.toUpperCase());

/** Text from a file may not hide characters, or turn the words around it. */
export const visible = (text: string): string => text.replace(/[^\P{Cc}\n\t]|\p{Bidi_Control}/gu, '\uFFFD');
