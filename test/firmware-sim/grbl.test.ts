import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FaultyWire } from '../../firmware-sim/wire-faults.js';
import { sendPlainly } from '../../src/simulation/plain-sender.js';
import { mill, reference } from '../support/machines.js';
import { say, started } from './talk.js';

const run = (board, lines) => [...sendPlainly(board, lines)];
const span = (pulses) => pulses.at(-1).time - pulses[0].time;
const state = (board) => /<([^|]+)/.exec(say(board, '?', 0.02).join())[1];

describe('motion', () => {
  it('runs a lone line as a trapezoid', () => {
    const { board, pulses } = started();
    run(board, ['G1X60F3600']);
    // L/v + v/a, less the half step before the first pulse and after the last.
    expect(span(pulses)).toBeCloseTo(60 / 60 + 60 / 500 - 2 * Math.sqrt(0.0125 / 500), 2);
    expect(board.steps).toEqual([4800, 0, 0]);
  });

  it('takes a right angle at the speed of its junction deviation', () => {
    const { board, pulses } = started({ settings: { 11: 0.5 } });
    run(board, ['G1X30F3600', 'Y30']);
    const corner = Math.sqrt((500 * Math.SQRT2 * 0.5 * Math.SQRT1_2) / (1 - Math.SQRT1_2));
    expect(span(pulses)).toBeCloseTo(1 + 60 / 500 + (60 - corner) ** 2 / (500 * 60) - 0.01, 2);
  });

  it('goes no faster than it can stop within its planner', () => {
    const { board, pulses } = started({ build: { speed: 20 }, baud: 1e6 });
    run(board, ['G91G1F6000', ...Array(1000).fill('X0.1')]);
    const speed = 50 / span(pulses.slice(2000, 6001));
    expect(speed).toBeGreaterThan(Math.sqrt(2 * 500 * 1.3));
    expect(speed).toBeLessThan(Math.sqrt(2 * 500 * 1.5));
  });

  it('ends any polyline on its nearest step, one pulse at a time', () => {
    const coordinate = fc.integer({ min: -3000, max: 3000 }).map((microns) => microns / 1000);
    const points = fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength: 1, maxLength: 25 });
    const endsRight = fc.property(points, fc.integer({ min: 100, max: 9000 }), (path, feed) => {
      const { board, pulses } = started({}, mill);
      run(board, [`G1F${feed}`, ...path.map(([x, y, z]) => `X${x}Y${y}Z${z / 8}`)]);
      const at = [0, 0, 0];
      const jumps = pulses.filter(({ axis, position }, i) => {
        const jump = Math.abs(position - at[axis]) !== 1 || pulses[i].time < pulses[i - 1]?.time;
        at[axis] = position;
        return jump;
      });
      expect(jumps).toEqual([]);
      for (const [axis, scale] of [400, 320, 100].entries()) {
        expect(Math.abs(at[axis] - path.at(-1)[axis] * scale)).toBeLessThan(0.501);
      }
    });
    fc.assert(endsRight, { seed: 1, numRuns: 25 });
  });

  it('scales a laser under M4 by its speed', () => {
    const { board } = started();
    say(board, 'M4S1000\nG1X90F6000\n', 0.1);
    expect(board.toolOutput).toBeCloseTo(0.5, 1);
    say(board, '', 0.3);
    expect(board.toolOutput).toBe(1);
    say(board, '', 2);
    expect(board.toolOutput).toBe(0);
  });

  // As Grbl 1.1h reported on the emulated Uno.
  it.each([
    ['G1', 'FS:6000,800'],
    ['G0', 'FS:6000,0'],
  ])('takes a laser home under %s with %s', (mode, report) => {
    const { board } = started();
    say(board, 'M4S800\nG1X150F6000\n', 2);
    say(board, `${mode}\nG28\n`, 0.5);
    expect(say(board, '?')[0]).toContain(report);
  });
});

