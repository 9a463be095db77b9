// An app in one webpack bundle. It runs here, where a second class-transformer could be loaded from
// disk, and must still change the one that the app uses.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import webpack from 'webpack';

const IMPORTS = {
  '@nestjs/common': 'ClassSerializerInterceptor, Module',
  '@nestjs/core': 'NestFactory, Reflector',
  rxjs: 'lastValueFrom, of',
  'class-transformer': 'instanceToPlain, plainToInstance',
  'nestjs-clock': 'CLOCK, Clock, ClockModule',
  'nestjs-clock/validation': 'IsPlainDate',
};
const APP = `
  class Booking {}
  IsPlainDate()(Booking.prototype, 'on');
  class AppModule {}
  Module({ imports: [ClockModule.forRoot({ clock: Clock.fixed('2025-05-28') })] })(AppModule);
  NestFactory.createApplicationContext(AppModule, { logger: false }).then(async (app) => {
    const today = app.get(CLOCK).today();
    const route = { getHandler: () => Booking, getClass: () => Booking };
    const serializer = new ClassSerializerInterceptor(new Reflector());
    const reply = await serializer.intercept(route, { handle: () => of({ today }) });
    const serialized = await lastValueFrom(reply);
    const { dayOfWeek } = plainToInstance(Booking, { on: '2025-05-28' }).on;
    console.log(JSON.stringify([serialized, instanceToPlain({ today }), dayOfWeek]));
  });`;
const ENTRIES = {
  'required.cjs': ([name, members]) => `const { ${members} } = require('${name}');`,
  'imported.mjs': ([name, members]) => `import { ${members} } from '${name}';`,
};

const folder = resolve('webpack-app');
mkdirSync(folder, { recursive: true });
try {
  for (const [file, load] of Object.entries(ENTRIES)) {
    writeFileSync(resolve(folder, file), Object.entries(IMPORTS).map(load).join('\n') + APP);
    const stats = await promisify(webpack)({
      mode: 'production',
      target: 'node',
      entry: resolve(folder, file),
      output: { path: folder, filename: 'bundle.cjs', chunkFilename: '[id].cjs' },
      optimization: { minimize: false },
      plugins: [
        new webpack.IgnorePlugin({
          resourceRegExp: /^@nestjs\/(microservices|websockets|platform)/,
        }),
      ],
    });
    assert.ok(!stats.hasErrors(), stats.toString('errors-only'));
    assert.equal(
      execFileSync(process.execPath, [resolve(folder, 'bundle.cjs')], { encoding: 'utf8' }).trim(),
      '[{"today":"2025-05-28"},{"today":"2025-05-28"},3]',
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
