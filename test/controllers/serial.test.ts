import { execFileSync } from 'node:child_process';
import { describe, expect, onTestFinished, test } from 'vitest';
import { grblBoardFor } from '../../firmware-sim/grbl/board.js';
import { openSerial } from '../../src/controllers/serial.js';
import { openTerminal } from '../../src/simulation/pseudo-terminal.js';
import { serveBoard } from '../../src/simulation/serve.js';
import { scratch } from '../support/command.js';
import { reference } from '../support/machines.js';
import { hasProgram } from '../support/outside.js';
import { shellAt } from '../support/shell.js';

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

  test('a board that restarts all the same is told of before it moves, though its work offset is zero', async () => {
    const board = grblBoardFor(reference);
    const served = await serveBoard(board);
    onTestFinished(() => served.close());
    const phstep = shellAt(served.terminal, scratch({ 'job.nc': 'G1 X1 F600' }));
    for (const command of ['jog x1', 'run job.nc']) {
      // A pseudo-terminal has no DTR, so the board gives its banner until the host speaks.
      const restart = setInterval(() => board.pressReset(), 100);
      const write = board.write;
      board.write = (bytes) => {
        clearInterval(restart);
        write.call(board, bytes);
      };
      board.powerCycle();
      execFileSync('stty', ['-F', served.terminal, 'hupcl']);
      expect((await phstep(command, 'n\n')).stderr).toMatch(/warning: the controller has restarted/);
    }
    expect(board.steps).toEqual([80, 0, 0]);
  });
});
