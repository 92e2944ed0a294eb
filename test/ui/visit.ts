import { expect } from 'vitest';
import { openPage } from '../support/browser.js';
import { eventually } from './serve.js';

/** Opens the page for as long as the test lasts, and gives the ways in which a user works it. */
export async function visitPage(browser, url, options) {
  const { page, problems } = await openPage(browser, url, options);
  page.setDefaultTimeout(60_000);
  const named = (label) => page.getByLabel(label, { exact: true });
  const shows = (locator, words) => eventually(async () => expect(await locator.textContent()).toMatch(words));
  const click = (name) => page.getByRole('button', { name, exact: true }).click();
  return {
    page,
    problems,
    named,
    shows,
    click,
    current: page.locator('[role=option][aria-selected=true]'),
    state: (words) => shows(named('Machine state'), words),
    tab: (name) => named('By hand with').getByLabel(name).check(),
    planned: () => page.locator('.preview:not(.stale) .uplot').first().waitFor(),
    async enter(label, text) {
      await named(label).fill(text);
      await named(label).press('Enter');
    },
    async drop(name, text) {
      await named('Toolpath').waitFor();
      const dataTransfer = await page.evaluateHandle(
        ([name, text]) => {
          const transfer = new DataTransfer();
          transfer.items.add(new File([text], name));
          return transfer;
        },
        [name, text],
      );
      await page.dispatchEvent('main', 'drop', { dataTransfer });
    },
  };
}
