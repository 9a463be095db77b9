import { Injectable, Module } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { CLOCK, CardExpirationService, Clock, ClockModule, Temporal } from 'nestjs-clock';
import { StrictClock } from 'nestjs-clock/testing';

@Injectable()
class Invoices {
  constructor(private readonly clock: Clock) {}

  dueDate(): Temporal.PlainDate {
    return this.clock.today().add({ days: 30 });
  }
}

@Module({ imports: [ClockModule], providers: [Invoices] })
class Billing {}

@Module({ imports: [ClockModule.forRoot({ zone: 'Europe/Berlin' }), Billing] })
class AppModule {}

it('overrides the clock', async () => {
  const app = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(CLOCK)
    .useValue(Clock.fixed('2020-04-21T10:00', 'Europe/Berlin'))
    .compile();
  const cards = app.get(CardExpirationService);
  expect(cards.validateExpiration({ expirationDate: '04/20' })).toBe('EXPIRES_SOON');
  expect(app.get(Invoices).dueDate()).toEqual(Temporal.PlainDate.from('2020-05-21'));
  expect(app.get(Invoices).dueDate()).not.toEqual(Temporal.PlainDate.from('2020-05-22'));
});

it('refuses two equal forRoot calls', async () => {
  const imports = [ClockModule.forRoot(), ClockModule.forRoot()];
  await expect(Test.createTestingModule({ imports }).compile()).rejects.toThrow(/2 times/);
});

it('refuses options that need the clock', async () => {
  const imports = [ClockModule.forRootAsync({ inject: [CLOCK], useFactory: () => ({}) })];
  await expect(Test.createTestingModule({ imports }).compile()).rejects.toThrow(/needs the clock/);
});

it('has real types, not any', () => {
  const clock: Clock = new StrictClock([0]);
  // @ts-expect-error A PlainDate has no hour.
  expect(clock.today().hour).toBeUndefined();
});
