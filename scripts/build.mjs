// Bundles the package into dist/. A bundle starts several times faster than a tree of modules.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as esbuild from 'esbuild';
import { writeLicences } from './licences.mjs';

/** Small packages that commands load as they start, or that cannot be required. They go into the command's bundle. */
const BUNDLED = ['color-name', 'commander', 'flatbush', 'open', 'smol-toml', 'zod'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const forNode = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
};

const metafiles = [];
const build = async (options) => metafiles.push((await esbuild.build({ ...options, metafile: true })).metafile);

rmSync('dist', { recursive: true, force: true });

// The library, and the worker threads.
await build({
  ...forNode,
  entryPoints: {
    index: 'src/index.ts',
    clock: 'src/runtime/realtime/clock.ts',
    planner: 'src/operate/motion/planner.ts',
    'ui-worker': 'src/ui/preview/worker.ts',
  },
  splitting: true,
  format: 'esm',
});

// The command: one script whose value is a function, which src/cli/launch.ts calls.
const asScript = { ...forNode, format: 'cjs', outExtension: { '.js': '.cjs' } };
await build({ ...asScript, entryPoints: { cli: 'src/cli/launch.ts' } });
await build({
  ...asScript,
  entryPoints: { commands: 'src/cli/main.ts' },
  minifyWhitespace: true,
  lineLimit: 200,
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': '__url' },
  banner: {
    js: "(function (require, __file) { 'use strict'; const __url = require('node:url').pathToFileURL(__file).href;",
  },
  footer: { js: '})' },
});
chmodSync('dist/cli.cjs', 0o755);

// The desktop page, with its libraries.
await build({
  entryPoints: { page: 'src/ui/browser/main.tsx', index: 'src/ui/browser/index.html' },
  outdir: 'dist/ui',
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
});

// One file with no imports, which a browser can load as it is.
await build({ entryPoints: { ph: 'src/ph/index.ts' }, outdir: 'dist', bundle: true, format: 'esm', target: 'es2023' });

// The script and the style that each report holds inline.
await build({
  entryPoints: { report: 'src/report/browser/main.ts' },
  outdir: 'dist',
  format: 'esm',
  bundle: true,
  minify: true,
  target: 'es2023',
});

writeLicences('dist/LICENSES.txt', metafiles);

// Each of these runs adds the functions that it needed to the saved code.
const folder = mkdtempSync(join(tmpdir(), 'phstep-build-'));
const job = join(folder, 'job.nc');
writeFileSync(job, 'G0 X1\nM3 S100\nG1 Y1 F3000\nG2 X3 I1\nM5\n');
for (const words of [
  ['export', job, '-o', `${job}.csv`],
  ['simulate', job],
  ['profile', job],
]) {
  execFileSync(process.execPath, ['dist/cli.cjs', ...words], { env: { ...process.env, PHSTEP_SAVE_CODE: '1' } });
}
rmSync(folder, { recursive: true });
