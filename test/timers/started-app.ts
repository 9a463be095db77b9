import { jest } from '@jest/globals';
import type { Provider } from '@nestjs/common';
import { Test, type TestingModule } from '@nestjs/testing';
import { CLOCK, ClockModule } from 'nestjs-clock';
import { AppOnClockModule } from 'nestjs-clock/app';
import { TestClock } from 'nestjs-clock/testing';

const apps: TestingModule[] = [];

afterEach(async () => {
  for (const app of apps.splice(0)) await app.close();
  jest.restoreAllMocks();
});

/** An app with the option, which is closed after the test unless the test closes it. */
export async function start(timers: boolean | string[] = true, providers: Provider[] = []) {
  const emit = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const clock = new TestClock('2026-03-02T09:00:00Z', 'UTC');
  const imports = [ClockModule, AppOnClockModule.forRoot({ timers })];
  const builder = Test.createTestingModule({ imports, providers });
  const app = await builder.overrideProvider(CLOCK).useValue(clock).compile();
  apps.push(app);
  await app.init();
  return {
    app,
    clock,
    close: () => apps.pop()!.close(),
    labels: () => clock.pendingTimers().map(({ label }) => label),
    warnings: () => emit.mock.calls.map(([message]) => String(message)),
  };
}
