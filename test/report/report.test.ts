import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { feedColour } from '../../src/report/browser/colours.js';
import { pack, unpack } from '../../src/report/data.js';
import { recordingOf, stalled } from '../profile/runs.js';
import { hasChromium, launchChromium, openPage } from '../support/browser.js';
import { phstep, scratch } from '../support/command.js';
import { reference } from '../support/machines.js';

const NAME = `<img src=x onerror="alert(1)"> & 'part'.nc`;
const COMMENT = '(</script><b id="made">$&</b>)';
const SQUARE = `G21 G90\nG1 X30 F3000\nY30\nX0\nY0 ${COMMENT}\n`;

test('columns come back from packing to four decimals, however long they are', () => {
  const time = Array.from({ length: 10_000 }, (_, i) => 100 * Math.sin(i) + i / 3);
  const { allowed, trace } = unpack(pack({ plan: { allowed: 0.02, trace: { series: { time } } } })).plan;
  expect(allowed).toBe(0.02);
  expect(Math.max(...time.map((value, i) => Math.abs(value - trace.series.time[i])))).toBeLessThan(0.51e-4);
});

describe.skipIf(!hasChromium())('the report in Chromium', () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function open(files, args) {
    const cwd = scratch(files);
    const result = phstep([...args, '--report', 'report.html'], { cwd });
    return { ...result, ...(await openPage(browser, pathToFileURL(join(cwd, 'report.html')).href)) };
  }

  /** Whether the first toolpath has a pixel of this colour. */
  const shows = (page, colour) =>
    page.waitForFunction((wanted) => {
      const canvas = document.querySelector('.picture canvas');
      if (!canvas) return false;
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      return data.some((_, i) => i % 4 === 0 && data[i + 3] > 0 && `rgb(${data.slice(i, i + 3).join(' ')})` === wanted);
    }, colour);

  test('of simulate shows raw beside phstep, links its parts, and keeps names and comments as text', async () => {
    const { page, problems, status, stdout } = await open({ [NAME]: SQUARE }, ['simulate', NAME, '--json']);
    expect(status).toBe(0);
    const { duration, raw } = JSON.parse(stdout);
    const [ours, theirs] = ['phstep', 'raw'].map((name) => page.locator(`[data-view=${name}]`));
    expect(await ours.locator('dd').first().innerText()).toMatch(duration.toFixed(2));
    expect(await theirs.locator('dd').first().innerText()).toMatch(raw.duration.toFixed(2));
    await shows(page, feedColour(1));
    expect(await theirs.locator('.caption b').allInnerTexts()).toEqual(['Feed', 'Acceleration', 'Jerk', 'Deviation']);

    expect(await page.locator('h1').innerText()).toBe(NAME);
    expect(await page.locator('code').allInnerTexts()).toContain(`Y0 ${COMMENT}`);
    expect(await page.locator('img, #made').count()).toBe(0);

    // The middle of the square's right side is line 3, at full feed.
    const { width, height } = await ours.locator('.picture').boundingBox();
    await ours.locator('.picture canvas').hover({ position: { x: width / 2 + 0.43 * height, y: height / 2 } });
    expect(await ours.locator('output').first().innerText()).toMatch(/^line 3 · .* · (2,9|3,0)\d\d$/);
    expect(await theirs.locator('.mark').isVisible()).toBe(true);

    await page.locator('table').getByRole('button', { name: 'line 5' }).click();
    expect(await ours.locator('output').first().innerText()).toMatch(/^line 5 /);
    await page.getByRole('button', { name: 'Show the plan' }).click();
    expect(await page.locator('[data-view=plan] .uplot:visible').count()).toBe(4);
    expect(problems).toEqual([]);
  });

  test('of a run that went wrong says so first', async () => {
    const lines = recordingOf(reference, { reached: stalled([2], 0.4) }).slice(0, -1);
    const { page, problems, status } = await open({ 'run.jsonl': lines.join('\n') }, [
      'profile',
      'run.jsonl',
      '--max-underruns',
      '0',
    ]);
    expect(status).toBe(1);
    expect(await page.locator('.notices li').allInnerTexts()).toEqual([
      expect.stringMatching('underruns is 1'),
      expect.stringMatching('breaks off'),
    ]);
    expect(await page.locator('.lead').innerText()).toMatch('stood waiting once');
    expect(await page.locator('.cause svg').count()).toBe(10);
    await shows(page, feedColour(1));
    expect(await page.locator('[data-view=run] .caption b').allInnerTexts()).toEqual(['Feed', 'Buffer', 'Host']);
    expect(problems).toEqual([]);
  });
});
