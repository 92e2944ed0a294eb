// The machine's side of the page in real Chromium, judged by the motors of a model that the server does not own.
import { join } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { parseMachine } from '../../src/machine/profile.js';
import { hasChromium, launchChromium } from '../support/browser.js';
import { scratch } from '../support/command.js';
import { eventually, serveMachine, serveUi } from './serve.js';
import { visitPage } from './visit.js';

const MILL = `${BUILT_IN_PROFILES.reference.replace('"laser"', '"spindle"\ntool.spin_up = 0')}\n[macros]\npark = "park.nc"\n`;

describe.skipIf(!hasChromium())("the page's machine side", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium({ hasWebGl: false });
  });
  afterAll(() => browser?.close());

  async function workshop({ job, profile = BUILT_IN_PROFILES.reference, viewport, ...targets } = {}) {
    const folder = scratch({ 'machine.toml': profile, 'park.nc': 'G53 G0 X7 Y8\n' });
    const [machine, { url }] = await Promise.all([
      serveMachine(parseMachine(profile), targets),
      serveUi({ job, args: ['-m', join(folder, 'machine.toml')] }),
    ]);
    const user = await visitPage(browser, url, viewport && { viewport });
    await user.enter('Port', machine.address.replace('tcp://', ''));
    await user.state('Idle');
    return { ...machine, ...user };
  }

  test('takes a decimal comma, acts on no field in error, makes every tap, and remembers', async () => {
    const { page, problems, named, shows, click, state, enter, tab, place } = await workshop();
    await tab('Probe');
    await click('Probe Z');
    await shows(page.getByRole('alert'), 'Plate thickness: a number is needed');
    await enter('Plate thickness', '3');
    await named('Plate thickness').fill('12.7.');
    await click('Probe Z');
    await shows(page.getByRole('alert'), /is not a number.*Nothing was done/);
    await click('Zero X');
    expect(await named('Plate thickness').getAttribute('aria-invalid')).toBe('true');
    await named('Plate thickness').fill('12,7');
    expect(place()).toEqual([0, 0, 0]);
    await click('Probe Z');
    await shows(named('Run'), 'Z is zeroed');
    // The plate's top is at machine Z −1, and the tool ends 3 mm above it.
    await shows(named('Work Z'), '15.700');

    await tab('Jog');
    await named('Jog feed').fill('1,000');
    await click('Y+');
    await shows(page.getByRole('alert'), 'could be 1 or 1000');
    await enter('Jog feed', '600,5');
    await named('Jog pad').focus();
    for (let tap = 0; tap < 10; tap++) await page.keyboard.press('ArrowRight', { delay: 150 });
    await shows(named('Work X'), '10.000');
    await state('Idle');
    expect(place()).toEqual([10, 0, 2]);

    // Each of these takes a second, so one is made at once and two wait.
    await named('10').check();
    await named('Jog pad').evaluate((pad) => {
      for (let tap = 0; tap < 6; tap++) pad.dispatchEvent(new KeyboardEvent('keydown', { key: 'ArrowUp' }));
    });
    await shows(named('Jog pad'), '3 taps dropped');
    await state('Idle');
    expect(place()[1]).toBe(30);
    await page.reload();
    expect([await named('10').isChecked(), await named('Jog feed').inputValue()]).toEqual([true, '600.5']);
    await tab('Probe');
    expect(await named('Plate thickness').inputValue()).toBe('12.7');
    expect(problems).toEqual([]);
  });

  test('says when the controller does not answer, in a cut and at rest, and reconnects', async () => {
    const { page, problems, named, shows, click, state, board, close } = await workshop({ job: 'G1 X600 F60\n' });
    const freeze = () => Object.assign(board, { advance: () => new Uint8Array() });
    const thaw = () => delete board.advance;
    await click('Run job…');
    await click('Start');
    await eventually(() => expect(board.steps[0]).toBeGreaterThan(0));
    freeze();
    await state('No answer');
    await shows(named('Machine'), 'Tool unknown');
    thaw();
    await state(/Running|Idle/);
    await page.keyboard.press('Escape');
    await state('Idle');

    freeze();
    await state('No answer');
    await page.getByRole('button', { name: 'Reconnect' }).waitFor();
    thaw();
    await state('Idle');
    await click('Disconnect');
    await click('Reconnect');
    await state('Idle');
    await close();
    await state('No machine');
    await page.getByRole('button', { name: 'Reconnect' }).waitFor();
    expect(problems).toEqual([]);
  });

  test('at 800 px shows each warning and prompt, keeps Hold in its place, and starts after a frame', async () => {
    const job = `(T2 3 mm end mill)\n(MSG, <b>Mind the clamp</b>)\nT2 M6\nM3\nG0 X1 Y1 Z1\nG1 Z-0.5 F600\nG1 X3\nG1 X60 F60\n`;
    const viewport = { width: 800, height: 650 };
    const shop = await workshop({ job, profile: MILL, plate: undefined, viewport });
    const { page, problems, named, shows, click, state, place } = shop;
    /** Whether an element's last line can be seen without scrolling. */
    const isInView = (locator) =>
      locator.evaluate((element) => {
        const { left, bottom } = element.getBoundingClientRect();
        return element.contains(document.elementFromPoint(left + 20, bottom - 6));
      });
    const hold = page.getByRole('button', { name: 'Hold' });
    const holdsPlace = await hold.boundingBox();

    await click('Run job…');
    await click('Start');
    const request = named('Run').getByRole('alert');
    await shows(request, 'Put in tool 2 (M6): 3 mm end mill.\n<b>Mind the clamp</b>');
    await page.locator('main').evaluate((main) => main.scrollTo(0, 400));
    expect(await isInView(request)).toBe(true);
    await click('Z+');
    await shows(named('Work Z'), '1.000');
    await named('Jog feed').press('Escape');
    await click('Continue');
    await shows(named('Approach'), /Lift to Z.*Travel to X 1.000 +Y 1.000/);
    await click('Not yet');
    await click('Continue');
    expect(place()).toEqual([0, 0, 1]);
    await click('Go back to the job');

    await shows(named('Run'), 'Line 8');
    await click('Keys');
    await page.keyboard.press('Escape');
    await shows(page.locator('.toast'), 'Press Esc again');
    Object.defineProperty(shop.board, 'probeTouches', { value: true, configurable: true });
    await shows(named('Machine'), 'Triggered: probe');
    expect(await hold.boundingBox()).toEqual(holdsPlace);
    delete shop.board.probeTouches;
    await shows(named('Run'), 'Line 8');
    await page.keyboard.press('Escape');
    await shows(named('Run'), 'Stopped at line 8, with the tool off');

    await click('Resume at 8…');
    const warnings = named('Run').getByRole('list', { name: 'Warnings' }).getByRole('listitem');
    await shows(warnings.last(), 'cut with tool 2');
    expect(await Promise.all((await warnings.all()).map(isInView))).toEqual([true, true]);
    await click('Frame');
    await click('Hold');
    await state('Held');
    await click('Resume');
    await click('Start');
    await state('Running');
    await eventually(() => expect(place()[2]).toBe(-0.5));
    expect(problems).toEqual([]);
  });

  test('has a console, places, work offsets, the spindle, coolant and macros', async () => {
    const { page, problems, named, shows, click, state, enter, tab, place, board } = await workshop({ profile: MILL });
    const log = named('Console log');
    await tab('Console');
    await enter('Console line', 'G10 L2 P2 X2 Y3 (<img src=x>)');
    await shows(log, '(<img src=x>)ok');
    await enter('Console line', 'G999');
    await shows(log, /G999.*error:20/);
    await page.reload();
    for (const key of ['ArrowUp', 'ArrowUp']) await named('Console line').press(key);
    expect(await named('Console line').inputValue()).toMatch(/^G10 L2/);
    expect(await page.locator('img').count()).toBe(0);

    await named('Work offset').selectOption('G55');
    await shows(named('Work X'), '−2.000');
    await tab('Jog');
    await click('Go to zero');
    await shows(named('Work Y'), /^0.000/);
    await state('Idle');
    expect(place()).toEqual([2, 3, 5]);
    await click('park');
    await shows(named('Run'), 'The macro park is done');
    expect(place()).toEqual([7, 8, 5]);
    await tab('Place');
    await named('Place Z').fill('9');
    await click('Set position');
    await shows(named('Work Z'), '9.000');

    await tab('Tool');
    await named('Spindle speed').fill('5000');
    await click('Spindle on');
    await shows(named('Run'), 'Full speed is 1000');
    await named('Spindle speed').fill('500');
    await click('Spindle on');
    await shows(named('Machine'), 'Tool S500');
    await click('Coolant flood');
    await shows(named('Run'), 'Flood coolant is on');
    expect(board.toolOutput).toBeGreaterThan(0);
    await page.getByRole('button', { name: 'Stop' }).click();
    await shows(named('Machine'), 'Tool off');
    await state('Idle');
    await tab('Console');
    await enter('Console line', '$G');
    await shows(log, /G55.* M5 M9/);
    expect([board.toolOutput, ...problems]).toEqual([0]);
  });

  test('probes a height map, goes on after a stop, shows its range before Start, and turns A', async () => {
    const limits = 'max_velocity = 360\nmax_acceleration = 3600\nmax_jerk = 360000';
    const profile = `${MILL}[axes.a]\nsteps_per_degree = 80\nradius = 20\n${limits}\n`;
    const job = 'M3 S500\nG0 X0 Y0 Z1\nG1 Z-0.1 F600\nG1 X4 Y4\nG0 Z1\n';
    const { page, problems, named, shows, click, state, tab, place } = await workshop({ job, profile });
    await click('A+');
    await page.keyboard.press(']');
    await shows(named('Work A'), '2.000');
    await state('Idle');
    await click('Zero A');
    await shows(named('Work A'), '0.000');
    expect(place()).toEqual([0, 0, 0, 2]);

    await tab('Probe');
    await named('What to probe').selectOption('Height map');
    await page.getByText('More settings').click();
    await named('Search feed').fill('1200');
    await click('Probe the map');
    await shows(named('Run'), /[123] of 4 points/);
    await click('Hold');
    await page.getByRole('button', { name: /^Go on after point/ }).click();
    await shows(named('Run'), 'The job now follows the map');
    await state('Idle');
    await click('Run job…');
    // The plate lies 1 mm under the work zero.
    await shows(named('Run'), /Height map−1.0\d\d to −1.0\d\d mm/);
    expect(problems).toEqual([]);
  });
});
