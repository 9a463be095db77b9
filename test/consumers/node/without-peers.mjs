// Plain Node, with no optional peer installed: one copy, whether imported or required.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

for (const peer of Object.keys(require('nestjs-clock/package.json').peerDependenciesMeta)) {
  assert.throws(() => require.resolve(peer), { code: 'MODULE_NOT_FOUND' }, peer);
}

for (const entry of [
  'nestjs-clock',
  'nestjs-clock/testing',
  'nestjs-clock/holidays',
  'nestjs-clock/time-travel',
  'nestjs-clock/global-date',
  'nestjs-clock/eslint',
  'nestjs-clock/app',
]) {
  const imported = Object.entries(await import(entry));
  assert.ok(imported.length > 0);
  for (const [name, value] of imported) assert.equal(require(entry)[name], value, name);
}

const { CardExpirationService, Clock } = require('nestjs-clock');
const cards = new CardExpirationService(Clock.fixed('2020-04-21'));
assert.equal(cards.validateExpiration('04/20'), 'EXPIRES_SOON');

const { countryCalendar, parseHolidays, target } = require('nestjs-clock/holidays');
assert.equal(target.isBusinessDay('2024-03-29'), false);
assert.throws(() => countryCalendar('DE'), /npm install date-holidays/);
assert.throws(() => parseHolidays('2025-01-01'), /npm install csv-parse/);
assert.throws(() => parseHolidays('BEGIN:VCALENDAR'), /npm install ical.js/);

class AppModule {}
const imports = [require('nestjs-clock').ClockModule, require('nestjs-clock/app').AppOnClockModule];
require('@nestjs/common').Module({ imports })(AppModule);
const app = await require('@nestjs/core').NestFactory.createApplicationContext(AppModule, {
  logger: false,
});
assert.equal(app.get(Clock).zone, 'UTC');
