/** From standing still to the highest feed. Slow is warm, so that it stands out; all read on white and on black. */
const RAMP = [
  [214, 40, 72],
  [244, 132, 38],
  [226, 190, 40],
  [38, 178, 150],
  [36, 110, 224],
] as const;

/** Red, green and blue from 0 to 255, for a feed given as a share of the highest. */
export function feedRgb(share: number): number[] {
  const place = Math.min(1, Math.max(0, share || 0)) * (RAMP.length - 1);
  const index = Math.min(RAMP.length - 2, Math.floor(place));
  return RAMP[index].map((from, i) => Math.round(from + (RAMP[index + 1][i] - from) * (place - index)));
}

export const feedColour = (share: number): string => `rgb(${feedRgb(share).join(' ')})`;

/** The whole ramp as a CSS image, for a legend. */
export const FEED_GRADIENT = `linear-gradient(to right, ${RAMP.map((rgb) => `rgb(${rgb.join(' ')})`).join(', ')})`;
