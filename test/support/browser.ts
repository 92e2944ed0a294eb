// Real Chromium for the tests of the report and the page. PHSTEP_CHROMIUM names its program, if that is not on the path.
import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { hasProgram } from './outside.js';

const PROGRAM = process.env.PHSTEP_CHROMIUM ?? 'chromium';

export const hasChromium = () => hasProgram(PROGRAM);

/** Starts a browser, which the caller closes. WebGL runs in software, which is costly. */
export function launchChromium({ hasWebGl = true } = {}) {
  const executablePath = spawnSync('sh', ['-c', 'command -v "$0"', PROGRAM], { encoding: 'utf8' }).stdout.trim();
  return chromium.launch({
    executablePath,
    args: hasWebGl ? ['--enable-unsafe-swiftshader'] : ['--disable-gpu', '--disable-3d-apis'],
  });
}

/**
 * Opens `url` on a laptop's screen, for as long as the test lasts. `problems` collects each console error, uncaught
 * exception and outside request. A request is outside, and is stopped, unless it goes to the server or the very file
 * that `url` names.
 */
export async function openPage(browser, url, { onEnd = onTestFinished, ...options } = {}) {
  const context = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
  onEnd(() => context.close());
  const problems = [];
  const home = new URL(url);
  const isOutside = ({ protocol, host, pathname }) =>
    protocol !== home.protocol || host !== home.host || (protocol === 'file:' && pathname !== home.pathname);
  await context.route(isOutside, (route) => {
    problems.push(`outside request: ${route.request().url()}`);
    return route.abort();
  });
  const page = await context.newPage();
  page.on('console', (message) => message.type() === 'error' && problems.push(`console error: ${message.text()}`));
  page.on('pageerror', (error) => problems.push(`uncaught: ${error.message}`));
  await page.goto(url);
  return { page, problems };
}
