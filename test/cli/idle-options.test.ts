import { expect, test } from 'vitest';
import { phstep, scratch } from '../support/command.js';

const COASTER = ['inspect', 'examples/coaster.svg'];
/** These are refused before the port is opened. */
const RUN = ['run', 'examples/greys.nc', '--port', 'none'];

test.each([
  [[...COASTER, '--feed', '600', '--feed', '900'], 0, '--feed is given more than once'],
  [[...COASTER, '--layer', 'red', '--power', '9', '--layer', 'blue', '--power', '1'], 2, "--layer 'red:power=1'"],
  [[...COASTER, '--dpi', '72'], 0, '--dpi does not change'],
  [[...COASTER, '--power', '9', '--machine', 'examples/plotter.toml'], 0, 'a pen has no power'],
  [[...RUN, '--beam', '10'], 2, '--beam goes with --frame'],
  [[...RUN, '--frame', '--power', '10'], 2, 'give --beam'],
])('%j is not ignored in silence', (words, status, text) => {
  expect(phstep(words)).toMatchObject({ status, stderr: expect.stringContaining(text) });
});

test("nor is a curve's tolerance with nothing to apply it to", () => {
  const cwd = scratch({ 'c.json': '{"points": [[0, 0], [0, 1], [1, 1], [1, 0]]}' });
  expect(phstep(['curve', 'c.json', '--tolerance', '1'], { cwd }).stderr).toContain('--tolerance goes with');
});
