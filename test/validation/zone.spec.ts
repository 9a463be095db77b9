import {
  Body,
  Controller,
  type INestApplication,
  Module,
  Post,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PartialType, PickType } from '@nestjs/swagger';
import { Expose, Transform, plainToInstance } from 'class-transformer';
import { IsOptional, validateSync } from 'class-validator';
import { Clock, ClockConfigError, ClockModule } from 'nestjs-clock';
import { IsFuture, IsInstant, IsPast, IsUnexpiredCard, MinAge } from 'nestjs-clock/validation';
import request from 'supertest';

const zone = (form: Form) => form.zone;

class Form {
  zone?: string;
  address!: { zone: string };

  @IsOptional()
  @IsUnexpiredCard({ zone })
  card?: string;

  @IsOptional()
  @MinAge(18, { zone })
  born?: string;

  @IsOptional()
  @IsFuture({ zone: 'Pacific/Honolulu', each: true })
  days?: string[];

  @IsOptional()
  @IsPast({ zone: (form: Form) => form.address.zone })
  movedIn?: string;

  @IsOptional()
  @IsInstant({ zone })
  callAt?: unknown;

  officeZone = 'Asia/Tokyo';

  @IsOptional()
  @IsInstant({ zone: (form: Form) => form.officeZone })
  visitAt?: unknown;
}

@Controller()
class Forms {
  @Post()
  submit(@Body() form: Form) {
    return form;
  }
}

// 19:00 on 30 June in Honolulu.
const clock = Clock.fixed('2027-07-01T05:00Z', 'Europe/Berlin');

@Module({ imports: [ClockModule.forRoot({ clock, cardMaxYearsAhead: 5 })], controllers: [Forms] })
class AppModule {}

let app: INestApplication;
let url: string;
beforeAll(async () => {
  app = await NestFactory.create(AppModule, { logger: false });
  await app.useGlobalPipes(new ValidationPipe({ transform: true })).listen(0, '127.0.0.1');
  url = await app.getUrl();
});
afterAll(() => app.close());

const post = (form: object) => request(url).post('/').send(form);
const HONOLULU = { zone: 'Pacific/Honolulu' };

it.each([
  [{ card: '06/27', ...HONOLULU }, 201],
  [{ card: '06/27' }, 400],
  [{ card: '06/40', ...HONOLULU }, 400],
  [{ born: '2009-07-01', ...HONOLULU }, 400],
  [{ born: '2009-07-01' }, 201],
  [{ days: ['2027-07-01', '2027-06-30T19:01'] }, 201],
  [{ days: ['2027-07-01', '2027-06-30'] }, 400],
  [{ movedIn: '2027-06-30', address: { zone: 'Asia/Tokyo' } }, 201],
  [{ movedIn: '2027-06-30', address: HONOLULU }, 400],
  [{ movedIn: '2020-01-01' }, 400],
])('answers %j with %d', async (form, status) => {
  expect((await post(form)).status).toBe(status);
});

it.each(['Mars/Olympus', '', ' System', null, 9, { $value: 1 }])(
  'fails validation for the zone %j, and says so',
  async (zone) => {
    const { status, body } = await post({ zone, card: '06/29', callAt: '2027-07-01T09:00Z' });
    const cause = expect.stringContaining('as a time zone');
    expect([status, body.message]).toEqual([400, [cause, cause]]);
  },
);

it.each([
  [HONOLULU, '2027-07-01T19:00:00Z'],
  [{}, '2027-07-01T07:00:00Z'],
])('reads a local time with %j as %s', async (form, instant) => {
  expect((await post({ ...form, callAt: '2027-07-01T09:00' })).body.callAt).toBe(instant);
});

it("reads a local time in the DTO's default zone", async () => {
  expect((await post({ visitAt: '2027-07-01T09:00' })).body.visitAt).toBe('2027-07-01T00:00:00Z');
});

describe('a zone that is known only once the DTO is whole', () => {
  class Call {
    zone?: string;

    @IsInstant({ zone: (call: Call) => call.zone })
    @IsFuture()
    at!: unknown;

    @IsOptional()
    @IsInstant({ each: true, zone: (call: Call) => call.zone })
    retries?: unknown[];
  }
  class Renamed extends Call {
    @Expose({ name: 'time_zone' })
    override zone?: string = undefined;
  }
  class Mapped extends Call {
    @Transform(({ value }: { value: unknown }) => (value === 'UTC' ? 'Pacific/Honolulu' : value))
    override zone?: string = undefined;
  }
  class Defaulted extends Call {
    override zone = 'Pacific/Honolulu';
  }

  // Already past in Berlin and in UTC.
  const at = '2027-07-01T00:00';
  const read = (metatype: typeof Call, body: object): Promise<Call> =>
    new ValidationPipe({ transform: true }).transform(body, { type: 'body', metatype });

  it.each([
    [Renamed, { time_zone: 'Pacific/Honolulu' }],
    [Mapped, { zone: 'UTC' }],
    [Defaulted, {}],
    [PartialType(Renamed) as typeof Call, { time_zone: 'Pacific/Honolulu' }],
    [PickType(Mapped, ['zone', 'at', 'retries']) as typeof Call, { zone: 'UTC' }],
    [PartialType(Defaulted) as typeof Call, {}],
  ])('reads and checks local times in the zone of %p', async (metatype, fields) => {
    const call = await read(metatype, { at, retries: [at, `${at}Z`], ...fields });
    expect(String(call.at)).toBe('2027-07-01T10:00:00Z');
    expect(call.retries?.join(' ')).toBe('2027-07-01T10:00:00Z 2027-07-01T00:00:00Z');
  });

  it('keeps an instant that is copied from another DTO', async () => {
    const first = plainToInstance(Call, { at, ...HONOLULU });
    const second = await read(Call, { at: first.at, zone: 'Asia/Tokyo' });
    expect(String(second.at)).toBe('2027-07-01T10:00:00Z');
  });

  it('keeps an instant that is copied to a DTO which only checks it', () => {
    class Reminder {
      zone?: string;
      @IsOptional() @IsFuture() at?: unknown;
      @IsOptional() @IsFuture() due?: unknown;
    }
    const instant = () => plainToInstance(Call, { at, ...HONOLULU }).at;
    const withNoZone = plainToInstance(Reminder, { at: instant() });
    const inOtherField = plainToInstance(Reminder, { due: instant(), zone: 'Asia/Tokyo' });
    expect([validateSync(withNoZone), validateSync(inOtherField)]).toEqual([[], []]);
    const inOtherZone = plainToInstance(Reminder, { at: instant(), zone: 'Asia/Tokyo' });
    expect(validateSync(inOtherZone)).toEqual([]);
    expect(String(inOtherZone.at)).toBe('2027-07-01T10:00:00Z');
    expect(String(withNoZone.at)).toBe('2027-07-01T10:00:00Z');
    expect(String(inOtherField.due)).toBe('2027-07-01T10:00:00Z');
  });

  it("lets a subclass replace its base class's zone", async () => {
    class InTokyo extends Call {
      @IsInstant({ zone: 'Asia/Tokyo' })
      override at: unknown = undefined;
    }
    expect(String((await read(InTokyo, { at, ...HONOLULU })).at)).toBe('2027-06-30T15:00:00Z');
  });
});

it('refuses an unknown fixed zone where it is declared', () => {
  expect(() => IsPast({ zone: 'Mars/Olympus' })).toThrow(ClockConfigError);
});
