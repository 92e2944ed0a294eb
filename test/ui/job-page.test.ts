// The job's side of the page in real Chromium. The tests share one server and one tab, which keeps them cheap.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { gantryProfile, STAR } from '../shaping/frames.js';
import { hasChromium, launchChromium } from '../support/browser.js';
import { phstep } from '../support/command.js';
import { eventually, serveUi } from './serve.js';
import { visitPage } from './visit.js';

const example = (name) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');

const ROUTER = `# My router, as measured in May.\n${example('rotary/machine.toml').replace(/\[axes\.a\][\s\S]*/, '')}`;
const POCKET = 'M3 S9000\nG0 Z1\nG1 Z-2 F600\nX20\nY20\nG0 Z5\n';

const long = test.runIf(process.env.PHSTEP_LONG);

describe.skipIf(!hasChromium())('the job on the page', () => {
  const endings = [];
  let [ui, folder] = [];
  beforeAll(async () => {
    const onEnd = (ending) => endings.unshift(ending);
    const [browser, served] = await Promise.all([launchChromium(), serveUi({ onEnd })]);
    onEnd(() => browser.close());
    folder = served.folder;
    ui = await visitPage(browser, served.url, { viewport: { width: 1366, height: 650 }, onEnd });
    ui.page.context().on('console', (message) => message.type() === 'error' && ui.problems.push(message.text()));
    ui.page.on('dialog', (dialog) => dialog.accept());
  }, 120_000);
  afterEach(() => expect(ui.problems.splice(0)).toEqual([]));
  afterAll(async () => {
    for (const ending of endings) await ending();
  }, 60_000);

  const fold = (title) => ui.page.getByRole('heading', { name: title, exact: true });
  const unfold = (title) => fold(title).evaluate((heading) => heading.closest('details').setAttribute('open', ''));
  const read = (name) => readFileSync(join(folder, name), 'utf8');

  async function open(name, text) {
    await ui.drop(name, text);
    await ui.shows(ui.page.getByRole('heading', { level: 1 }), name);
    await ui.planned();
  }

  /** Writes a profile into the server's folder, and picks it from the list. */
  async function choose(name, text) {
    if (text) writeFileSync(join(folder, name), text);
    await ui.named('Profile').blur();
    await ui.named('Profile').focus();
    await ui.named('Profile').selectOption(name);
    await eventually(async () => expect(await ui.named('Profile').inputValue()).toBe(name));
  }

  async function saved(...buttons) {
    const download = ui.page.waitForEvent('download');
    for (const name of buttons) await ui.page.getByRole('button', { name }).first().click();
    return { name: (await download).suggestedFilename(), text: readFileSync(await (await download).path(), 'utf8') };
  }

  async function centreOf(selector) {
    const { x, y, width, height } = await ui.page.locator(selector).boundingBox();
    return [x + width / 2, y + height / 2];
  }

  /** Where the cursor's mark is at the start of a line, once the readout shows `place`. */
  async function pixelOfLine(line, place) {
    await ui.enter('Line', String(line));
    await ui.shows(ui.named('Place'), place);
    return centreOf('.cursor');
  }

  const colourAt = ([x, y]) =>
    ui.named('Toolpath').evaluate(
      (canvas, [x, y]) => {
        const { left, top } = canvas.getBoundingClientRect();
        const copy = new OffscreenCanvas(1, 1).getContext('2d');
        copy.drawImage(canvas, Math.round(left - x), Math.round(top - y));
        return [...copy.getImageData(0, 0, 1, 1).data].slice(0, 3);
      },
      [x, y],
    );

  test('chooses a profile, keeps the place when a limit changes, and saves it with its comments', async () => {
    const { page, named, shows, click, enter, planned, current } = ui;
    await open('pocket.nc', POCKET);
    await shows(named('Machine profile'), /laser.*as for a mill/);
    await choose('router.toml', ROUTER);
    await shows(named('Machine profile'), /spindle$/);
    await planned();
    await shows(named('Job'), '20 × 20 mm, 2 mm deep');

    await named('Time').fill('3.5');
    await shows(current, 'Y20');
    const [, before] = /Y (\S+)/.exec(await named('Place').textContent());
    await fold('Limits').click();
    await enter('Speed of X', '2');
    await shows(page.locator('.clock'), /^0:11\./);
    await shows(current, 'Y20');
    expect(Number(/Y (\S+)/.exec(await named('Place').textContent())[1])).toBeCloseTo(Number(before), 1);

    await shows(named('Machine profile'), 'Not saved');
    expect(read('router.toml')).toBe(ROUTER);
    await click('Save the profile');
    await shows(named('Machine profile'), /spindle$/);
    expect(read('router.toml')).toBe(ROUTER.replace('max_velocity = 60', 'max_velocity = 2'));

    // What another program has written meanwhile is not lost.
    writeFileSync(join(folder, 'router.toml'), `${ROUTER}# by hand\n`);
    await enter('Tolerance', '0,05');
    await click('Save the profile');
    await shows(page.getByRole('alert'), 'router.toml has changed');
    await click('Save as…');
    await enter('Name of the profile', 'slow');
    await shows(named('Machine profile'), /spindle$/);
    expect([read('router.toml'), read('slow.toml')]).toEqual([
      `${ROUTER}# by hand\n`,
      expect.stringMatching(/^# My router.*name = "slow".*tolerance = 0\.05\n/s),
    ]);
    expect(readdirSync(folder).filter((name) => name.endsWith('.part'))).toEqual([]);

    await click('Edit the profile…');
    await named('Profile as TOML').fill(ROUTER.replace('"spindle"', '"pen"'));
    await click('Use this text');
    await shows(named('Kind of tool'), 'pen');
    await fold('Limits').click();
  });

  test('gives each layer its settings, marks a refused kerf, and keeps them for a new revision', async () => {
    const { page, named, shows, click, enter, planned, current } = ui;
    const coaster = example('coaster.svg');
    await choose('reference');
    await open('coaster.svg', coaster);
    await enter('Line', '7');
    await shows(current, 'fill="black"');
    await shows(named('Layers'), /#ff00002 shapes.*#0000ff2 shapes.*#0000001 shape/);
    const { y, height } = await current.boundingBox();
    expect(y + height).toBeLessThanOrEqual(650);

    // All four come before the server has answered the first, and none may undo another.
    await named('Layers').evaluate((layers) => {
      const control = (label) => layers.querySelector(`[aria-label="${label}"]`);
      for (const [label, value] of Object.entries({ 'Feed of #0000ff': '1800', 'Power of #0000ff': '400' })) {
        Object.assign(control(label), { value }).dispatchEvent(new Event('input'));
        control(label).dispatchEvent(new KeyboardEvent('keydown', { key: 'Enter' }));
      }
      for (const label of ['Cut #0000ff earlier', 'Cut #000000']) control(label).click();
    });
    await shows(fold('Layers').locator('..'), '2 of 3');
    const flags = ['--layer', 'blue:feed=1800,power=400', '--layer', 'red', '--json'];
    writeFileSync(join(folder, 'coaster.svg'), coaster);
    const { duration } = JSON.parse(phstep(['inspect', 'coaster.svg', ...flags], { cwd: folder }).stdout);
    await shows(named('Planned time'), `${duration.toFixed(2)} s`);
    expect((await saved('Save settings')).text).toMatch(/name = "#0000ff"\nfeed = 1800\npower = 400\n.*"#ff0000"/s);

    // The hole is 4 mm across, and lies left of and above the middle.
    await enter('Kerf of #ff0000', '5');
    await shows(page.getByRole('alert'), 'Line 4 was refused');
    await eventually(async () => {
      const [marked, middle] = [await centreOf('.faulty path'), await centreOf('canvas[aria-label=Toolpath]')];
      const perMm = ((await page.locator('.faulty path').boundingBox()).width - 3) / 4;
      expect(marked.map((value, axis) => (middle[axis] - value) / perMm)).toEqual([
        expect.toSatisfy((mm) => mm > 12 && mm < 20),
        expect.toSatisfy((mm) => mm > 15 && mm < 23),
      ]);
    });
    await enter('Kerf of #ff0000', '');
    await planned();

    await open('coaster-v2.svg', coaster.replace(/.*fill="black".*/, '<path d="M20 30H40" stroke="lime"/>'));
    await shows(named('Planned time'), `${duration.toFixed(2)} s`);
    await shows(named('Warnings'), /#00ff00.* left out/);
    expect(await named('Feed of #0000ff').inputValue()).toBe('1800');

    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click('Open')]);
    await chooser.setFiles({ name: 'mat.svg', mimeType: 'image/svg+xml', buffer: Buffer.from(coaster) });
    await shows(named('Layers'), '#000000');
    expect(await named('Feed of #0000ff').inputValue()).toBe('');
    await planned();
    await page.keyboard.press('Space');
    await click('Pause');
  });

  test('shows what a laser burns, and saves the G-code and a report that lists its limits', async () => {
    const { page, named, shows, click, enter } = ui;
    await choose('reference');
    await open('greys.nc', example('greys.nc'));
    // Each pixel is 2 mm long. Lines 7 and 11 start those of S100 and S500, which is black.
    const [light, dark] = [await pixelOfLine(7, 'X 10.0'), await pixelOfLine(11, /X (17\.9|18\.0)/)];
    const perMm = (dark[0] - light[0]) / 8;
    const greyAt = async ([x, y], up) => (await colourAt([x + perMm, y - up * perMm]))[0];
    for (const up of [0, 0.25, 1.1])
      expect([await greyAt(light, up), await greyAt(dark, up)]).toEqual([
        expect.closeTo(205, -1),
        expect.closeTo(24, -1),
      ]);

    // The overscan runs at the full feed too, but is not blue as a cut is.
    await click('Path');
    await named('Source lines').press('End');
    const isBlue = async (x) => {
      const colours = await Promise.all([-1, 0, 1].map((down) => colourAt([x, light[1] + down])));
      return colours.some(([red, , blue]) => blue - red > 80);
    };
    await eventually(async () =>
      expect([await isBlue(light[0] + perMm), await isBlue(light[0] - perMm)]).toEqual([true, false]),
    );

    writeFileSync(join(folder, 'greys.nc'), example('greys.nc'));
    phstep(['export', 'greys.nc', '-o', 'out.nc'], { cwd: folder });
    expect(await saved('Save', 'Save the G-code')).toEqual({ name: 'greys-phstep.nc', text: read('out.nc') });

    // No Enter: the click itself has to take the value.
    await unfold('Limits');
    await named('Accel. of X').fill('432');
    const [report] = await Promise.all([page.context().waitForEvent('page'), click('Report')]);
    await report.locator('.uplot').first().waitFor({ timeout: 60_000 });
    expect(await report.getByLabel('Limits').innerText()).toMatch(/reference \(changed\).*X\s+100 mm\/s\s+432 mm\/s²/s);
    const greys = await report
      .getByLabel('The burnt picture')
      .evaluate((canvas) =>
        [0.12, 0.5, 0.88].map(
          (share) => canvas.getContext('2d').getImageData(share * canvas.width, canvas.height / 2, 1, 1).data[0],
        ),
      );
    expect(greys).toEqual([205, 114, 24].map((grey) => expect.closeTo(grey, -1)));
    await report.close();
    expect(await saved('Save', 'Save the report')).toEqual({
      name: 'greys-report.html',
      text: expect.stringContaining('432 mm/s²'),
    });
    await enter('Accel. of X', '500');
    await shows(named('Machine profile'), /laser$/);
  });

  test('leads from the slowest place to its line, plays a last dwell, and can be read', async () => {
    const { page, named, shows, current } = ui;
    await choose('reference');
    await open('slow.nc', 'G0 X80\nM3 S9\nG1 X90 F1800\nX100\nX95\nX90\nG4 P2\n');
    await fold('Slowest places').click();
    await named('Slowest places').getByRole('button').first().click();
    // Only the turn at X100 brakes and speeds up again.
    await shows(named('Slowest places').getByRole('button').first(), /X acceleration, down to a stop/);
    await shows(named('Place'), /X (99\.9|100\.0)/);
    await shows(current, /X100|X95/);

    // The rapid reaches 6,000 mm/min, and would leave the cuts under a third of the plot.
    const share = await page
      .locator('.uplot')
      .first()
      .evaluate((plot) => {
        const [canvas, { offsetLeft, offsetTop, offsetWidth, offsetHeight }] = ['canvas', '.u-over'].map((part) =>
          plot.querySelector(part),
        );
        const { data } = canvas
          .getContext('2d')
          .getImageData(offsetLeft + 0.3 * offsetWidth, offsetTop, 1, offsetHeight);
        return 1 - data.findIndex((blue, i) => i % 4 === 2 && blue - data[i - 2] > 60) / 4 / offsetHeight;
      });
    expect(share).toSatisfy((value) => value > 0.7 && value < 0.9);

    const planned = Number.parseFloat(await named('Planned time').textContent());
    expect(Number(await named('Time').getAttribute('max'))).toBeCloseTo(planned, 1);
    await named('Time').fill((planned - 1).toFixed(2));
    await shows(current, 'G4 P2');

    await open('faint.svg', example('tag.svg'));
    for (const colorScheme of ['dark', 'light']) {
      await page.emulateMedia({ colorScheme });
      for (const text of [current.locator('.number'), named('Warnings')])
        expect(await text.evaluate(contrastOf)).toBeGreaterThanOrEqual(4.5);
    }
  });

  long('tunes with a ruler and a recording, and shows the tool’s path beside raw', async () => {
    const { page, named, shows, click, enter } = ui;
    await choose('gantry.toml', gantryProfile());
    await unfold('Limits');
    await click('Tune the ringing…');
    await click('Open the pattern');
    await shows(page.getByRole('heading', { level: 1 }), 'ringing-pattern.nc');
    await open('star.nc', STAR);

    // Five ripples in 10 mm at 80 mm/s come at 40 Hz, and a damping of 0.1 has slowed them by 0.5%.
    await click('Tune the ringing…');
    const sheet = named('Tune the ringing');
    await sheet.getByLabel('Feed').fill('4800');
    await enter('Ripples', '5');
    await named('Length').fill('10');
    await click('Work it out');
    await shows(named('Shapers'), /X \(\$120\)\w+ at 40\.2 Hz/);

    // A spring's power at 30 Hz, as Klipper writes it.
    const rows = Array.from({ length: 400 }, (_, i) => (i + 1) / 2).map(
      (hertz) => `${hertz},${hertz / ((1 - (hertz / 30) ** 2) ** 2 + ((0.16 * hertz) / 30) ** 2)}`,
    );
    await sheet.getByText('With an accelerometer').click({ force: true });
    await sheet.getByRole('radio', { name: 'Y' }).check();
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), click('Open a recording…')]);
    await chooser.setFiles({
      name: 'y.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(`freq,psd_xyz\n${rows.join('\n')}`),
    });
    await shows(named('Shapers'), /Y \(\$121\)\w+ at (29|30)[.\d]* Hz/);
    expect(await sheet.getByRole('img').evaluate((image) => image.decode().then(() => true))).toBe(true);
    await page.keyboard.press('Escape');
    await click('Save the profile');
    await eventually(() => expect(read('gantry.toml')).toMatch(/resonance = 40\.2\n.*resonance = (29|30)/s));

    await click('Beside raw');
    await shows(named('Beside raw'), 'magnified 20 times');
    const [ours, raw] = await Promise.all(
      ['phstep', 'Raw G-code'].map((name) => named(name).locator('figcaption').textContent()),
    );
    writeFileSync(join(folder, 'star.nc'), STAR);
    const { tipDeviation, raw: theirs } = JSON.parse(
      phstep('simulate star.nc -m gantry.toml --json'.split(' '), { cwd: folder }).stdout,
    );
    expect([ours, raw].map((text) => Number(/within (\S+) µm/.exec(text)[1]))).toEqual(
      [tipDeviation, theirs.tipDeviation].map((mm) => expect.closeTo(1000 * mm, -0.1)),
    );
  });

  long('levels by a height map and draws it, and lays a job round the work', async () => {
    const { page, named, shows, click, planned } = ui;
    await choose('rotary.toml', example('rotary/machine.toml'));
    await open('ell.nc', 'M3 S9000\nG1 X20 F900\nY10\nG4 P0.1\n');
    const map = {
      format: 'phstep-height-map',
      version: 1,
      x: [-5, 25],
      y: [-5, 15],
      heights: [
        [0, 0.3],
        [0, 0.3],
      ],
    };
    await ui.drop('board.json', JSON.stringify(map));
    await shows(page.locator('.legend'), /0\.00\s+0\.30 mm/);
    await planned();
    await click('Top');
    const [[left, y], [right]] = [await pixelOfLine(2, 'X 0.00'), await pixelOfLine(3, /X (19\.9|20\.0).*Z 0\.25/)];
    // Low is blue, and high is sand.
    const warmth = async (x) => colourAt([x, y + 12]).then(([red, , blue]) => Math.sign(red - blue));
    expect([await warmth(left + 9), await warmth(right - 9)]).toEqual([-1, 1]);
    await unfold('Height map');
    expect(JSON.parse((await saved('Save the map')).text)).toEqual(map);
    await click('Remove the map');

    // 10 mm on a radius of 20 mm are 28.65°. Either way round, +Y still leads up the screen.
    await unfold('More options');
    for (const [wrap, angle] of [
      ['Y round A', 'A 28.65'],
      ['Y round A, reversed', 'A −28.65'],
    ]) {
      await named('Wrap').selectOption(wrap);
      await pixelOfLine(4, angle);
      await shows(named('Job'), '20 mm × 28.6°');
      await click('Top');
      const corner = await pixelOfLine(3, /A −?0\.\d/);
      expect((await pixelOfLine(4, angle))[1]).toBeLessThan(corner[1] - 10);
    }
    await shows(named('A'), /^−28\.[67]$/);
  });
});

/** By WCAG 2, against the backgrounds of the element and of all that it lies on. It runs in the page. */
function contrastOf(element) {
  const paint = new OffscreenCanvas(1, 1).getContext('2d');
  const luminanceOf = (colours) => {
    for (const fillStyle of colours) Object.assign(paint, { fillStyle }).fillRect(0, 0, 1, 1);
    const linear = [...paint.getImageData(0, 0, 1, 1).data].map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05;
  };
  const backgrounds = [];
  for (let under = element; under; under = under.parentElement)
    backgrounds.unshift(getComputedStyle(under).backgroundColor);
  const ratio = luminanceOf(backgrounds) / luminanceOf([getComputedStyle(element).color]);
  return Math.max(ratio, 1 / ratio);
}
