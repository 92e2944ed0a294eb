// Builds a PH spline, runs it under three feed laws, and plots the feed against time.
//
//   node examples/feed-laws.mjs [plot.svg]
import { writeFileSync } from 'node:fs';
import { interpolateJob, loadMachine, openSpline } from 'phstep';
import { arcLength, splineThrough, stepAlong } from 'phstep/ph';

const machine = loadMachine('reference');
const { period } = machine;
const pieces = splineThrough([0, 1, 2, 3, 4].map((k) => [15 * k, 8 * (k % 2)]));
const total = pieces.map(arcLength).reduce((sum, length) => sum + length);
const duration = total / 25;

// Each law is given twice: as a function for the bare interpolator, and as data for a job.
const laws = [
  {
    name: 'linear in length',
    feed: ({ length }) => 10 + (35 * length) / total,
    feedLaw: { byLength: [10, 45] },
  },
  {
    name: 'quadratic in time',
    feed: ({ time }) => 150 * (time / duration) * (1 - time / duration),
    feedLaw: { byTime: [0, 75, 0] },
  },
  {
    name: 'constant removal',
    feed: ({ curvature }) => 25 / (1 + curvature * (3 - 1 / 2)),
    feedLaw: { constantRemoval: { feed: 25, radius: 3, depth: 1, wall: 'right' } },
  },
];

const runs = [];
for (const { name, feed, feedLaw } of laws) {
  const ticks = [...stepAlong(pieces, { period, feed })];
  const planned = [];
  for (const motion of interpolateJob(await openSpline(pieces, machine, { feedLaw }), machine)) {
    if (motion.kind === 'setpoints') planned.push(...motion.feed);
  }
  runs.push({ name, exact: ticks.map((tick) => tick.feed), planned });
  const seconds = [ticks.at(-1).arrival, (planned.length - 1) * period].map((time) => time.toFixed(2));
  console.log(`${name}: ${seconds[0]} s by the law, ${seconds[1]} s on the machine`);
}

const COLOURS = ['#0072b2', '#d55e00', '#009e73'];
const x = (time) => (60 + 190 * time).toFixed(1);
const y = (feed) => (300 - 5.2 * feed).toFixed(1);
const text = (left, top, words, more = '') => `<text x="${left}" y="${top}" ${more}>${words}</text>`;
function curve(feeds, style) {
  const shown = (k) => k % 10 === 0 || k === feeds.length - 1;
  const points = feeds.flatMap((feed, k) => (shown(k) ? [`${x(k * period)},${y(feed)}`] : []));
  return `<polyline points="${points.join(' ')}" fill="none" ${style}/>`;
}

const parts = [
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 700 345" font-family="sans-serif" font-size="13">',
  '<title>Feed against time under three laws</title>',
  '<rect width="700" height="345" fill="white"/>',
  ...[0, 10, 20, 30, 40, 50].flatMap((feed) => [
    `<path d="M${x(0)} ${y(feed)}H${x(3.2)}" stroke="#ddd"/>`,
    text(52, y(feed - 0.8), feed, 'text-anchor="end"'),
  ]),
  ...[0, 1, 2, 3].map((time) => text(x(time), 318, `${time} s`, 'text-anchor="middle"')),
  text(10, 22, 'feed in mm/s. Pale: the law, by stepAlong. Dark: the job, within the limits of the machine.'),
  ...runs.flatMap(({ name, exact, planned }, k) => [
    curve(exact, `stroke="${COLOURS[k]}" stroke-width="6" opacity="0.25"`),
    curve(planned, `stroke="${COLOURS[k]}" stroke-width="1.5"`),
    text(150 + 160 * k, 338, name, `fill="${COLOURS[k]}"`),
  ]),
  '</svg>\n',
];
writeFileSync(process.argv[2] ?? 'feed-laws.svg', parts.join('\n'));
