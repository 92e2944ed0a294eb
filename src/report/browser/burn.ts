import type { Burn } from '../../profile/trace/burn.js';

/** Burnt and bare. They are the same in a dark theme, where the picture would otherwise be a negative. */
const [CHAR, PAPER] = [24, 250];

export const BURN_GRADIENT = `linear-gradient(to right, ${[PAPER, CHAR].map((grey) => `rgb(${grey} ${grey} ${grey})`)})`;

/** Draws the picture on a canvas, with one pixel to each cell. */
export function paintBurn(
  canvas: HTMLCanvasElement,
  { columns: width, rows: height, shades }: Burn,
): HTMLCanvasElement {
  const image = new ImageData(width, height);
  for (let row = 0, at = 0; row < height; row++) {
    for (let cell = (height - 1 - row) * width, end = cell + width; cell < end; cell++, at += 4) {
      image.data[at] = image.data[at + 1] = image.data[at + 2] = PAPER + ((CHAR - PAPER) * shades[cell]) / 255;
      image.data[at + 3] = 255;
    }
  }
  Object.assign(canvas, { width, height }).getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}
