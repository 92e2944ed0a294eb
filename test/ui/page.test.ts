// The page in real Chromium, served by the built command.
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { hasChromium, launchChromium } from '../support/browser.js';
import { phstep } from '../support/command.js';
import { eventually, serveMachine, serveUi } from './serve.js';
import { visitPage } from './visit.js';

/** Each side takes 2 s at its feed, and a little more to start and stop. */
const SQUARE = '(a square)\nG61 M3 S500\nG1 X20 F600\nY20\nX0\nY0\nM2\n';

describe.skipIf(!hasChromium())('the desktop page', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium({ hasWebGl: false });
  });
  afterAll(() => browser?.close());

  const visit = (url) => visitPage(browser, url);

  test('opens a job, links all to one cursor, and tries a limit', async () => {
    // Only this test looks at the toolpath, which is costly to draw.
    const [{ url, folder }, drawing] = await Promise.all([serveUi({ job: SQUARE }), launchChromium()]);
    onTestFinished(() => drawing.close());
    const { page, problems, named, shows, click, current, planned, enter } = await visitPage(drawing, url);
    await planned();
    const { duration } = JSON.parse(phstep(['inspect', 'job.nc', '--json'], { cwd: folder }).stdout);
    await shows(named('Planned time'), `${duration.toFixed(2)} s`);

    // By symmetry, three eighths of the time lie in the middle of the second side.
    await named('Time').fill(String(Number(((3 * duration) / 8).toFixed(4))));
    await shows(current, 'Y20');
    await shows(named('Place'), /X 20.00 Y (9\.9|10\.0)/);
    await shows(named('Feed'), /^600$/);
    const mark = await page.locator('.cursor').boundingBox();
    const pixel = [mark.x + mark.width / 2, mark.y + mark.height / 2];
    const colours = await named('Toolpath').evaluate((canvas, [x, y]) => {
      const { left, top } = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
      copy.drawImage(canvas, 0, 0);
      return [40, -40].map((below) => [...copy.getImageData(x - left - 0.5, y - top + below, 1, 1).data]);
    }, pixel);
    // Full feed is blue, and what is still to come is pale.
    expect(colours.map(([red, , blue]) => [red < 150, blue > 200])).toEqual([
      [true, true],
      [false, true],
    ]);

    await page.getByRole('option', { name: 'X0' }).click();
    await shows(named('Place'), /X 20.00 Y 20.00/);
    await page.keyboard.press('ArrowDown');
    await shows(named('Place'), /X 0.00 Y 20.00/);
    await page.mouse.click(...pixel);
    await shows(current, 'Y20');
    await page
      .locator('.u-over')
      .first()
      .click({ position: { x: 30, y: 20 } });
    await shows(current, 'G1 X20');
    const plot = page.locator('.u-over').first();
    await plot.dragTo(plot, { sourcePosition: { x: 300, y: 20 }, targetPosition: { x: 400, y: 20 } });
    await page.locator('.playhead').last().waitFor({ state: 'hidden' });
    await page.keyboard.press('ArrowRight');
    await page.locator('.playhead').last().waitFor();
    await named('Playing speed').selectOption('20');
    await named('Toolpath').press('Space');
    await shows(named('Place'), /X 0.00 Y 0.00/);

    // At 5 mm/s the two sides along X take 2 s longer each.
    await page.getByText('Limits', { exact: true }).click();
    await enter('Speed of X', '5');
    await shows(named('Planned time'), /^12\.\d\d s/);
    await shows(page.locator('.change'), `from ${duration.toFixed(2)} s`);
    await enter('Tolerance', '0');
    await shows(page.getByRole('alert'), 'Tolerance must');
    await named('Tolerance').press('Escape');
    expect(await named('Tolerance').inputValue()).toBe('0.02');
    await click('Reset');
    await shows(named('Planned time'), `${duration.toFixed(2)} s`);
    expect(problems).toEqual([]);
  });

  test('runs on the simulator, holds, overrides, stops and resumes, across a reload', async () => {
    const { url } = await serveUi({ job: 'M3 S500\nG1 X0.5 F600\nG1 X600 F60\n' });
    const { page, problems, named, shows, click, current, state } = await visit(url);
    await click('Connect to the simulator');
    await state('Idle');
    await page.keyboard.press('r');
    await shows(named('Run'), '0.00 to 600.00 mm');
    await page.keyboard.press('Enter');
    await state('Idle');
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await shows(current, 'X600');

    await page.reload();
    await click('+10%');
    await shows(named('Feed override'), '110%');
    await page.keyboard.press('Space');
    await state('Held');
    const held = await named('Work X').textContent();
    await page.getByRole('button', { name: 'Resume' }).press('Space');
    await page.waitForTimeout(400);
    expect([await named('Machine state').textContent(), await named('Work X').textContent()]).toEqual(['Held', held]);
    await click('Resume');
    await eventually(async () => expect(Number(await named('Work X').textContent())).toBeGreaterThan(Number(held)));
    await click('Hold');
    await state('Held');
    await page.getByRole('button', { name: 'Stop' }).click();
    await shows(named('Run'), 'Stopped at line 3');

    await click('Resume at 3…');
    await click('Start');
    await state('Running');
    await page.keyboard.press('Escape');
    await state('Idle');
    await shows(named('Machine'), 'Tool off');
    expect(problems).toEqual([]);
  });

  test('jogs by mouse and keys, zeroes, and lets go when the tab closes', async () => {
    const [{ url, child }, { address, place }] = await Promise.all([serveUi(), serveMachine()]);
    const { page, problems, named, shows, click, state, enter } = await visit(url);
    await enter('Port', address);
    await state('Idle');
    await page.keyboard.press('ArrowLeft');
    await click('X+');
    await shows(named('Work X'), '1.000');
    await state('Idle');
    await page.keyboard.press('PageUp');
    await shows(named('Work Z'), '1.000');
    await click('Zero X');
    await shows(named('Work X'), '0.000');
    expect(place()).toEqual([1, 0, 1]);

    // Left alone, a press would go on for 5 s, which is 50 mm.
    await enter('Jog feed', '600');
    await named('Held').check();
    await state('Idle');
    await page.keyboard.press('j');
    await page.keyboard.down('ArrowUp');
    await eventually(() => expect(place()[1]).toBeGreaterThan(1));
    await page.keyboard.up('ArrowUp');
    await state('Idle');
    expect(place()[1]).toBeLessThan(40);
    await page.keyboard.down('PageUp');
    await eventually(() => expect(place()[2]).toBeGreaterThan(2));
    await page.close();
    const next = await visit(url);
    await next.state('Idle');
    expect(place()[2]).toBeLessThan(40);
    expect([...problems, ...next.problems]).toEqual([]);

    child.kill();
    await next.shows(next.page.getByRole('alert'), 'cannot stop the machine');
  });

  test('shows a refusal at its line, keeps names and comments as text, and takes a drawing', async () => {
    const { page, problems, named, shows, current, drop, planned, enter, click } = await visit((await serveUi()).url);
    const markup = '<img src=x onerror=console.error`!`>';
    await drop(`${markup}\u202e.nc`, `(${markup})\nG1 X5 F100\nG2 X9 I1\n`);
    await shows(page.getByRole('alert'), 'Line 3 was refused');
    await shows(current, 'G2 X9 I1');
    await shows(page.getByRole('heading', { level: 1 }), `${markup}\ufffd.nc`);
    await shows(page.getByRole('listbox').getByRole('option').first(), markup);
    expect(await page.locator('img').count()).toBe(0);

    const svg = '<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="40mm" viewBox="0 0 40 40">';
    const buffer = Buffer.from(`${svg}<rect width="30" height="20"/></svg>`);
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click('Open')]);
    await chooser.setFiles({ name: 'plate.svg', mimeType: 'image/svg+xml', buffer });
    await planned();
    await shows(named('Job'), '30 × 20 mm');
    await shows(named('Warnings'), /^No feed/);
    await enter('Scale', '2');
    await shows(named('Job'), '60 × 40 mm');
    expect(problems).toEqual([]);
  });

  test('finds any of 200,000 lines, with only those in view on the page', async () => {
    const rows = Array.from({ length: 199_999 }, (_, row) => (row % 1000 ? `(row ${row + 2})` : `X${row / 1000 + 1}`));
    const { url } = await serveUi({ job: `G1 F3000\n${rows.join('\n')}\n` });
    const { page, problems, named, shows, current, planned, enter } = await visit(url);
    await planned();
    await shows(named('Source'), 'of 200,000');
    await enter('Line', '150002');
    await shows(current, 'X151');
    // The line starts at X150, which takes 3 s at 50 mm/s, and 0.05 s more for speeding up.
    await shows(page.locator('.clock'), /^0:03\.0/);
    await named('Source lines').press('End');
    await shows(current, '(row 200000)');
    expect((await current.boundingBox()).y).toBeLessThan(768);
    expect(await page.getByRole('listbox').getByRole('option').count()).toBeLessThan(40);
    expect(problems).toEqual([]);
  });
});
