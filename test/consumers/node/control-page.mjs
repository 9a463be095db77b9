// The control page as a tester uses it. Set SCREENSHOTS to a folder to get pictures of it.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { createServer, request } from 'node:http';
import { it } from 'node:test';
import fastifyHelmet from '@fastify/helmet';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import helmet from 'helmet';
import { Clock } from 'nestjs-clock';
import { TOKEN, startApp } from './control-page-app.mjs';
import {
  LINK,
  checkAMonthRunsJobs,
  expect,
  expectResult,
  goTo,
  goToStart,
  openPage,
  press,
} from './control-page-browser.mjs';

async function start(test, options) {
  const { app, url } = await startApp(options);
  test.after(() => app.close());
  return { app, url, ui: `${url}/_clock/ui` };
}

async function listen(test, handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  await once(server, 'listening');
  test.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** At each width, nothing may stick out sideways. */
async function checkLayout(page, name) {
  for (const [device, width, colorScheme] of [
    ['phone', 320, 'dark'],
    ['desktop', 1000, 'light'],
  ]) {
    await page.setViewportSize({ width, height: 600 });
    await page.emulateMedia({ colorScheme });
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), width);
    const folder = process.env.SCREENSHOTS;
    if (folder) await page.screenshot({ path: `${folder}/${name}-${device}.png`, fullPage: true });
  }
}

it('asks for the token once for each tab, and works from the keyboard', async (test) => {
  const { ui } = await start(test);
  const page = await openPage(test, ui);
  for (const wrong of ['wrong', 'no header can hold ✓']) {
    await expect(page.getByLabel('Token')).toBeFocused();
    await page.keyboard.insertText(wrong);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('alert')).toContainText('That token is wrong');
    await page.waitForFunction(() => globalThis.sessionStorage.length === 0);
  }
  await checkLayout(page, 'token');
  await page.keyboard.insertText(TOKEN);
  await page.keyboard.press('Enter');
  await expect(page.getByRole('button', { name: 'An hour' })).toBeFocused();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await expectResult(page, /renewals\s+Ran once/);
  await expect(page.getByRole('button', { name: 'A day' })).toBeFocused();

  await page.reload();
  await expect(page.locator('#mode')).toHaveText('Moved');
  assert.deepEqual(await page.context().storageState(), { cookies: [], origins: [] });
  const otherTab = await page.context().newPage();
  await otherTab.goto(ui);
  await expect(otherTab.getByLabel('Token')).toBeVisible();
  await otherTab.goto(ui + LINK);
  await expect(otherTab.locator('#mode')).toHaveText('Moved');
});

it("moves, freezes and returns, in the app's zone", async (test) => {
  const { ui } = await start(test);
  const page = await openPage(test, ui + LINK);
  const appTime = page.locator('#app-time');
  const expectTicking = async (clock) => expect(clock).not.toHaveText(await clock.innerText());
  await expect(page.locator('#zone')).toHaveText('Europe/Berlin');
  assert.equal(page.url(), ui);
  await expectTicking(appTime);

  await goToStart(page);
  await expectResult(page, /renewals\s+Skipped\s+The box to run .* was not ticked/);
  await press(page, 'An hour');
  await expectResult(page, 'at 13:00. No job fell due.');
  await expectTicking(page.locator('#real-time'));
  await expect(appTime).toHaveText('13:00:00');
  await expect(page.getByLabel('Or go to')).toHaveValue('2130-01-31T13:00');
  await expect(page.locator('#upcoming li')).toHaveText([
    /^renewals.*1 February 2130 at 03:00$/,
    /^invoices.*1 February 2130 at 12:00$/,
  ]);
  await goTo(page, '2130-02-02T03:00');
  await expectResult(page, /renewals\s+Ran 2 times\s+invoices\s+Ran once/);
  await goTo(page, '2001-07-01T00:30');
  await expectResult(page, /Went back to Sunday,? 1 July 2001 at 00:30/);
  await expect(page.locator('#mode')).toHaveText('Frozen');

  await press(page, 'Unfreeze time');
  await expectTicking(appTime);
  await press(page, 'Return to real time');
  await expect(page.locator('#mode')).toHaveText('Same as real time');
});

