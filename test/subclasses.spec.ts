import { readFileSync } from 'node:fs';
import { Injectable } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import {
  BusinessDateService,
  CardExpirationService,
  Clock,
  ClockModule,
  ParseInstantPipe,
  ParsePlainDatePipe,
} from 'nestjs-clock';
import { type RedisClient, RedisTravelStore, TimeTravelService } from 'nestjs-clock/time-travel';
import ts from 'typescript';

const clock = Clock.fixed('2024-03-21T12:00', 'Asia/Tokyo');

it.each([
  'business-date/business-date.service',
  'cards/card-expiration.service',
  'calendar/business-calendar',
  'http/parse-instant.pipe',
  'http/parse-plain-date.pipe',
  'time-travel/redis-travel-store',
  'time-travel/time-travel.service',
])('declares no internals in %s', (file) => {
  const { outputText } = ts.transpileDeclaration(readFileSync(`src/${file}.ts`, 'utf8'), {
    compilerOptions: { stripInternal: true },
  });
  expect(outputText).toMatch(/export declare class/);
  expect(outputText).not.toMatch(/private (?!constructor)|@internal|Reflector|unique symbol/);
});

it.each([
  [new BusinessDateService(clock)],
  [new CardExpirationService(clock)],
  [new ParseInstantPipe({}, clock)],
  [new ParsePlainDatePipe()],
  [new RedisTravelStore({ status: 'ready' } as RedisClient)],
  [new TimeTravelService(undefined)],
])('leaves every field name to a subclass, in class %#', (instance) => {
  expect(Object.getOwnPropertyNames(instance)).toEqual([]);
});

it('serves subclasses that have members of the obvious names, also behind a Proxy', async () => {
  @Injectable()
  class Shop extends BusinessDateService {
    readonly clock = 'on the wall';
    readonly hours = 8;
    readonly rules = [];
    readonly zoned = true;
  }
  @Injectable()
  class Cards extends CardExpirationService {
    readonly today = 'Thursday';
    readonly statusOf = null;
  }
  @Injectable()
  class Since extends ParseInstantPipe {
    readonly options = null;
    readonly clock = 'on the wall';
  }
  const module = await Test.createTestingModule({
    imports: [ClockModule.forRoot({ clock })],
    providers: [Cards, Since],
  }).compile();
  const shop = new Proxy(new Shop(clock, { openingHours: '09:00-17:00' }), {});
  expect(shop.addBusinessTime('6h').toString()).toBe('2024-03-22T10:00:00+09:00[Asia/Tokyo]');
  expect(new Proxy(module.get(Cards), {}).validateExpiration('03/24')).toBe('EXPIRES_SOON');
  expect(String(module.get(Since).transform('2024-03-21T09:00'))).toBe('2024-03-21T00:00:00Z');
  await module.close();
});
