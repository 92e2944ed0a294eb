// Each figure is a ratio of things measured side by side in this run. Exits 1 if one misses its bound.
//
//   npm run bench [-- tick laws pipeline scaling kerf clock start motion]      all of them by default
import { cpus } from 'node:os';
import { benchClock } from './clock.js';
import { benchFeedLaws } from './feed-laws.js';
import { benchMotion } from './motion.js';
import { benchKerf, benchPipeline, benchScaling, benchStart } from './pipeline.js';
import { benchTick } from './tick.js';

const BENCHES: Record<string, () => void | Promise<void>> = {
  tick: benchTick,
  laws: benchFeedLaws,
  pipeline: benchPipeline,
  scaling: benchScaling,
  kerf: benchKerf,
  clock: benchClock,
  start: benchStart,
  motion: benchMotion,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHES);
if (names.every((name) => name in BENCHES)) {
  console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0].model}`);
  for (const name of names) await BENCHES[name]();
} else {
  console.error(`The benchmarks are: ${Object.keys(BENCHES).join(', ')}.`);
  process.exitCode = 2;
}
