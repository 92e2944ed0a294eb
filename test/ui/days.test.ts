// The three days of docs/desktop-machine.md, on the page alone. They run in real time, so they need PHSTEP_LONG.
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { loadMachine } from '../../src/files/load-machine.js';
import { routerTableFor } from '../../src/simulation/router-table.js';
import { hasChromium, launchChromium } from '../support/browser.js';
import { boxOf } from '../support/day.js';
import { eventually, serveMachine, serveUi } from './serve.js';
import { visitPage } from './visit.js';

describe.runIf(process.env.PHSTEP_LONG && hasChromium())('a day on the page', { timeout: 400_000 }, () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium({ hasWebGl: false });
  });
  afterAll(() => browser?.close());

  /** `take()` gives the steps since it was last called, each with the tool's output as an `S` value. */
  async function morning(profile, tableFor = () => ({})) {
    const machine = loadMachine(profile);
    const table = tableFor(machine);
    const [{ board, address, place }, { url }] = await Promise.all([
      serveMachine(machine, { plate: undefined, ...table }),
      serveUi({ args: ['-m', profile] }),
    ]);
    const steps = [];
    board.onStep = () => {
      const [x, y, z] = place();
      steps.push({ x, y, z, power: 1000 * board.toolOutput, length: table.cutter?.length });
    };
    const user = await visitPage(browser, url);
    await user.enter('Port', address);
    const open = async (name) => {
      await user.state(/Idle|Alarm/);
      await user.drop(basename(name), readFileSync(`examples/${name}`, 'utf8'));
    };
    const says = (words) => user.shows(user.named('Run'), words);
    const stop = () => user.page.getByRole('button', { name: 'Stop' }).click();
    const resume = () => user.page.getByRole('button', { name: /^Resume at/ }).click();
    return { ...user, board, table, place, open, says, stop, resume, take: () => steps.splice(0) };
  }

  test('at the router: home, a corner, three tools with the sensor, a broken bit and a resume', async () => {
    const day = await morning(resolve('examples/router/machine.toml'), routerTableFor);
    const { named, click, tab, state, says, table } = day;
    await day.open('router/sign.nc');
    await click('Home now');
    await state('Idle');
    await tab('Place');
    for (const [axis, value] of Object.entries({ X: '-115', Y: '-85', Z: '-25' }))
      await named(`Place ${axis}`).fill(value);
    await named('Coordinates').getByLabel('Machine').check();
    await click('Go there');
    await day.shows(named('Work Z'), '−25.000');
    await tab('Probe');
    await named('What to probe').selectOption('Corner, front left');
    await named('Plate thickness').fill('5');
    await named('Cutter diameter').fill('6');
    await click('Probe corner');
    await says('zeroed at the corner');

    const putIn = async (tool, length) => {
      await says(`Put in tool ${tool} (M6)`);
      table.cutter.length = length;
      await click('Measure the tool');
      await click('Go back to the job');
    };
    day.take();
    await click('Run job…');
    await click('Start');
    await says('Take the touch plate and its clip away');
    await putIn(1, 4);
    await putIn(2, -3);
    await says('Line 17');
    await day.stop();
    await tab('Tool');
    await click('Change tool');
    await says('Change the tool');
    table.cutter.length = 1.5;
    await click('Measure tool');
    await says(/4\.[45]\d\d mm longer/);
    await day.resume();
    await click('Start');
    await putIn(3, 11);
    await says('The job is done');

    const [left, front, top] = table.corner;
    const cuts = day.take().filter(({ x, power }) => power > 0 && x > left + 35 && x < left + 44);
    const deepestAt = (row) =>
      Math.min(...cuts.filter(({ y }) => Math.abs(y - front - row) < 0.1).map(({ z, length }) => z - length - top));
    expect([10, 25, 40].map(deepestAt)).toEqual([-3, -2, -1].map((depth) => expect.closeTo(depth, 1)));
    expect(day.problems).toEqual([]);
  });

  test('at the laser: focus, three colours, a lit frame and a photo', async () => {
    const day = await morning('reference');
    const { page, named, click, tab, says, enter } = day;
    const lit = () => day.take().filter(({ power }) => power > 0);
    /** In steps of 50, which an 8-bit PWM keeps. */
    const powersOf = (steps) => new Set(steps.map(({ power }) => 50 * Math.round(power / 50)));
    await tab('Tool');
    await named('Beam power').fill('50');
    await named('Focus time').fill('2');
    await click('Light the beam to focus');
    await says('The beam is off');
    expect(boxOf(lit())).toEqual([0, 0, 0.5, 0]);

    await day.open('coaster.svg');
    for (const [layer, power] of Object.entries({ '#000000': '150', '#0000ff': '400', '#ff0000': '1000' })) {
      await enter(`Feed of ${layer}`, '3000');
      await enter(`Power of ${layer}`, power);
    }
    await click('Run job…');
    await page.getByText('Frame with the beam lit').click();
    await click('Light the beam and frame');
    await day.state('Framing');
    await day.state('Idle');
    const frame = lit();
    expect([boxOf(frame), Math.max(...powersOf(frame))]).toEqual([[5, 5, 55, 55], 50]);
    await click('Start');
    await says('The job is done');
    expect([...powersOf(lit())]).toEqual(expect.arrayContaining([150, 400, 1000]));

    await day.open('greys.nc');
    await day.shows(page.getByRole('heading', { level: 1 }), 'greys.nc');
    await click('Run job…');
    await click('Start');
    await says('The job is done');
    expect([boxOf(lit()), ...day.problems]).toEqual([[10, 10, 20, 13.5]]);
  });

  test('at the plotter: two pens, with a stop and a resume', async () => {
    const day = await morning(resolve('examples/plotter.toml'));
    const { named, click, tab, says, shows, place } = day;
    const drawn = () => day.take().filter(({ power }) => power > 60);
    await tab('Tool');
    await click('Pen down');
    await shows(named('Machine'), 'Pen down');
    await click('Pen up');
    await shows(named('Machine'), 'Pen up');

    await day.open('two-pens.svg');
    await named('Pause between layers').click();
    await click('Run job…');
    await click('Start');
    await says(/Change the pen.*#ffa500/s);
    expect(boxOf(drawn())).toEqual([3, 5, 27, 32]);
    await tab('Jog');
    await click('X+');
    await click('Continue');
    await click('Go back to the job');
    await shows(named('Machine'), 'Pen down');
    await day.stop();
    await says('with the pen up');
    const [x] = place();
    await click('X−');
    await eventually(() => expect(place()[0]).toBeCloseTo(x - 1, 1));
    await day.resume();
    await says('Check that the right pen is in');
    await click('Start');
    await says('The job is done');
    expect([boxOf(drawn()), ...day.problems]).toEqual([[35, 20, 48, 38]]);
  });
});
