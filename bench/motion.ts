// The planned time of the benchmark jobs, against their reference time and real Grbl's.
import { loadMachine } from '../src/files/load-machine.js';
import { openJob } from '../src/files/open-job.js';
import { checkJob } from '../src/plan/summary.js';
import { rawFigures, referenceTime } from '../test/support/bench-table.js';
import { BENCH_JOBS, hasShared, shared } from '../test/support/outside.js';
import { atMost, show } from './figures.js';

export async function benchMotion(): Promise<void> {
  if (!hasShared()) return;
  const machine = loadMachine(shared('bench/reference.toml'));
  const rows = [['job', 'planned', 'reference', 'ratio', 'raw Grbl', 'ratio']];
  const means = [1, 1];
  for (const name of BENCH_JOBS) {
    const { duration } = await checkJob(await openJob(shared(`bench/${name}.nc`), machine), machine);
    const [reference, grbl] = [referenceTime(name), rawFigures(name).duration];
    means[0] *= (duration / reference) ** (1 / BENCH_JOBS.length);
    means[1] *= (duration / grbl) ** (1 / BENCH_JOBS.length);
    rows.push([
      name,
      duration.toFixed(2),
      `${reference}`,
      atMost(duration / reference, 1.08),
      `${grbl}`,
      atMost(duration / grbl, Infinity),
    ]);
  }
  rows.push(['geometric mean', '', '', atMost(means[0], 1.03), '', atMost(means[1], Infinity)]);
  show('Job times on the reference machine, in seconds', rows);
}
