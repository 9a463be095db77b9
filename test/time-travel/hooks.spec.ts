// Each async hook or storage that stays on slows every promise in the process.
import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { jest } from '@jest/globals';
import { TimeTravelService } from 'nestjs-clock/time-travel';
import { startApp } from './travel-app.js';

const hookPrototype = Object.getPrototypeOf(createHook({})) as ReturnType<typeof createHook>;

/** Gives a function that tells whether travel's storage and hook have been switched off since. */
function watchHooksOf(travel: TimeTravelService) {
  const run = jest.spyOn(AsyncLocalStorage.prototype, 'run');
  const enable = jest.spyOn(hookPrototype, 'enable');
  travel.run('2030-01-01', () => undefined);
  const used = [run.mock.contexts[0], enable.mock.contexts[0]] as { disable(): unknown }[];
  const spies = used.map((each) => jest.spyOn(each, 'disable'));
  return () => spies.map(({ mock }) => mock.calls.length > 0);
}

afterEach(() => jest.restoreAllMocks());

it.each(['close', 'DELETE'])('switches the hooks off at %s', async (end) => {
  const { app, http } = await startApp();
  const areOff = watchHooksOf(app.get(TimeTravelService));
  await http.get('/now').set('X-Clock-Now', '2030-01-01').expect(200);
  expect(areOff()).toEqual([false, false]);
  await (end === 'close' ? app.close() : http.delete('/_clock').expect(200));
  expect(areOff()).toEqual([true, true]);
});

it('lets work that outlives the app keep its time, and then switches them off', async () => {
  const { app, clock } = await startApp();
  const travel = app.get(TimeTravelService);
  const areOff = watchHooksOf(travel);
  await travel.run('2030-01-01', async () => {
    await app.close();
    expect([clock.today().year, ...areOff()]).toEqual([2030, false, false]);
  });
  expect(areOff()).toEqual([true, true]);
});
