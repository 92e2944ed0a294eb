// The machine's side of the page in real Chromium, judged by the motors of a model that the server does not own.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { BUILT_IN_PROFILES } from '../../src/machine/built-in.js';
import { parseMachine } from '../../src/machine/profile.js';
import { hasChromium, launchChromium } from '../support/browser.js';
import { eventually, serveMachine, serveUi } from './serve.js';
import { visitPage } from './visit.js';

const long = test.runIf(process.env.PHSTEP_LONG);

const PROFILE = `${BUILT_IN_PROFILES.reference.replace('"laser"', '"spindle"\ntool.spin_up = 0')}
[axes.a]
steps_per_degree = 80
max_velocity = 360
max_acceleration = 3600
max_jerk = 360000
radius = 20

[macros]
park = "park.nc"
`.replace('\n', '\ncontroller = "grblhal"\n');
/** Its last line takes longer than a test may. */
const JOB =
  '(T2 3 mm end mill)\n(MSG, <b>Mind the clamp</b>)\nT2 M6\nM3\nG0 X1 Y1 Z1\nG1 Z-0.5 F600\nG1 X3 Y3\nG1 X9 F2\n';

describe.skipIf(!hasChromium())("the page's machine side, at 800 px", () => {
  // The tests share a server and a page, and each has a new machine.
  const endings = [];
  let user: Awaited<ReturnType<typeof visitPage>>;
  beforeAll(async () => {
    const onEnd = (ending) => endings.unshift(ending);
    const folder = mkdtempSync(join(tmpdir(), 'phstep-'));
    onEnd(() => rmSync(folder, { recursive: true }));
    writeFileSync(join(folder, 'machine.toml'), PROFILE);
    writeFileSync(join(folder, 'park.nc'), 'G53 G0 X7 Y8\n');
    const browser = await launchChromium({ hasWebGl: false });
    onEnd(() => browser.close());
    const { url } = await serveUi({ job: JOB, args: ['-m', join(folder, 'machine.toml')], onEnd });
    user = await visitPage(browser, url, { viewport: { width: 800, height: 650 }, onEnd });
  });
  afterAll(async () => {
    for (const ending of endings) await ending();
  });

  /** The last test's machine has gone by now, and the page has let go of it. */
  async function workshop(targets = {}) {
    const machine = await serveMachine(parseMachine(PROFILE), targets);
    await user.enter('Port', machine.address.replace('tcp://', ''));
    await user.state('Idle');
    await user.tab('Jog');
    await user.named('1').check();
    const freeze = () => Object.assign(machine.board, { advance: () => new Uint8Array() });
    const thaw = () => delete machine.board.advance;
    return { ...machine, ...user, freeze, thaw, place: () => machine.place().slice(0, 3) };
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
    // A button, a list or a choice that the mouse has worked leaves the next key to the page.
    await state('Idle');
    await page.keyboard.press('Space');
    await click('Pause');
    await tab('Jog');
    await named('1').click();
    await page.keyboard.press('ArrowRight');
    await named('Work offset').dispatchEvent('pointerdown');
    await named('Work offset').focus();
    await named('Work offset').selectOption('G54');
    expect([await named('1').isChecked(), await page.locator(':focus').count()]).toEqual([true, 0]);

    await state('Idle');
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
    await shows(named('Work Y'), '30.000');
    await state('Idle');
    expect(place()[1]).toBe(30);
    await page.reload();
    expect([await named('10').isChecked(), await named('Jog feed').inputValue()]).toEqual([true, '600.5']);
    await tab('Probe');
    expect(await named('Plate thickness').inputValue()).toBe('12.7');
    expect(problems).toEqual([]);
  });

  test('shows each warning and prompt, keeps Hold in its place, and starts after a frame', async () => {
    const shop = await workshop({ plate: undefined });
    const { page, problems, named, shows, click, state, place, board, freeze, thaw } = shop;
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
    Object.defineProperty(board, 'probeTouches', { value: true, configurable: true });
    await shows(named('Machine'), 'Triggered: probe');
    expect(await hold.boundingBox()).toEqual(holdsPlace);
    delete board.probeTouches;
    await shows(named('Run'), 'Line 8');
    await page.keyboard.press('Escape');
    await shows(named('Run'), 'Stopped at line 8, with the tool off');

    await click('Resume at 8…');
    const warnings = named('Run').getByRole('list', { name: 'Warnings' }).getByRole('listitem');
    await shows(warnings.last(), 'cut with tool 2');
    await eventually(async () => {
      expect(await warnings.count()).toBeGreaterThan(1);
      for (const warning of await warnings.all()) expect(await isInView(warning)).toBe(true);
    });
    await shows(named('Run'), 'Cuts in Z−0.50 to −0.50 mm');
    // The frame is short, so the board stands still from its first step until Hold has been pressed.
    const begun = new Promise((resolve) => Object.assign(board, { onStep: () => resolve(freeze()) }));
    await click('Frame');
    await begun;
    board.onStep = () => {};
    await click('Hold');
    thaw();
    await state('Held');
    await click('Resume');
    await click('Start');
    await state('Running');
    await eventually(() => expect(place()[2]).toBe(-0.5));
    await page.keyboard.press('Escape');
    await state('Idle');

    // Such is a tuning sweep, which would shake the tool in the cut.
    await user.drop('sideways.nc', 'G91 G1 X1 F600\n');
    await shows(page.getByRole('heading', { level: 1 }), 'sideways.nc');
    await click('Run job…');
    await shows(named('Run'), 'comes down to this height again');
    expect(problems).toEqual([]);
  });

  test('has a console, places, work offsets, the spindle, coolant, macros and A', async () => {
    const { page, problems, named, shows, click, state, enter, tab, place, board } = await workshop();
    const log = named('Console log');
    await tab('Console');
    await enter('Console line', 'G10 L2 P2 X2 Y3 (<img src=x>)');
    await shows(log, '(<img src=x>)ok');
    await state('Idle');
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
    // It has lifted clear of the work on A: by its radius, and the safe height.
    expect(place()).toEqual([2, 3, 25]);
    await click('park');
    await shows(named('Run'), 'The macro park is done');
    await click('A+');
    await page.keyboard.press(']');
    await shows(named('Work A'), '2.000');
    await state('Idle');
    await click('Zero A');
    await shows(named('Work A'), '0.000');
    expect(board.steps).toEqual([7, 8, 25, 2].map((value) => 80 * value));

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

  long('probes a height map, goes on after a stop, and shows its range before Start', async () => {
    const { page, problems, named, shows, click, state, tab } = await workshop();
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
    await named('Height map').getByText('Remove the map').dispatchEvent('click');
    expect(problems).toEqual([]);
  });

  test('says when the controller does not answer, in a cut and at rest, and reconnects', async () => {
    const { page, problems, named, shows, click, state, board, close, freeze, thaw } = await workshop();
    await user.drop('slow.nc', 'G1 X600 F60\n');
    await shows(page.getByRole('heading', { level: 1 }), 'slow.nc');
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
});
