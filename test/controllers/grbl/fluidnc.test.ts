// Answers in the shapes that FluidNC 4.0's Report.cpp and SettingsDefinitions.cpp give them.
import { expect, test } from 'vitest';
import { readBuild, readListedSettings, readOffsets, settingsOf } from '../../../src/controllers/grbl/answers.js';
import { parseReply } from '../../../src/controllers/grbl/replies.js';
import { StatusCache } from '../../../src/controllers/grbl/status-cache.js';

test('its build and its settings are read, with no sizes and no travel', () => {
  const build = readBuild(['[VER:4.0 FluidNC v4.0.4 (esp32-wifi) :]', '[OPT:PHSEW]', '[MSG:Machine: router]']);
  const axes = [0, 1, 2, 3].flatMap((n) => [
    `$10${n}=200.000`,
    `$11${n}=3000.000`,
    `$12${n}=80.000`,
    `$13${n}=300.000`,
  ]);
  const numbered = readListedSettings(['$13=0', '$20=1', '$22=1', '$23=0', '$30=24000', '$32=0', ...axes, '$10=1']);
  expect(build).toMatchObject({ dialect: 'fluidnc', firmware: 'FluidNC v4.0.4', receiveBytes: undefined });
  expect(settingsOf(numbered, build)).toMatchObject({ laserMode: false, maxPower: 24_000, mist: false });
  expect(settingsOf(numbered, build).axes[2]).toEqual({ stepsPerMm: 200, maxVelocity: 50, maxAcceleration: 80 });
});

test('its offsets have a tool length for each axis', () => {
  const names = ['G54', 'G55', 'G56', 'G57', 'G58', 'G59', 'G59.1', 'G28', 'G30', 'G92', 'TLO'];
  const lines = names.map((name, index) => `[${name}:0.000,0.000,${index}.000,0.000]`);
  const offsets = readOffsets([...lines, '[GC:G0 G55 G17 G21 G90 G94 M5 M9 T0 F0 S0]'], new StatusCache());
  expect(offsets).toMatchObject({ activeOffset: 1, toolLength: 10, g92: [0, 0, 9], g28: [0, 0, 7] });
});

test.each([
  ["Grbl 4.0 [FluidNC v4.0.4 (esp32-wifi) '$' for help]", { kind: 'banner' }],
  ['[MSG:INFO: ALARM: Hard Limit]', { kind: 'message' }],
  ['<Door:2|MPos:1.000,2.000,3.000,0.000|FS:0,0|Pn:TD>', { report: { state: 'door', resting: false } }],
  ['<Run|WPos:1.000,2.000,3.000|Bf:15,256|Ln:7|FS:600,0|Ov:90,100,100|A:SF>', { report: { override: 90 } }],
  ['<Starting|MPos:0.000,0.000,0.000|FS:0,0>', { kind: 'torn-report' }],
])('%s', (text, reply) => expect(parseReply(text)).toMatchObject(reply));
