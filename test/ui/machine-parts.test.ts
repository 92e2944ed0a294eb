import { readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readNumber } from '../../src/ui/browser/parts/read-number.js';
import { JogQueue } from '../../src/ui/machine/jog-queue.js';
import { SilenceWatch } from '../../src/ui/machine/silence.js';
import { inPageWords, RULES } from '../../src/ui/wording.js';

test.each([
  ['12,7', 12.7],
  [' −0,125 ', -0.125],
  ['1e3', 1000],
  ['1,000', /could be 1 or 1000/],
  ...['1,2,3', '1.000,5', '12 7', '0x10', '5mm', 'Infinity', '1e999'].map((text) => [text, /is not a number/]),
])('a field reads %j as %s', (text, expected) => {
  expect(readNumber(text)).toEqual(typeof expected === 'number' ? expected : expect.stringMatching(expected));
});

test('taps keep their order, equal ones make one move, and a fault drops the rest', async () => {
  const [made, dropped] = [[], []];
  const queue = new JogQueue((count) => dropped.push(count));
  for (const [axis, distance] of [
    ['z', 1],
    ['z', 1],
    ['x', 1],
    ['x', -1],
    ['z', -1],
    ['y', 1],
  ])
    queue.add({ axis, distance, feed: 10, seconds: 0.1 });
  const jog = async ({ axis, distance }) => {
    if (made.push(`${axis}${distance}`) === 3) throw new Error('alarm');
  };
  await expect(queue.drain(jog, new AbortController().signal)).rejects.toThrow('alarm');
  expect([made, dropped]).toEqual([['z2', 'x1', 'x-1'], [2]]);
});

test('silence is noticed within 3 s, and not between statuses that come once a second', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const onSilence = vi.fn();
  const watch = new SilenceWatch(onSilence);
  for (let second = 0; second < 5; second++) {
    vi.advanceTimersByTime(1000);
    watch.hear();
  }
  expect(onSilence).not.toHaveBeenCalled();
  vi.advanceTimersByTime(2500);
  expect([watch.isSilent, onSilence.mock.calls.length]).toEqual([true, 1]);
});

test.each([
  ['/home/me/a.nc:7: this ramp joins a loop that --kerf moves.', 'Line 7: this ramp joins a loop that “Kerf” moves.'],
  ['a.nc: or, if all is right, give --from-line 12.', 'or, if all is right, choose line 12 and press “From line”.'],
  ['axes.x.max_velocity is 90 mm/s', 'the speed of X is 90 mm/s'],
  ['Run phstep home, or phstep unlock to move it.', 'Press “Home”, or “Unlock” to move it.'],
  ["use phstep send '$32=1', then", "use '$32=1' in the console, then"],
  ['extra.nc:3: a macro may not pause.', 'extra.nc:3: a macro may not pause.'],
  ['--constructor is no control', '--constructor is no control'],
])("%j is put in the page's words", (message, words) => {
  expect(inPageWords(message, 'a.nc')).toBe(words);
});

test('each rewording still finds its phrase in a message of the library', () => {
  const source = new URL('../../src/', import.meta.url);
  const code = readdirSync(source, { recursive: true })
    .filter((name) => /^(?!ui|cli|report).*\.ts$/.test(name))
    .map((name) => readFileSync(new URL(name, source), 'utf8').replace(/^\s*(\/\/|\/?\*).*/gm, ''))
    .join('\n');
  // A refusal of no line is its name and its cause. An axis is filled in as x, and any other value as 1.
  const filled = code
    .replace(/Refusal\(\s*'([^']*)',\s*undefined,\s*(['"`])/g, '$2$1: ')
    .replace(/\$\{AXIS_NAMES[^}]*\}/g, 'x')
    .replace(/\$\{[^}]*\}/g, '1');
  let messages = [...filled.matchAll(/(['"`])((?:\\.|(?!\1).)*)\1/g)].map(([, , text]) => text.replaceAll('\\', ''));
  const idle = RULES.filter(([pattern, words]) => {
    const before = messages;
    messages = messages.map((text) => text.replace(pattern, words));
    return messages.every((text, index) => text === before[index]);
  });
  expect(idle.map(([pattern]) => pattern)).toEqual([]);
});
