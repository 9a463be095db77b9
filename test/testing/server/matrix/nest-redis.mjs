import 'reflect-metadata';
import { Logger } from '@nestjs/common';
import { ClientProxyFactory, Transport } from '@nestjs/microservices';
import { firstValueFrom } from 'rxjs';
import { AWAITED, REDIS, checkEverywhere } from './harness.mjs';

Logger.overrideLogger(['error']);
const client = ClientProxyFactory.create({ transport: Transport.REDIS, options: REDIS });
const ask = () => firstValueFrom(client.send('ping', {}));

await checkEverywhere(['a call to another process', ask, 'pong', AWAITED]);
await client.close();
