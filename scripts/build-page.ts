// Turns the control page's source into one module of text, so that no file is read at run time. The
// module is committed, so that src/ loads with no build. `--check` fails if it is out of date.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const SOURCE = 'src/time-travel/page/browser';
const TARGET = 'src/time-travel/page/page.generated.ts';

function bundle(file: string): string {
  const { outputFiles } = buildSync({
    entryPoints: [`${SOURCE}/${file}`],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
  });
  return outputFiles.map(({ text }) => text.trim()).join('');
}

/** As a Content-Security-Policy names an inline script or style. */
function hashOf(text: string): string {
  return `sha256-${createHash('sha256').update(text).digest('base64')}`;
}

const script = bundle('main.ts');
const style = bundle('page.css');
const html = readFileSync(`${SOURCE}/page.html`, 'utf8')
  .replaceAll(/\r?\n\s*/g, '\n')
  .replace('<!-- style -->', () => `<style>${style}</style>`)
  .replace('<!-- script -->', () => `<script>${script}</script>`);

// The page is typed as a string, or its declaration file would repeat it.
const generated = `// Made from browser/ by \`npm run build:page\`. Do not edit.
export const SCRIPT_HASH = '${hashOf(script)}';
export const STYLE_HASH = '${hashOf(style)}';
export const PAGE_HTML = ${JSON.stringify(html)} as string;
`;

if (!process.argv.includes('--check')) {
  writeFileSync(TARGET, generated);
} else if (readFileSync(TARGET, 'utf8').replaceAll('\r\n', '\n') !== generated) {
  console.error(`${TARGET} is out of date. Run npm run build:page.`);
  process.exitCode = 1;
}
