/** A number as G-code writes it: rounded to `places`, and without trailing zeros. */
export const gcodeNumber = (value: number, places = 4): string => String(Number(value.toFixed(places)));
