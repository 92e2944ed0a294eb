// The model against real Grbl 1.1h on an emulated Uno. What Grbl did is kept in grbl-1.1h.json, so the model is checked
// everywhere. Where Grbl is at hand it is checked against that record too, and PHSTEP_RECORD=1 writes the record anew.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { scratch } from '../support/command.js';
import { mill, reference } from '../support/machines.js';
import { hasGrbl, startGrbl, streamToGrbl, tellGrbl } from '../support/rig.js';
import { say, started, streamToModel } from './talk.js';

const RECORD = new URL('grbl-1.1h.json', import.meta.url);
const recorded = JSON.parse(readFileSync(RECORD, 'utf8'));

const LINES = `
  $ $I $N $G $# $$ $X $H $Q $999=1 $0=1 $20=1 $11=-1 $11=x $J=X1 $J=G1X1F100 $JX1 $RST=x
  G1X1 X G1.5 G5 G64 M6 M7 M3M4 G0G1X1 X1X2 F-1 S-1 1X A1 G4 G0X1P1 G2X1F100 G2X9I1F100 G2X9R1F100 G2Z1R1F100
  G2X0R1F100 G10X1 G10L2P7X1 G10L3P1X1 G10L2P1 G92 G53G2X1I1F9 G80X1 G43.1X1 G38.2F9 G38.2X0F9 T256 G93G1X1 G61.1
  G90.1 M3.5 G0X${'0'.repeat(80)} (comment) g21;x /G21 N5G40G61G91.1 G0X0.5Y-0.25 G4P0 G10L20P2X1 G55 G92Y3 G43.1Z2
  G28.1 $# G20G18G91F10T3M8M4S7 $G $13=1 $# $G M2 $G G21G92.1G49 G2X0.2I0.1F600 G4P0 G30.1 $#
`
  .trim()
  .split(/\s+/);

const repeated = (count, lineAt) => Array.from({ length: count }, (_, k) => lineAt(k + 1)).join('\n');
const onCircle = (angle) => `X${(10 * Math.cos(angle) - 10).toFixed(3)}Y${(10 * Math.sin(angle)).toFixed(3)}`;

/** Each is held back by something else. All stay under 8,000 steps/s, above which the emulator loses pulses. */
const JOBS = [
  ['a trapezoid', reference, 'G1X60F3600'],
  ['a move too short for its feed', reference, 'G1X2Y1F5000'],
  ['corners of three angles', reference, 'G1X20F3600\nY20\nX10Y30\nX0Y32\nX10Y30'],
  ['arcs and a helix', reference, 'G2X10I5F3000\nG3X10Z2I2\nG2X11I0.5'],
  ['a dwell', reference, 'G1X5F1200\nG4P0.3\nX0'],
  ['short lines, which fill the planner', reference, `G1F5000\n${repeated(200, (k) => `X${k / 5}`)}`],
  ['a dense curve, which starves it', reference, `G1F5000\n${repeated(500, (k) => onCircle((k * Math.PI) / 250))}`],
  ["a laser's changes of power", reference, `M4S0\nG1F3000\n${repeated(40, (k) => `X${k}S${(k % 2) * 900}`)}\nM5`],
  ['axes that differ, and a spindle', mill, 'M3S900\nG1X4Y3Z-1F400\nX8Z-3\nS500\nY0\nM5'],
];

/** The steps at the end, and the seconds from the first pulse to each tenth of them. */
function motionOf(stream, machine, job) {
  const steps = join(scratch(), 'steps.csv');
  stream(machine, job, steps);
  const rows = readFileSync(steps, 'utf8')
    .trim()
    .split('\n')
    .map((row) => row.split(','));
  const end = [...'xyz'].map((name) => Number(rows.findLast(([, axis]) => axis === name)?.[2] ?? 0));
  const timeAt = (share) => Number((rows[Math.round(share * (rows.length - 1))][0] - rows[0][0]).toFixed(4));
  return { end, pulses: rows.length, times: Array.from({ length: 10 }, (_, k) => timeAt((k + 1) / 10)) };
}

it('the model answers word for word as Grbl did', () => {
  const { board } = started();
  expect(LINES.map((line) => [line, ...say(board, `${line}\n`, 1)])).toEqual(recorded.replies);
});

it.each(JOBS)('the model takes the steps and the times that Grbl took for %s', (name, machine, job) => {
  const [{ times, ...steps }, { times: realTimes, ...realSteps }] = [
    motionOf(streamToModel, machine, job),
    recorded.motions[name],
  ];
  expect(steps).toEqual(realSteps);
  const errors = times.map((time, k) => Math.abs(time - realTimes[k]) / realTimes.at(-1));
  // A starved planner runs at the pace of the processor, of which the model has only an estimate.
  expect(Math.max(...errors)).toBeLessThan(name.includes('starves') ? 0.1 : 0.03);
});

it.skipIf(!hasGrbl())('Grbl does what the record says', async () => {
  const motions = Object.fromEntries(JOBS.map(([name, machine, job]) => [name, motionOf(streamToGrbl, machine, job)]));
  const rig = await startGrbl(reference);
  onTestFinished(rig.remove);
  const heard = (await tellGrbl(rig.port, LINES)).filter((reply) => !reply.startsWith('<'));
  const replies = LINES.map((line) => [
    line,
    ...heard.splice(0, heard.findIndex((reply) => /^(ok|error)/.test(reply)) + 1),
  ]);
  if (process.env.PHSTEP_RECORD) writeFileSync(RECORD, JSON.stringify({ replies, motions }));
  else expect({ replies, motions }).toEqual(recorded);
});
