import 'reflect-metadata';
import { ClientProxyFactory, Transport } from '@nestjs/microservices';
import { firstValueFrom } from 'rxjs';
import { checkEverywhere, checkSlow, checkWarns } from './harness.mjs';

const options = { host: '127.0.0.1', port: Number(process.env.NEST_TCP_PORT) };
const client = ClientProxyFactory.create({ transport: Transport.TCP, options });
const ask = (millis) => firstValueFrom(client.send('ping', { millis }));
const askTwice = async (millis) => String(await Promise.all([ask(10), ask(millis)]));

await checkEverywhere(['a call to another process', () => ask(5), 'pong']);
await checkSlow('two calls at once', () => askTwice(250), 'pong,pong');

const warning = /moved on without a reply on the socket connection.*clock\.hold/;
await checkWarns('a second answer that is far later', warning, async (clock) => {
  const round = clock.sleep(5).then(() => askTwice(1500));
  await Promise.all([clock.advance(10), round.then(() => void clock.sleep(5))]);
});
client.close();
