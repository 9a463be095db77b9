// The control page and cron jobs of an app in one bundle, run where there is no node_modules.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { it } from 'node:test';
import { promisify } from 'node:util';
import { buildSync, transformSync } from 'esbuild';
import webpack from 'webpack';
import { LINK, checkAMonthRunsJobs, openPage } from './control-page-browser.mjs';

const MAIN = `${readFileSync('control-page-app.mjs', 'utf8')}
  startApp().then(({ url }) => console.log(url));`;

function withEsbuild(contents, build, outfile) {
  const { metafile } = buildSync({
    stdin: { contents, resolveDir: process.cwd() },
    outfile,
    bundle: true,
    platform: 'node',
    keepNames: true,
    metafile: true,
    logLevel: 'error',
    external: ['@nestjs/microservices', '@nestjs/websockets'],
  });
  assert.ok(`node_modules/nestjs-clock/dist/${build}/time-travel/index.js` in metafile.inputs);
}

async function withWebpack(outfile) {
  const entry = resolve('control-page-main.mjs');
  writeFileSync(entry, MAIN);
  const stats = await promisify(webpack)({
    mode: 'none',
    target: 'node',
    entry,
    output: { path: resolve(outfile, '..'), filename: 'app.cjs', chunkFilename: '[id].cjs' },
    plugins: [new webpack.IgnorePlugin({ resourceRegExp: /^@nestjs\/(microservices|websockets)/ })],
  }).finally(() => rmSync(entry));
  assert.ok(!stats.hasErrors(), stats.toString('errors-only'));
}

for (const [name, bundle] of Object.entries({
  'esbuild, from the ES build': (outfile) => withEsbuild(MAIN, 'esm', outfile),
  'esbuild, from the CommonJS build': (outfile) =>
    withEsbuild(transformSync(MAIN, { format: 'cjs' }).code, 'cjs', outfile),
  webpack: withWebpack,
})) {
  it(`works with ${name}`, async (test) => {
    const cwd = mkdtempSync(join(tmpdir(), 'nestjs-clock-page-'));
    test.after(() => rmSync(cwd, { recursive: true }));
    await bundle(join(cwd, 'app.cjs'));
    const app = spawn(process.execPath, ['app.cjs'], { cwd, stdio: ['ignore', 'pipe', 'inherit'] });
    test.after(() => app.kill());
    const { value: url } = await createInterface(app.stdout)[Symbol.asyncIterator]().next();
    assert.ok(url, 'The bundled app did not start.');
    await checkAMonthRunsJobs(await openPage(test, `${url}/_clock/ui${LINK}`));
  });
}
