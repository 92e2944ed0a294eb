// Whole processes, from their start to their exit.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { packageFile } from '../src/files/package-file.js';
import { atMost, quantile, show } from './figures.js';
import { cornerJob, sheetOf, smoothJob, writeJob } from './jobs.js';

const CLI = packageFile('dist/cli.cjs');
const PARSE =
  'new (require("gcode-toolpath"))({ addLine() {} }).loadFromStringSync(fs.readFileSync(process.argv[1], "utf8"))';
const TELL_MEMORY = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';
const TELL_USAGE =
  'data:text/javascript,process.on("exit", () => console.error(JSON.stringify(process.resourceUsage())))';
// Loading extra certificates would slow every process alike, and so flatter the ratios.
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

/** A job with no move, which each command refuses once it has loaded its code, read the profile and read the file. */
const EMPTY = 'empty.nc';

function run(args: readonly string[]): { seconds: number; stderr: string } {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', env });
  if (status !== (args.some((word) => word.endsWith(EMPTY)) ? 1 : 0)) throw new Error(stderr);
  return { seconds: (performance.now() - start) / 1000, stderr };
}

/** The median time of each command. They take turns, so that a change in the computer's load meets them all. */
function race(rounds: number, commands: readonly (readonly string[])[]): number[] {
  const times = Array.from({ length: rounds }, () => commands.map((args) => run(args).seconds));
  return commands.map((_, i) =>
    quantile(
      times.map((round) => round[i]),
      0.5,
    ),
  );
}

function inFolder(work: (file: string) => void): void {
  const folder = mkdtempSync(join(tmpdir(), 'phstep-bench-'));
  try {
    work(join(folder, 'job.nc'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function benchPipeline(): void {
  const rows = [['job', 'inspect', 'gcode-toolpath', 'ratio']];
  for (const [name, points, rounds, bound] of [
    ['smooth', smoothJob, 7, 2],
    ['corners', cornerJob, 3, 9],
  ] as const) {
    inFolder((file) => {
      writeJob(file, points(200_000));
      const [ours, theirs] = race(rounds, [
        [CLI, 'inspect', file],
        ['-e', PARSE, file],
      ]);
      rows.push([name, `${ours.toFixed(2)} s`, `${theirs.toFixed(2)} s`, atMost(ours / theirs, bound)]);
    });
  }
  show('200,000 lines: reading, fitting and planning, against parsing alone', rows);
}

export function benchKerf(): void {
  const rows = [['outlines', 'without', 'with --kerf 0.2', 'ratio']];
  for (const shape of ['squares', 'curves'] as const) {
    inFolder((job) => {
      const file = join(dirname(job), 'sheet.svg');
      writeFileSync(file, sheetOf(shape, 100));
      const [plain, kerfed] = ['0', '0.2'].map((kerf) => {
        const { stderr } = run(['--import', TELL_USAGE, CLI, 'inspect', file, '--feed', '1800', '--kerf', kerf]);
        const { userCPUTime, maxRSS } = JSON.parse(stderr);
        return { seconds: userCPUTime / 1e6, megabytes: (maxRSS * 1024) / 1e6 };
      });
      const usages = [plain, kerfed].map(
        ({ seconds, megabytes }) => `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`,
      );
      rows.push([shape, ...usages, atMost(kerfed.seconds / plain.seconds, 1.5)]);
    });
  }
  show('`inspect` on 10,000 SVG paths: processor time and resident memory', rows);
}

export function benchScaling(): void {
  const rows = [['lines', 'time', 'against a tenth', 'resident']];
  let before: number | undefined;
  for (const lines of [50_000, 500_000, 5_000_000]) {
    inFolder((file) => {
      const { seconds, stderr } = run(['--import', TELL_MEMORY, CLI, 'inspect', writeJob(file, smoothJob(lines))]);
      const memory = atMost((Number(stderr) * 1024) / 1e6, 300, ' MB', 0);
      rows.push([
        lines.toLocaleString('en-US'),
        `${seconds.toFixed(2)} s`,
        before ? atMost(seconds / before, 12) : '',
        memory,
      ]);
      before = seconds;
    });
  }
  show('inspect on one unbroken curve', rows);
}

export function benchStart(): void {
  inFolder((file) => {
    const empty = join(dirname(file), EMPTY);
    writeFileSync(file, 'G1 X1 F3000\nY1\n');
    writeFileSync(empty, '');
    const commands = [['inspect'], ['export', '-o', `${file}.csv`], ['simulate'], ['profile']];
    const [node, help, curve, ...times] = race(15, [
      ['-e', ''],
      [CLI, '--help'],
      [CLI, 'curve', packageFile('examples/curves/cubic.json')],
      ...commands.flatMap((words) => [empty, file].map((job) => [CLI, ...words, job])),
    ]);
    show(`Against an empty Node process (${(1000 * node).toFixed(0)} ms)`, [
      ['command', 'start', 'with the work of a two-line job'],
      ['--help', atMost(help / node, 3), ''],
      ['curve', atMost(curve / node, 3), ''],
      ...commands.map(([name], i) => [name, atMost(times[2 * i] / node, 3), atMost(times[2 * i + 1] / node, Infinity)]),
    ]);
  });
}