it('shows progress, and then names and errors as text', async (test) => {
  const markup = `<img src=x onerror=alert(1)>${'long'.repeat(30)}`;
  const gate = new EventEmitter();
  let nights = 0;
  const fail = () => Promise.reject(new Error(`<b>${markup}</b>`));
  const jobs = [
    { name: 'renewals', cronTime: '0 3 * * *', run: () => ++nights % 10 || once(gate, 'open') },
    { name: markup, cronTime: '0 12 1 * *', run: fail },
  ];
  const page = await openPage(test, (await start(test, { jobs })).ui + LINK);
  await goToStart(page);
  nights = 0;
  await goTo(page, '2130-02-15T12:00');
  await expect(page.locator('#working')).toContainText(/10 of 16 runs done.*renewals.*10 February/);
  await expect(page.getByRole('progressbar')).toHaveJSProperty('position', 10 / 16);
  await expect(page.getByRole('button', { name: 'A day' })).toBeDisabled();
  await page.setViewportSize({ width: 375, height: 667 });
  await page.getByRole('heading', { name: 'Time travel' }).scrollIntoViewIfNeeded();
  await expect(page.getByRole('progressbar')).toBeInViewport();
  await checkLayout(page, 'progress');
  gate.emit('open');
  await expectResult(page, `Ran once, failed once First error: <b>${markup}</b>`);
  await expect(page.getByRole('progressbar')).toBeHidden();
  await expect(page.locator('#upcoming')).toContainText(markup);
  await expect(page.locator('img, b')).toHaveCount(0);
  await checkLayout(page, 'failure');

  await press(page, 'A month');
  await expect(page.locator('#working')).toContainText('4 of 29 runs done');
  await press(page, 'Return to real time');
  await expect(page.locator('#mode')).toHaveText('Same as real time');
  gate.emit('open');
  await expectResult(
    page,
    /Stopped.*renewals\s+Ran 5 times, other runs skipped\s+The app returned/s,
  );
});

/** An app under `AppOnClockModule`, whose real time is 00:30 in Berlin and a day earlier in UTC. */
async function openWalkingApp(test, options) {
  const clock = Clock.fixed('2027-03-15T00:30', 'Europe/Berlin');
  const { ui } = await start(test, { clock, walks: true, ...options });
  return openPage(test, ui + LINK);
}

it('shows how far the date is, what follows it, and the last moves after a reload', async (test) => {
  const page = await openWalkingApp(test);
  const distance = page.locator('#distance');
  await expect(distance).toHaveText('Today');
  await expect(page.locator('#follows li')).toHaveText([
    /Follows the clock.*Date, @Cron jobs, @Interval jobs\.$/,
    /Stays on real time.*If the app uses them: Redis's expiry, PostgreSQL's now/,
  ]);
  await press(page, 'To the next job');
  await expectResult(page, /15 March 2027 at 03:00\.\s+renewals\s+Ran once/);
  await expect(distance).toHaveText('Today, 2 hours 30 minutes ahead');
  await press(page, 'A week');
  await expectResult(page, /renewals\s+Ran 7 times/);
  await expect(distance).toHaveText('7 days after today');
  await page.getByRole('checkbox').uncheck();
  await press(page, 'A month');
  await expect(page.locator('#app-date')).toHaveText(/Thursday,? 22 April 2027/);

  await page.setViewportSize({ width: 375, height: 667 });
  await page.reload();
  await expectResult(page, /renewals\s+Skipped\s+The box to run .* was not ticked/);
  await page.evaluate('scrollTo(0, 0)');
  for (const part of ['#app-date', '#month', '#summary', '#outcomes li:first-child']) {
    await expect(page.locator(part)).toBeInViewport({ ratio: 1 });
  }
  await expect(page.locator('#earlier article')).toHaveText([
    /A week.*Ran 7 times/,
    /To the next job.*Ran once/,
  ]);
  await checkLayout(page, 'moves');
  await goTo(page, '2024-03-15T12:00');
  await expect(distance).toHaveText('1,095 days before today, about 3 years');
});

it('does not call a walk frozen, and knows of it after a reload', async (test) => {
  const gate = new EventEmitter();
  const jobs = [{ name: 'renewals', cronTime: '0 3 * * *', run: () => once(gate, 'open') }];
  const page = await openWalkingApp(test, { jobs });
  await press(page, 'A day');
  await expect(page.locator('#working')).toContainText('Now running renewals');
  await page.reload();
  await expect(page.locator('#mode')).toHaveText('Moving');
  await expect(page.locator('#freeze')).toHaveText('Freeze time');
  await expect(page.locator('#jobs-note')).toBeHidden();
  await expect(page.getByRole('button', { name: 'A day' })).toBeDisabled();
  await expectResult(page, /reloaded.*“A day”/s);
  gate.emit('open');
  await expect(page.locator('#mode')).toHaveText('Moved');
  await expect(page.locator('#distance')).toHaveText('1 day after today');
  await expect(page.locator('#earlier')).toBeHidden();
});

