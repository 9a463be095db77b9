// The consumer projects run this file too.
import { inspect } from 'node:util';
import {
  ClassSerializerInterceptor,
  ConsoleLogger,
  Controller,
  Get,
  type INestApplication,
  Module,
  SerializeOptions,
} from '@nestjs/common';
import { APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { Expose, Type, instanceToInstance, plainToInstance } from 'class-transformer';
import { CardExpirationService, Clock, ClockModule, Temporal } from 'nestjs-clock';
import 'nestjs-clock/testing';

const clock = Clock.fixed('2024-02-29T10:00', 'Europe/Berlin');
const EVERY_KIND = [
  [clock.today(), '2024-02-29'],
  [clock.now(), '2024-02-29T09:00:00Z'],
  [clock.zonedNow(), '2024-02-29T10:00:00+01:00[Europe/Berlin]'],
  [clock.zonedNow().toPlainDateTime(), '2024-02-29T10:00:00'],
  [clock.zonedNow().toPlainTime(), '10:00:00'],
  [clock.today().toPlainYearMonth(), '2024-02'],
  [clock.today().toPlainMonthDay(), '02-29'],
  [Temporal.Duration.from({ hours: 2 }), 'PT2H'],
] as const;

class Invoice {
  @Expose({ name: 'due_on' })
  due = clock.today();

  @Expose({ groups: ['admin'] })
  auditedAt = clock.now();

  @Expose({ groups: ['owner'] })
  paidAt = clock.now();

  internal = clock.now();
}

class Summary {
  @Expose()
  due!: Temporal.PlainDate;

  @Expose()
  @Type(() => String)
  text?: string;
}

@Controller()
class Answers {
  constructor(private readonly cards: CardExpirationService) {}

  @Get('card')
  card() {
    return this.cards.inspect('04/24');
  }

  @Get('list')
  list() {
    return EVERY_KIND.map(([value]) => value);
  }

  @Get('nested')
  nested() {
    return { a: [{ b: [clock.today()] }], map: new Map([['c', clock.today()]]) };
  }

  @Get('groups')
  @SerializeOptions({ strategy: 'excludeAll', groups: ['admin'] })
  groups() {
    return new Invoice();
  }

  @Get('typed')
  @SerializeOptions({ type: Summary, excludeExtraneousValues: true })
  typed() {
    return { due: clock.today(), secret: clock.now() };
  }
}

@Module({
  imports: [ClockModule.forRoot({ clock })],
  controllers: [Answers],
  providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }],
})
class AppModule {}

let app: INestApplication;
beforeAll(async () => {
  app = await NestFactory.create(AppModule, { logger: false, abortOnError: false });
  await app.listen(0, '127.0.0.1');
});
afterAll(() => app.close());

it.each<[string, unknown]>([
  ['card', { status: 'VALID', lastValidDate: '2024-04-30', daysLeft: 62 }],
  ['list', EVERY_KIND.map(([, text]) => text)],
  ['nested', { a: [{ b: ['2024-02-29'] }], map: { c: '2024-02-29' } }],
  ['groups', { due_on: '2024-02-29', auditedAt: '2024-02-29T09:00:00Z' }],
  ['typed', { due: '2024-02-29' }],
])('serializes /%s as ISO text', async (path, body) => {
  expect(await (await fetch(`${await app.getUrl()}/${path}`)).json()).toEqual(body);
});

it('keeps the value itself in an instance, unless the field asks for text', () => {
  const summary = plainToInstance(Summary, { due: clock.today(), text: clock.today() });
  expect([summary.due, summary.text]).toEqual([clock.today(), '2024-02-29']);
  expect(instanceToInstance(summary).due).toEqual(clock.today());
});

it.each(EVERY_KIND)('prints %s for console.log', (value, text) => {
  expect(inspect({ value }, { breakLength: Infinity })).toBe(`{ value: ${text} }`);
});

it("prints the date in Nest's logger", () => {
  class Lines extends ConsoleLogger {
    textOf(message: unknown) {
      const line: unknown = this.stringifyMessage(message, 'log');
      return String(line);
    }
  }
  expect(new Lines().textOf(clock.today())).toContain('2024-02-29');
  expect(new Lines().textOf({ due: [clock.today()] })).toContain('2024-02-29');
});
