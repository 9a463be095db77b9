import 'reflect-metadata';
import {
  Body,
  Controller,
  type INestApplication,
  Module,
  Post,
  ValidationPipe,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { plainToInstance } from 'class-transformer';
import { validateSync } from 'class-validator';
import { Clock, ClockModule, ParseInstantPipe, Temporal } from 'nestjs-clock';
import { IsFuture, IsInstant, IsPast } from 'nestjs-clock/validation';

class Both {
  @IsInstant() @IsPast() at!: Temporal.Instant;
}
class Past {
  @IsPast() at!: number;
}
class Future {
  @IsFuture() at!: number;
}

@Controller()
class Moments {
  @Post('both') both(@Body() body: Both) {
    return body;
  }
  @Post('past') past(@Body() body: Past) {
    return body;
  }
  @Post('future') future(@Body() body: Future) {
    return body;
  }
  @Post('pipe') pipe(@Body('at', ParseInstantPipe) at: unknown) {
    return { at };
  }
}

@Module({
  imports: [ClockModule.forRoot({ clock: Clock.fixed('2024-03-21T12:00Z') })],
  controllers: [Moments],
})
class AppModule {}

let app: INestApplication;
beforeAll(async () => {
  app = await NestFactory.create(AppModule, { logger: false });
  await app.useGlobalPipes(new ValidationPipe({ transform: true })).listen(0, '127.0.0.1');
});
afterAll(() => app.close());

async function post(route: string, at: number) {
  const response = await fetch(`${await app.getUrl()}/${route}`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify({ at }),
  });
  return `${response.status} ${await response.text()}`;
}

it.each([
  [20_991_231, "a date's digits"],
  [20_200_101_120_000, "a date's digits"],
  [4_102_444_800, 'epoch seconds'],
  [1_711_012_500.25, 'epoch seconds'],
  [-315_619_200, 'epoch seconds'],
  [2099, 'epoch seconds'],
  [1_600_000_000_000_000, 'epoch microseconds'],
])('answers %d with 400, as %s', async (number, meaning) => {
  for (const route of ['both', 'past', 'future', 'pipe']) {
    expect(await post(route, number)).toMatch(new RegExp(`^400 .*looks like ${meaning}`));
  }
});

it.each([
  [1_711_012_500_000, '2024-03-21T09:15:00Z'],
  [31_536_000_000, '1971-01-01T00:00:00Z'],
  [0, '1970-01-01T00:00:00Z'],
  [-315_619_200_000, '1960-01-01T00:00:00Z'],
])('takes the milliseconds %d as %s', async (millis, text) => {
  expect(await post('both', millis)).toBe(`201 {"at":"${text}"}`);
  expect(await post('pipe', millis)).toBe(`201 {"at":"${text}"}`);
  expect(await post('past', millis)).toMatch(/^201/);
});

it.each([4_102_444_800_000, 8.64e15])('takes the milliseconds %d as future', async (millis) => {
  expect(await post('future', millis)).toMatch(/^201/);
});

it('does not read on through a long list of bad items', () => {
  class List {
    @IsInstant({ each: true }) @IsPast({ each: true }) items!: unknown[];
  }
  let reads = 0;
  const bad = { toDate: () => reads++ };
  const list = plainToInstance(List, { items: Array<unknown>(5000).fill(bad) });
  list.items.fill(bad);
  const readsToTransform = reads;
  expect(validateSync(list)).toHaveLength(1);
  expect(reads - readsToTransform).toBeLessThan(10);

  const mixed = (count: number) =>
    plainToInstance(List, { items: [...Array<string>(count).fill('soon'), '2020-01-01T00:00Z'] });
  expect(mixed(1).items.at(-1)).toBeInstanceOf(Temporal.Instant);
  expect(mixed(5000).items.at(-1)).toBe('2020-01-01T00:00Z');
  expect(validateSync(mixed(0))).toEqual([]);
});
