import type { Command } from 'commander';
import type { FlashFlags } from '../flash-board.js';
import { positiveInteger } from '../options.js';

export function addFlash(program: Command): void {
  program
    .command('flash')
    .description("put phstep's firmware on an Arduino Uno or Nano, after saving what is on it")
    .requiredOption('-p, --port <port>', "the Uno's serial port")
    .option('--baud <rate>', "of the boot loader (default: 115200, then an old Nano's 57600)", positiveInteger)
    .option('--image <file>', 'write this Intel HEX image instead, such as one that flash saved')
    .option('--backup <folder>', "where the board's program, Grbl's settings and a profile are saved", '.')
    .option('--force', "go on even if Grbl's settings show wiring that the firmware cannot drive")
    .option('-y, --yes', 'do not ask first')
    .action(async (flags: FlashFlags) => {
      const { flashBoard } = await import('../flash-board.js');
      await flashBoard(flags);
    });
}
