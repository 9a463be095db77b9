// A tester at the control page, in the machine's own Chromium.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { after } from 'node:test';
import { URL } from 'node:url';
import { chromium, expect as defaultExpect } from '@playwright/test';
import { TOKEN } from './control-page-app.mjs';

export const expect = defaultExpect.configure({ timeout: 30_000 });
export const LINK = `#token=${encodeURIComponent(TOKEN)}`;

const browser = await chromium.launch({
  executablePath: execSync('command -v chromium').toString().trim(),
  args: [
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--no-first-run',
  ],
});
after(() => browser.close());

/** Fails the test if the page throws, breaks its own policy or calls another origin. */
export async function openPage(test, address) {
  // Far from the app's zone, so that a time in the browser's own zone would show.
  const context = await browser.newContext({ timezoneId: 'Pacific/Honolulu' });
  const page = await context.newPage();
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (line) => {
    if (/Content.Security|Trusted/i.test(line.text())) faults.push(line.text());
  });
  page.on('request', (request) => {
    if (!request.url().startsWith(`${new URL(address).origin}/`)) faults.push(request.url());
  });
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  return page;
}

export function press(page, name) {
  return page.getByRole('button', { name, exact: true }).click();
}

export async function goTo(page, moment) {
  await page.getByLabel('Or go to a date and time').fill(moment);
  await press(page, 'Go');
}

export function expectResult(page, text) {
  return expect(page.locator('#result')).toContainText(text, { useInnerText: true });
}

/** Leaves the app frozen at noon on 31 January 2130, having run no job. */
export async function goToStart(page) {
  await press(page, 'Freeze time');
  await expectResult(page, 'Time is frozen');
  const runJobs = page.getByRole('checkbox');
  const hasJobs = await runJobs.isVisible();
  if (hasJobs) await runJobs.uncheck();
  await goTo(page, '2130-01-31T12:00');
  await expectResult(page, /Moved forward to Tuesday,? 31 January 2130 at 12:00\./);
  if (hasJobs) await runJobs.check();
}

export async function checkAMonthRunsJobs(page) {
  await goToStart(page);
  await press(page, 'A month');
  await expectResult(page, /28 February 2130 at 12:00\.\s+renewals\s+Ran 28 times/);
}
