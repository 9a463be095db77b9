import { randomBytes } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { serveApiDocs } from './api-docs.js';
import { AppModule } from './app.module.js';
import { travelOptionsFromEnv } from './clock.options.js';
import { DemoService } from './demo/demo.service.js';

const tokenForThisRun = randomBytes(24).toString('base64url');
process.env.CLOCK_TRAVEL_TOKEN ??= tokenForThisRun;

const app = await NestFactory.create<NestExpressApplication>(AppModule, {
  logger: ['fatal', 'error', 'warn'],
});
app.useStaticAssets(fileURLToPath(new URL('page', import.meta.url)));
serveApiDocs(app);
await app.init();
await app.get(DemoService).startOver();
await app.listen(process.env.PORT ?? 3000, '127.0.0.1');

const url = await app.getUrl();
const { enabled, token } = travelOptionsFromEnv();
// A token from the environment outlives this process, so it is never printed.
if (!enabled) console.log(`Time travel is off. Try: curl ${url}/time`);
else if (token === tokenForThisRun) console.log(`Open ${url}/#token=${token}`);
else console.log(`Open ${url}/#token= with your CLOCK_TRAVEL_TOKEN at the end.`);
