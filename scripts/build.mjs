// Bundles the package into dist/. One bundle starts several times faster than a tree of modules.
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import * as esbuild from 'esbuild';
import { writeLicences } from './licences.mjs';

/** Every command loads these as it starts, so they go into the bundle. */
const BUNDLED = ['commander', 'smol-toml', 'zod'];
const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

const metafiles = [];
const build = async (options) => metafiles.push((await esbuild.build({ ...options, metafile: true })).metafile);

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: {
    cli: 'src/cli/main.ts',
    index: 'src/index.ts',
    clock: 'src/runtime/realtime/clock.ts',
    planner: 'src/operate/motion/planner.ts',
    'ui-worker': 'src/ui/study/worker.ts',
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  // commander is CommonJS, and requires Node's own modules.
  banner: { js: "import { createRequire as _ } from 'node:module'; const require = _(import.meta.url);" },
  logLevel: 'warning',
});
chmodSync('dist/cli.js', 0o755);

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
