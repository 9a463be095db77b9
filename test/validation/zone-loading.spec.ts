import { NestFactory } from '@nestjs/core';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { Clock, ClockModule } from 'nestjs-clock';
import { IsInstant } from 'nestjs-clock/validation';

const ZONES = Intl.supportedValuesOf('timeZone');

/** How many formatters the action makes. Making one is what takes the time to load a zone. */
async function formattersMadeBy(action: () => unknown) {
  const { DateTimeFormat } = Intl;
  let count = 0;
  Intl.DateTimeFormat = new Proxy(DateTimeFormat, {
    construct(target, args) {
      count++;
      return Reflect.construct(target, args) as object;
    },
  });
  try {
    await action();
    return count;
  } finally {
    Intl.DateTimeFormat = DateTimeFormat;
  }
}

const startUpOn = (clock: Clock) => async () => {
  const app = await NestFactory.createApplicationContext(ClockModule.forRoot({ clock }), {
    logger: false,
    abortOnError: false,
  });
  await app.close();
};

// One test, since a zone stays loaded and a decorator stays declared.
it("loads every zone at start-up only for a list of moments on the machine's time", async () => {
  class Single {
    @IsInstant() at!: unknown;
  }
  expect(await formattersMadeBy(startUpOn(Clock.system()))).toBe(0);
  expect(validateSync(plainToInstance(Single, { at: '2024-03-21T10:15Z' }))).toEqual([]);

  class List {
    @IsInstant({ each: true }) items!: unknown[];
  }
  expect(await formattersMadeBy(startUpOn(Clock.fixed('2024-03-21')))).toBe(0);
  expect(await formattersMadeBy(startUpOn(Clock.system()))).toBeGreaterThan(400);

  const names = [...ZONES, ...ZONES.map((zone) => zone.toUpperCase())];
  const items = names.map((zone) => `1999-03-21T10:15[${zone}]`);
  const request = () => expect(validateSync(plainToInstance(List, { items }))).toEqual([]);
  expect(await formattersMadeBy(request)).toBe(0);
});
