import { jest } from '@jest/globals';
import { Test } from '@nestjs/testing';
import { CLOCK, Clock, ClockModule, type ClockModuleOptions } from 'nestjs-clock';
import { StrictClock, TestClock } from 'nestjs-clock/testing';

const NOW = '2025-06-30T13:00Z';

class Subclass extends Clock {
  now() {
    return Clock.fixed(NOW).now();
  }
}

async function warningsOf(options: ClockModuleOptions, override?: Clock) {
  const emit = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const builder = Test.createTestingModule({ imports: [ClockModule.forRoot(options)] });
  if (override) builder.overrideProvider(CLOCK).useValue(override);
  await (await builder.compile()).close();
  const warnings = emit.mock.calls.map(([message]) => message);
  emit.mockRestore();
  return warnings;
}

it.each([
  ['Pacific/Auckland', Clock.fixed(NOW)],
  ['Asia/Tokyo', Clock.system()],
  ['Asia/Seoul', Clock.from(() => NOW)],
  ['Asia/Dubai', Clock.sequence([NOW])],
  ['Europe/Oslo', Clock.tick(Clock.offset(Clock.fixed(NOW), 5), 1000).snapshot()],
  ['Europe/Rome', new TestClock(NOW)],
  ['America/Lima', new StrictClock([])],
  ['+05:30', new Subclass()],
])('warns once when an override with no zone replaces %s', async (zone, override) => {
  expect(await warningsOf({ zone }, override)).toEqual([expect.stringContaining(`'${zone}'`)]);
  expect(await warningsOf({ zone }, override)).toEqual([]);
});

it('warns when the zone came with the option clock', async () => {
  expect(await warningsOf({ clock: Clock.system('Asia/Baku') }, Clock.fixed(NOW))).toHaveLength(1);
});

it.each<[ClockModuleOptions, Clock?]>([
  [{ zone: 'Africa/Cairo' }, Clock.fixed(NOW, 'UTC')],
  [{ zone: 'Africa/Cairo' }, new TestClock(NOW, 'UTC')],
  [{ zone: 'Africa/Cairo' }, Clock.offset(Clock.fixed(NOW).withZone('UTC'), 5)],
  [{ zone: 'Africa/Cairo' }, Clock.fixed(NOW, 'Asia/Tokyo')],
  [{ zone: 'Africa/Cairo', clock: Clock.fixed(NOW) }, undefined],
  [{ zone: 'Etc/UTC' }, Clock.fixed(NOW)],
  [{}, Clock.fixed(NOW)],
])('is silent when no zone is lost by accident: case %#', async (options, override) => {
  expect(await warningsOf(options, override)).toEqual([]);
});
