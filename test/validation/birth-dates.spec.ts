import 'reflect-metadata';
import { jest } from '@jest/globals';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { Clock, ClockModule, ParseInstantPipe, Temporal } from 'nestjs-clock';
import { IsInstant, IsPast, IsPlainDate, MinAge } from 'nestjs-clock/validation';

class Born {
  @IsInstant() @IsPast() converted!: Temporal.Instant;
  @IsPast() raw!: number;
}
class Adult {
  @IsPlainDate() @MinAge(18) converted!: Temporal.PlainDate;
  @MinAge(18) raw!: string;
}

let app: INestApplicationContext;
beforeAll(async () => {
  const root = ClockModule.forRoot({ clock: Clock.fixed('2024-03-21T12:00Z') });
  app = await NestFactory.createApplicationContext(root, { logger: false });
});
afterAll(() => app.close());

it.each(['UTC', 'America/St_Johns', 'Asia/Kolkata', '+05:45'])(
  'takes each midnight around 1970 in %s as milliseconds, with no warning',
  (zone) => {
    const emit = jest.spyOn(process, 'emitWarning');
    const first = Temporal.PlainDate.from('1969-09-01').toZonedDateTime(zone);
    for (let days = 0; days < 245; days++) {
      const millis = first.add({ days }).epochMilliseconds;
      const dto = plainToInstance(Born, { converted: millis, raw: millis });
      expect(validateSync(dto)).toEqual([]);
      expect(dto.converted.epochMilliseconds).toBe(millis);
      expect(new ParseInstantPipe().transform(millis)?.epochMilliseconds).toBe(millis);
    }
    expect(emit).not.toHaveBeenCalled();
    emit.mockRestore();
  },
);

const checkAge = (date: string) =>
  validateSync(plainToInstance(Adult, { converted: date, raw: date }));

it.each(['0015-05-04', '0002-05-04', '0201/5/4', '00150504', '4 May 0015', '-000015-05-04'])(
  'fails @MinAge for the short year of %s',
  (date) => {
    const messages = checkAge(date).map(({ constraints }) => constraints?.minAge);
    const cause: unknown = expect.stringContaining('Write all four of its digits');
    expect(messages).toEqual([cause, cause]);
  },
);

it.each(['1000-01-01', '1900-01-01', '2006-03-21'])('passes @MinAge for %s', (date) => {
  expect(checkAge(date)).toEqual([]);
});