describe('the serial port', () => {
  it('loses what overflows the receive buffer', () => {
    const { board } = started();
    say(board, 'G4P1\n');
    say(board, 'G0X1\n'.repeat(30));
    expect(board.lostBytes).toBe(150 - 128);
  });

  it('loses what arrives during an EEPROM write', () => {
    const { board } = started();
    say(board, `$11=0.02\n${'G0X1\n'.repeat(10)}`);
    expect(board.lostBytes).toBeGreaterThan(0);
  });

  it('answers CR LF twice, and ? even inside a comment', () => {
    const { board } = started();
    expect(say(board, 'G21 (why?)\r\n').map((line) => line.slice(0, 5))).toEqual(['<Idle', 'ok', 'ok']);
  });

  it.each([
    ['grblhal', /,100,1024]/],
    ['fluidnc', /,16,256]/],
  ])('has the sizes of %s', (controller, sizes) => {
    expect(say(started({}, { ...reference, controller }).board, '$I\n').join()).toMatch(sizes);
  });
});

describe('faults', () => {
  const cutting = () => {
    const { board } = started({}, mill);
    say(board, 'M3S1000\nG1X20F1200\n', 0.5);
    return board;
  };

  it('runs on after an error reply', () => {
    const board = cutting();
    board.rejectNextLine(33);
    expect(say(board, 'Y5\nZ1\n', 3)).toEqual(['error:33', 'ok']);
    expect(board.steps).toEqual([8000, 0, 800]);
  });

  it('holds with the spindle on, and resumes to the exact step', () => {
    const board = cutting();
    board.pressHold();
    expect(state(board)).toBe('Hold:1');
    say(board, '', 0.5);
    expect([state(board), board.toolOutput]).toEqual(['Hold:0', 1]);
    say(board, '~', 2);
    expect(board.steps).toEqual([8000, 0, 0]);
  });

  it('stops the spindle for the door, and resumes only once it is shut', () => {
    const board = cutting();
    board.openDoor();
    say(board, '', 0.5);
    say(board, '~', 5);
    expect([state(board), board.toolOutput]).toEqual(['Door:1', 0]);
    board.closeDoor();
    say(board, '~', 6);
    expect([board.steps[0], board.toolOutput]).toEqual([8000, 1]);
  });

  it('hears only a reset after a limit alarm', () => {
    const board = cutting();
    board.tripLimit();
    expect(say(board, '?$X\n', 1)).toEqual(['ALARM:1', '[MSG:Reset to continue]']);
    expect(board.toolOutput).toBe(0);
    expect(say(board, '\x18').at(-1)).toMatch(/unlock/);
  });

  it('loses its position by a reset in motion, but not by one in a hold', () => {
    const drift = (board) => board.steps[0] - board.motors.counted[0];
    const [moving, held] = [cutting(), cutting()];
    expect(say(moving, '\x18', 1)[0]).toBe('ALARM:3');
    expect(drift(moving)).toBeGreaterThan(0);
    say(held, '!', 0.5);
    expect(say(held, '\x18', 1)).toEqual(["Grbl 1.1h ['$' for help]"]);
    expect(drift(held)).toBe(0);
  });

  it('finishes its buffer behind a cut wire, and leaves the spindle running', () => {
    const wire = new FaultyWire(cutting());
    wire.cut();
    expect(say(wire, '!?', 3)).toEqual([]);
    expect([wire.steps[0], wire.toolOutput]).toEqual([8000, 1]);
  });

  it('has a wire that loses, garbles, adds to and splits replies', () => {
    const wire = new FaultyWire(started().board);
    wire.loseReply();
    wire.garbleReply(0, 0x01);
    wire.addNoise(Buffer.from('\xff\r\n', 'latin1'));
    expect(say(wire, '\n\n\n')).toEqual(['\xff', 'nk', 'ok']);
    wire.splitReplies(() => 1);
    wire.write(Buffer.from('\n'));
    expect([...wire.advance(Infinity)]).toEqual([...Buffer.from('o')]);
  });
});
