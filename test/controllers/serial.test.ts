import { execFileSync } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { openSerial } from '../../src/controllers/serial.js';
import { openTerminal } from '../../src/simulation/pseudo-terminal.js';
import { hasProgram } from '../support/outside.js';

describe.skipIf(process.platform !== 'linux' || !hasProgram('socat'))('on a pseudo-terminal', () => {
  test('HUPCL is cleared for good, so that only the first opening can restart a board', async () => {
    const { path, close } = await openTerminal(undefined, () => {});
    onTestFinished(close);
    const stty = (word) => execFileSync('stty', ['-F', path, word], { encoding: 'utf8' }).split(/\s/);
    const mayRestart = async () => {
      const transport = await openSerial(path, 115_200);
      await transport.close();
      return transport.mayHaveRestarted;
    };

    // A port that has just been plugged in has the flag, and another program may set it again.
    for (let round = 0; round < 2; round++) {
      stty('hupcl');
      expect(stty('-a')).toContain('hupcl');
      expect(await mayRestart()).toBe(true);
      expect(stty('-a')).toContain('-hupcl');
      expect(await mayRestart()).toBe(false);
    }
  });
});
