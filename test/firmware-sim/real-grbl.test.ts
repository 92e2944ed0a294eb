import { expect, it, onTestFinished } from 'vitest';
import { reference } from '../support/machines.js';
import { hasGrbl, startGrbl, tellGrbl } from '../support/rig.js';
import { say, started } from './talk.js';

const LINES = `
  $ $I $N $G $# $$ $X $H $Q $999=1 $0=1 $20=1 $11=-1 $11=x $J=X1 $J=G1X1F100 $JX1 $RST=x
  G1X1 X G1.5 G5 G64 M6 M7 M3M4 G0G1X1 X1X2 F-1 S-1 1X A1 G4 G0X1P1 G2X1F100 G2X9I1F100 G2X9R1F100 G2Z1R1F100
  G2X0R1F100 G10X1 G10L2P7X1 G10L3P1X1 G10L2P1 G92 G53G2X1I1F9 G80X1 G43.1X1 G38.2F9 G38.2X0F9 T256 G93G1X1 G61.1
  G90.1 M3.5 G0X${'0'.repeat(80)} (comment) g21;x /G21 N5G40G61G91.1 G0X0.5Y-0.25 G4P0 G10L20P2X1 G55 G92Y3 G43.1Z2
  G28.1 $# G20G18G91F10T3M8M4S7 $G $13=1 $# $G M2 $G G21G92.1G49 G2X0.2I0.1F600 G4P0 G30.1 $#
`
  .trim()
  .split(/\s+/);

it.skipIf(!hasGrbl())(
  'answers word for word as real Grbl does',
  async () => {
    const rig = await startGrbl(reference);
    onTestFinished(rig.remove);
    const { board } = started();
    const modelled = LINES.map((line) => [line, ...say(board, `${line}\n`, 1)]);

    const heard = (await tellGrbl(rig.port, LINES)).filter((reply) => !reply.startsWith('<'));
    const real = LINES.map((line) => [
      line,
      ...heard.splice(0, heard.findIndex((reply) => /^(ok|error)/.test(reply)) + 1),
    ]);
    expect(modelled).toEqual(real);
  },
  120_000,
);
