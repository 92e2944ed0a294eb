import NAMED from 'color-name';

const HEX = /^#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})(?![\w-])/;
const FUNCTION = /^(rgb|hsl)a?\(([^()]*)\)/;
const DEGREES_PER: Readonly<Record<string, number>> = { turn: 360, grad: 0.9, rad: 180 / Math.PI };

/** Red, green and blue from 0 to 255, as `#rrggbb`. */
export function hexOf(channels: readonly number[]): string {
  const bytes = channels.slice(0, 3).map((value) => Math.round(Math.min(255, Math.max(0, value))));
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

/** A CSS colour as `#rrggbb`, without its opacity. It may be a name, hexadecimal, `rgb()` or `hsl()`. */
export function parseColour(spelling: string): string | undefined {
  const text = spelling.trim().toLowerCase();
  if (Object.hasOwn(NAMED, text)) return hexOf(NAMED[text]);
  const digits = HEX.exec(text)?.[1];
  if (digits) return `#${(digits.length < 6 ? digits.replace(/./g, '$&$&') : digits).slice(0, 6)}`;
  const [, space, list = ''] = FUNCTION.exec(text) ?? [];
  const words = list.trim().split(/[\s,/]+/, 3);
  const values = words.map(Number.parseFloat);
  if (values.length < 3 || !values.every(Number.isFinite)) return undefined;
  if (space === 'rgb') return hexOf(values.map((value, k) => (words[k].endsWith('%') ? (255 * value) / 100 : value)));
  const degrees = values[0] * (DEGREES_PER[/turn|g?rad/.exec(words[0])?.[0] ?? ''] ?? 1);
  return hexOf(rgbOfHsl(degrees, values[1] / 100, values[2] / 100));
}

/** A channel is at its highest within 60° of its own hue, and at its lowest from 120° on. */
function rgbOfHsl(hue: number, saturation: number, lightness: number): number[] {
  const swing = saturation * Math.min(lightness, 1 - lightness);
  return [0, 120, 240].map((own) => {
    const away = 180 - Math.abs((Math.abs(hue - own) % 360) - 180);
    return 255 * (lightness + swing * Math.min(1, Math.max(-1, (90 - away) / 30)));
  });
}