it('shows the jobs of an advance that stopped midway', async (test) => {
  let record = null;
  let isDown = false;
  let nights = 0;
  const store = {
    read: async () => record,
    update: async (change) =>
      isDown ? Promise.reject(new Error('down')) : (record = change(record)),
  };
  const jobs = [{ name: 'renewals', cronTime: '0 3 * * *', run: () => (isDown = ++nights === 3) }];
  const page = await openWalkingApp(test, { jobs, travel: { token: TOKEN, store } });
  await press(page, 'A week');
  await expect(page.locator('#failure')).toContainText('The move failed before its end');
  await expectResult(page, /Stopped on.*17 March 2027.*Ran 3 times, other runs skipped/s);
  isDown = false;
  await expect(page.locator('#problem')).toContainText(/^The app reports a problem.*broke off/);
  await checkLayout(page, 'midway');
});

it('marks an overdue queue, and takes it for no next job', async (test) => {
  const page = await openWalkingApp(test);
  await page.route('**/_clock', async (route) => {
    const state = await (await route.fetch()).json();
    const upcoming = [{ name: 'mail', at: '2027-03-01T00:00:00Z' }];
    await route.fulfill({ json: { ...state, upcoming } });
  });
  await expect(page.locator('#upcoming li')).toHaveText([/^mail.*Overdue/]);
  await press(page, 'To the next job');
  await expect(page.locator('#failure')).toContainText('No job is scheduled for a later time');
  await page.unrouteAll({ behavior: 'ignoreErrors' });
});

it('needs no token with authorize, and offers no jobs without their module', async (test) => {
  const authorize = ({ headers }) => headers.cookie === 'role=tester';
  const { url, ui } = await start(test, { travel: { authorize }, jobs: null });
  const page = await openPage(test, ui);
  await expect(page.getByRole('alert')).toContainText('Sign in to the app');
  await expect(page.getByLabel('Token')).toBeHidden();
  await page.context().addCookies([{ name: 'role', value: 'tester', url }]);
  await goToStart(page);
  await expect(page.getByText('Upcoming jobs')).toBeHidden();
  await expect(page.getByRole('checkbox')).toBeHidden();
  await expect(page.getByRole('button', { name: 'To the next job' })).toBeHidden();
  await expect(page.locator('#follows li')).toHaveText([/Clock\.$/, /Redis/, /does not say/]);
});

it('says when the store or the app does not answer', async (test) => {
  let record = null;
  let isDown = true;
  const down = () => Promise.reject(new Error('down'));
  const store = {
    read: async () => (isDown ? down() : record),
    update: async (change) => (isDown ? down() : (record = change(record))),
  };
  const { app, ui } = await start(test, { travel: { token: TOKEN, store } });
  const page = await openPage(test, ui + LINK);
  await expect(page.getByRole('alert')).toContainText(/cannot be moved.*store is unavailable/);
  await press(page, 'A day');
  await expect(page.locator('#failure')).toContainText('The move failed');
  await checkLayout(page, 'store');
  isDown = false;
  await expect(page.locator('#problem')).toBeHidden();
  await press(page, 'A day');
  await expectResult(page, 'Moved forward');
  await expect(page.locator('#failure')).toBeHidden();
  await app.close();
  await expect(page.getByRole('alert')).toContainText('The app does not answer');
});

for (const [name, adapter, addHelmet] of [
  ['Express', undefined, (app) => app.use(helmet())],
  ['Fastify', new FastifyAdapter(), (app) => app.register(fastifyHelmet)],
]) {
  it(`works on ${name} with helmet, its own path and two prefixes`, async (test) => {
    const { url } = await start(test, {
      adapter,
      travel: { token: TOKEN, path: '/ops/time' },
      setUp: (app) => addHelmet(app.setGlobalPrefix('api')),
    });
    const proxy = await listen(test, (incoming, outgoing) => {
      const { method, headers } = incoming;
      const path = /^\/staging(\/.*)/.exec(incoming.url)?.[1] ?? '/not-proxied';
      const call = request(url + path, { method, headers }, (reply) => {
        reply.pipe(outgoing.writeHead(reply.statusCode, reply.headers));
      });
      incoming.pipe(call).on('error', () => outgoing.destroy());
    });
    const page = await openPage(test, `${proxy}/staging/ops/time/ui/?from=mail${LINK}`);
    await checkAMonthRunsJobs(page);
    await checkLayout(page, name);
  });
}

it('cannot be framed, even by its own app', async (test) => {
  const frame = (_, response) => response.type('html').send('<iframe src="/_clock/ui"></iframe>');
  const { url } = await start(test, { setUp: (app) => app.use('/framer', frame) });
  const page = await (await openPage(test, `${url}/_clock/ui`)).context().newPage();
  const refused = page.waitForEvent('requestfailed');
  await page.goto(`${url}/framer`);
  assert.match((await refused).failure().errorText, /BLOCKED_BY_RESPONSE/);
});
