// A browser is the judge of what an SVG file means.
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, launchChromium } from '../../support/browser.js';
import { chordsAlong, distanceFrom, readJob, seeded } from '../../support/traces.js';

const SEEDS = process.env.PHSTEP_LONG ? 300 : 25;

/** One shape inside random transforms and viewports, on a page 500 px high. */
function randomSvg(seed) {
  const random = seeded(seed);
  const pick = (...choices) => choices[Math.floor(random() * choices.length)];
  // Quarters, since the browser rounds the sizes of boxes to 1/64 px.
  const n = (low = -40, high = 60) => Math.round(4 * (low + (high - low) * random())) / 4;
  const numbers = (count) => Array.from({ length: count }, () => n()).join(pick(' ', ','));
  const size = () => `${n(5, 40)}${pick('', 'px', '%', 'pt', 'mm')}`;
  const fontSize = () => pick('', '', 'font-size: 8px', 'font-size: 75%', 'font-size: 1.5em', 'font: bold 9pt/2 serif');
  const inEm = () => pick(size(), `${n(1, 3)}em`);
  const command = () => {
    const [letter, count] = pick('L2', 'H1', 'V1', 'C6', 'S4', 'Q4', 'T2', 'A2', 'A2');
    const arc = letter === 'A' ? `${n(1)} ${n(1)} ${n(0, 360)} ${pick(0, 1)} ${pick(0, 1)} ` : '';
    return `${pick(letter, letter.toLowerCase())}${arc}${numbers(Number(count))}`;
  };
  const step = () =>
    pick(
      `translate(${numbers(2)})`,
      `rotate(${numbers(3)})`,
      `scale(${n(0.5, 2)} -1)`,
      `skewX(${n()})`,
      `skewY(${n()})`,
    );
  const framing = () =>
    `viewBox="${numbers(2)} ${n(50, 150)} ${n(50, 150)}" preserveAspectRatio="${pick('none', 'xMinYMax', 'xMaxYMid slice', 'xMidYMin meet')}"`;
  const path = `path d="m${numbers(2)}${Array.from({ length: 5 }, command).join('')}${pick('', 'z')}"`;
  const rect = `rect x="${size()}" width="${size()}" height="${size()}" ${pick('rx', 'ry')}="${size()}"`;
  const shape = pick(path, path, rect, `circle cy="${inEm()}" r="${inEm()}"`, `ellipse rx="${size()}" ry="${size()}"`);
  const css = (...boxes) =>
    `transform: rotate(${n()}deg) translateX(${n()}%); transform-origin: ${pick('top right', 'center', '9px 30%')};
    transform-box: ${pick(...boxes)}; ${fontSize()}`;
  const own = pick('', css('fill-box', 'content-box', shape === path ? 'view-box' : 'stroke-box'));
  const inner = `<svg x="${size()}" y="${size()}" width="${n(40, 90)}" height="${n(40, 90)}%" ${framing()}>`;
  const content = `<g transform="${step()} ${step()}">${inner}<g style="${css('view-box', 'fill-box')}"><${shape} id="shape" stroke="red" stroke-width="3" style="${own}"/></g></svg></g>`;
  const root = `${pick('', `transform="${step()}"`)} style="${fontSize()}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${root} width="${n(300, 500)}" height="500" ${framing()}>${content}</svg>`;
}

/** Runs in the browser, and gives the shape's points in mm from the bottom left of the page. */
function pointsOfShape() {
  const shape = document.getElementById('shape');
  return Array.from({ length: 201 }, (_, k) => {
    const { x, y } = shape.getPointAtLength((shape.getTotalLength() * k) / 200).matrixTransform(shape.getScreenCTM());
    return [(x * 25.4) / 96, ((500 - y) * 25.4) / 96, 0];
  });
}

test.runIf(hasChromium())(
  'random drawings lie where Chromium puts them',
  async () => {
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    for (let seed = 0; seed < SEEDS; seed++) {
      const text = randomSvg(seed);
      await page.setContent(`<body style="margin: 0">${text}</body>`);
      const points = await page.evaluate(pointsOfShape);
      const { cuts, feedLength } = await readJob('job.svg', text);
      const chords = chordsAlong(cuts);
      const length = points
        .slice(1)
        .reduce((sum, [x, y], k) => sum + Math.hypot(x - points[k][0], y - points[k][1]), 0);
      // It draws arcs as cubics, which stray by some 0.03% of the radius.
      expect(Math.max(...points.map((point) => distanceFrom(chords, point))), text).toBeLessThan(3e-4 * feedLength);
      expect(length / feedLength, text).toBeCloseTo(0.99, 1);
    }
  },
  600_000,
);
