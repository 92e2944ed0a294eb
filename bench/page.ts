// How the desktop page copes with a long job, beside a short one: npx tsx bench/page.ts
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Browser } from 'playwright-core';
import { launchChromium } from '../test/support/browser.js';
import { smoothJob, writeJob } from './jobs.js';

const CLI = fileURLToPath(new URL('../dist/cli.cjs', import.meta.url));
const PLAY_MS = 5000;

/** Runs in the page, and gives the time between each two frames. */
const FRAMES = `new Promise((resolve) => {
  const times = [];
  requestAnimationFrame(function frame(now) {
    times.push(now);
    if (now - times[0] < ${PLAY_MS}) requestAnimationFrame(frame);
    else resolve(times.slice(1).map((time, i) => time - times[i]));
  });
})`;

async function measure(browser: Browser, path: string) {
  let start = performance.now();
  const seconds = (): number => Number(((performance.now() - start) / 1000).toFixed(1));
  spawnSync(process.execPath, [CLI, 'inspect', path]);
  const inspect = seconds();

  const server = spawn(process.execPath, [CLI, 'ui', '--machine', 'reference', '--json']);
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  try {
    page.setDefaultTimeout(300_000);
    await page.goto(JSON.parse((await once(server.stdout, 'data'))[0]).url);
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.getByText('Choose a file').click()]);
    start = performance.now();
    await chooser.setFiles(path);
    const shown = (selector: string) =>
      page.waitForFunction((it) => document.querySelector(it), selector).then(seconds);
    const [sketch, plots] = await Promise.all([shown('.legend'), shown('.uplot')]);

    await page.getByLabel('Play', { exact: true }).click();
    await page.evaluate(FRAMES);
    await page.keyboard.press('Home');
    const frames = (await page.evaluate<number[]>(FRAMES)).sort((a, b) => a - b);
    const [median, p95] = [0.5, 0.95].map((share) => Math.round(frames[Math.floor(share * frames.length)]));
    return { 'inspect s': inspect, 'path s': sketch, 'plots s': plots, 'frame ms': median, 'frame p95 ms': p95 };
  } finally {
    await page.close();
    server.kill();
  }
}

const folder = mkdtempSync(join(tmpdir(), 'phstep-'));
const browser = await launchChromium();
try {
  const rows: Record<string, object> = {};
  for (const lines of [4000, 200_000]) {
    rows[`${lines} lines`] = await measure(browser, writeJob(join(folder, 'job.nc'), smoothJob(lines)));
  }
  console.table(rows);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
