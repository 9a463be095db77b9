import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, sep } from 'node:path';
import { buildSync } from 'esbuild';

const ESM = 'dist/esm';
const CJS = 'dist/cjs';
const require = createRequire(import.meta.url);

/** An install from git runs this twice, so checking the types is left to `npm run typecheck`. */
function buildEsm(): void {
  execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--noCheck'], {
    stdio: 'inherit',
  });
}

/** For loaders that cannot require an ES module, such as Jest's. Plain Node never loads it. */
function buildCommonJs(): void {
  const files = readdirSync(ESM, { recursive: true, encoding: 'utf8' });
  buildSync({
    entryPoints: files.filter((file) => file.endsWith('.js')).map((file) => join(ESM, file)),
    outdir: CJS,
    format: 'cjs',
    platform: 'node',
    // The source only passes it to createRequire, which also takes a path.
    define: { 'import.meta.url': '__filename' },
  });
  for (const file of files.filter((name) => name.endsWith('.d.ts'))) {
    cpSync(join(ESM, file), join(CJS, file));
  }
  writeFileSync(join(CJS, 'package.json'), '{ "type": "commonjs" }\n');
}

/** The polyfill and its types are ESM only, so the CommonJS build carries its own copy. */
function inlineTemporal(): void {
  buildSync({
    entryPoints: [join(ESM, 'values/temporal.js')],
    outfile: join(CJS, 'values/temporal.js'),
    bundle: true,
    format: 'cjs',
    platform: 'node',
  });
  const folderOf = (name: string): string => dirname(require.resolve(name));
  cpSync(join(folderOf('temporal-spec'), 'index.d.ts'), join(CJS, 'values/temporal.d.ts'));
  const licences = ['temporal-polyfill', 'temporal-utils', 'temporal-spec'].map((name) => {
    return `${name}\n\n${readFileSync(join('node_modules', name, 'LICENSE'), 'utf8')}`;
  });
  writeFileSync(join(CJS, 'THIRD-PARTY-LICENSES.txt'), licences.join('\n\n'));
}

/**
 * webpack follows no `require` in an ES module, so it would leave us without the copy of a peer that
 * it bundles for the app. The ES build takes each `*.peer.js` from the CommonJS one.
 */
function shareCommonJsPeers(): void {
  for (const file of readdirSync(ESM, { recursive: true, encoding: 'utf8' })) {
    if (!file.endsWith('.peer.js')) continue;
    const path = relative(dirname(join(ESM, file)), join(CJS, file)).replaceAll(sep, '/');
    writeFileSync(join(ESM, file), `export * from '${path}';\n`);
  }
}

rmSync('dist', { recursive: true, force: true });
buildEsm();
buildCommonJs();
inlineTemporal();
shareCommonJsPeers();
