import { expect, onTestFinished, test, vi } from 'vitest';
import { attendPause } from '../../src/cli/operate/pause.js';
import { router } from '../operate/router.js';

/** Runs a job whose pause is given these answers, and gives what the prompt has said. */
async function converse(shop, job, answers) {
  const write = vi.spyOn(process.stderr, 'write').mockImplementation(() => true);
  onTestFinished(() => write.mockRestore());
  await shop.run(job, { onPause: (pause) => attendPause(shop.operator, pause, { ask: async () => answers.shift() }) });
  return write.mock.calls.join('');
}

test("a pause shows the job's words, has help, and takes a command's options", async () => {
  const shop = await router('grbl');
  await shop.goTo(10, 10, 30);
  const said = await converse(shop, '(MSG, Clip on)\nT4 M6 (ball nose)', [
    'help',
    'probe 5 --depth 60 --feed 1200',
    '',
  ]);
  expect(said).toMatch(/put in tool 4 \(M6\): ball nose\..*\nClip on\n/);
  expect(said).toMatch(/macro <name>/);
  expect(shop.operator.status.workOffset[2]).toBe(-36);
  await expect(converse(shop, 'M0', ['probe 5 --lip 2'])).rejects.toThrow(/--lip does not go with probe 5/);
});
