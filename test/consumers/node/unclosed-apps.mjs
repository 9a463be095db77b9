// Apps that nobody closes, as in serverless. A plain one reads none of Nest's private parts.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Module } from '@nestjs/common';
import { ModulesContainer, NestApplicationContext, NestFactory } from '@nestjs/core';
import { SettlementSignal } from '@nestjs/core/injector/settlement-signal.js';
import { validateSync } from 'class-validator';
import { ClockModule } from 'nestjs-clock';
import { IsPast } from 'nestjs-clock/validation';

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

async function start() {
  class AppModule {}
  Module({ imports: [ClockModule.forRoot()] })(AppModule);
  const app = await NestFactory.createApplicationContext(AppModule, { logger: false });
  return new WeakRef(app.get(ModulesContainer));
}

let ourReads = 0;
const { asPromise } = SettlementSignal.prototype;
SettlementSignal.prototype.asPromise = function () {
  if (new Error().stack.split('\n')[2].includes('/node_modules/nestjs-clock/')) ourReads++;
  return asPromise.call(this);
};
const { close } = NestApplicationContext.prototype;
await start();
assert.deepEqual([ourReads, NestApplicationContext.prototype.close], [0, close]);

class Filter {
  since = '0001-01-01';
}
IsPast()(Filter.prototype, 'since');
const apps = [];
for (let count = 0; count < 50; count++) apps.push(await start());
assert.ok(ourReads > 0);

await nextTurn();
collect();
// Nest itself keeps the latest.
assert.ok(apps.filter((app) => app.deref()).length <= 2);
assert.deepEqual(validateSync(new Filter()), []);
