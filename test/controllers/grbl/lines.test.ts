import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { encodeLines } from '../../../src/controllers/grbl/lines.js';
import { linkTolerance } from '../../../src/machine/tolerance.js';
import { sendPlainly } from '../../../src/simulation/plain-sender.js';
import { say, started } from '../../firmware-sim/talk.js';
import { setpointsOf } from '../../profile/motions.js';
import { mill, reference } from '../../support/machines.js';

/** Goes `length` along `placeAt(distance)` on a trapezoid of speed, and rests. */
function trapezoid(machine, placeAt, length, speed, acceleration = 100) {
  const ramp = speed / acceleration;
  const duration = length / speed + ramp;
  const ramped = (time) => (acceleration * (Math.max(0, time) ** 2 - Math.max(0, time - ramp) ** 2)) / 2;
  const covered = (time) => (time < duration ? ramped(time) - ramped(time - length / speed) : length);
  const { period, tolerance } = machine;
  const setpoints = setpointsOf((time) => placeAt(covered(time)), duration + 3 * period, { period, feed: speed });
  const feed = setpoints.x.map((_, i) => (covered(i * period) - covered((i - 1) * period)) / period);
  return { ...setpoints, feed, tolerance, powerEdges: [] };
}

const alongX = (distance) => [distance];
const around = (radius) => (distance) => [
  radius * Math.sin(distance / radius),
  radius * (1 - Math.cos(distance / radius)),
];
const textsOf = (motions, machine, options) => [...encodeLines(motions, machine, options)].map(({ text }) => text);

/** The values in force after each `G1`. */
function movesOf(texts) {
  const modal = {};
  return texts
    .filter((text) => text.startsWith('G1'))
    .map((text) => {
      for (const [, letter, value] of text.matchAll(/([XYZFS])(-?[\d.]+)/g)) modal[letter] = Number(value);
      return { ...modal };
    });
}

describe('chords', () => {
  it('keep to the link tolerance, the line budget and the feed on the tightest circles', () => {
    const cases = fc.record({
      base: fc.constantFrom(reference, mill),
      period: fc.constantFrom(0.00025, 0.001, 0.002, 0.004),
      linesPerSecond: fc.constantFrom(100, 200),
      speed: fc.integer({ min: 5, max: 40 }),
    });
    const holds = fc.property(cases, ({ base, period, linesPerSecond, speed }) => {
      const machine = { ...base, period, tolerance: 0.05, link: { ...base.link, linesPerSecond } };
      const radius = speed ** 2 / base.axes[1].maxAcceleration;
      const motion = trapezoid(machine, around(radius), 0.8 * speed, speed);
      const moves = movesOf(textsOf([motion], machine));
      const offCircle = moves.slice(1).flatMap((to, i) =>
        [0.5, 1].map((share) => {
          const [x, y] = ['X', 'Y'].map((axis) => moves[i][axis] + share * (to[axis] - moves[i][axis]));
          return Math.abs(Math.hypot(x, y - radius) - radius);
        }),
      );
      const betweenSetpoints = (speed * period) ** 2 / (8 * radius);
      const rounding = 0.1 / base.axes[1].stepsPerMm;
      expect(Math.max(...offCircle)).toBeLessThan(linkTolerance(machine) + betweenSetpoints + rounding);
      expect(moves.length).toBeLessThanOrEqual(linesPerSecond * motion.count * period + 1);
      expect(Math.max(...moves.map(({ F }) => F))).toBe(speed * 60);
    });
    fc.assert(holds, { seed: 2, numRuns: 30 });
  });

  it('are shorter where the job asks for a tighter tolerance', () => {
    const motion = trapezoid(mill, around(2), 30, 15);
    const machine = { ...mill, link: { ...mill.link, linesPerSecond: 100 } };
    const count = (tolerance) => textsOf([{ ...motion, tolerance }], machine).length;
    expect(count(0.001)).toBeGreaterThan(1.5 * count(undefined));
  });

  it('are few on a straight line, and end where it does', () => {
    const texts = textsOf([trapezoid(reference, alongX, 123.457, 60, 500)], reference);
    expect(texts.length).toBeLessThan(50);
    expect(movesOf(texts).at(-1)).toMatchObject({ X: 123.457, Y: 0, Z: 0 });
  });

  it('stay within the travel where a bend touches its end', () => {
    const machine = { ...reference, axes: reference.axes.with(1, { ...reference.axes[1], travel: [0, 2] }) };
    const heights = movesOf(textsOf([trapezoid(machine, around(1), 200, 20)], machine)).map(({ Y }) => Y);
    expect(heights.filter((height) => height < 0 || height > 2)).toEqual([]);
    expect(Math.max(...heights) - Math.min(...heights)).toBeCloseTo(2, 3);
  });
});

describe('on the modelled Grbl', () => {
  it.each([
    ['a ramp at the limit', reference, 100, 500],
    ['a gentle ramp', reference, 60, 80],
    ['a slow feed', reference, 1, 100],
    ['fine steps', mill, 20, 200],
  ])('%s takes the planned time', (_, machine, speed, acceleration) => {
    const { board, pulses } = started({}, machine);
    const texts = textsOf([trapezoid(machine, (s) => [0.8 * s, 0.6 * s], speed, speed, acceleration)], machine);
    Array.from(sendPlainly(board, texts));
    // Grbl sets off as soon as it has one line, and so hesitates at first.
    const edge = 0.25;
    const edgeTime =
      Math.min(Math.sqrt((2 * edge) / acceleration), speed / acceleration) +
      Math.max(0, edge / speed - speed / acceleration / 2);
    const timeAt = (s) =>
      pulses.find(({ position }) => position === Math.round(0.8 * s * machine.axes[0].stepsPerMm)).time;
    const planned = 1 + speed / acceleration - 2 * edgeTime;
    expect((timeAt(speed - edge) - timeAt(edge)) / planned).toBeCloseTo(1, 2);
    expect(board.steps).toEqual([0.8, 0.6, 0].map((share, axis) => share * speed * machine.axes[axis].stepsPerMm));
  });

  it("the first ramp is one line where it is Grbl's own, which saves the stutter", () => {
    const axes = reference.axes.map((axis) => ({ ...axis, maxVelocity: 300, maxAcceleration: 2500 }));
    const machine = { ...reference, controller: 'fluidnc', axes };
    const textsWith = (accelerations) =>
      textsOf([trapezoid(machine, alongX, 100, 250, 2500)], machine, { accelerations });
    const timeOf = (texts) => {
      const { board, pulses } = started({}, machine);
      Array.from(sendPlainly(board, texts));
      return pulses.at(-1).time - pulses[0].time;
    };
    // The first and the last pulse come half a step from the ends.
    const planned = 100 / 250 + 250 / 2500 - 2 * Math.sqrt(1 / 80 / 2500);
    expect(timeOf(textsWith([2500, 2500, 2500])) - planned).toBeLessThan(0.005);
    expect(timeOf(textsWith(undefined)) - planned).toBeGreaterThan(0.02);
    expect(textsWith([5000, 5000, 5000])).toEqual(textsWith(undefined));
  });

  it('no line is too short for a step', () => {
    const moves = movesOf(textsOf([trapezoid(reference, alongX, 0.1, 0.05)], reference));
    expect(moves.map(({ X }) => Math.round(X * 80))).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
  });

  it('a work offset leaves the steps alone', () => {
    const { board } = started();
    const texts = textsOf([trapezoid(reference, alongX, 10.00625, 20)], reference, { workOffset: [-312.345, 7, 1] });
    Array.from(sendPlainly(board, ['G92X312.345Y-7Z-1', ...texts]));
    expect(board.steps).toEqual([801, 0, 0]);
  });

  it("a laser's power follows the speed, and is off from the first period of a rapid", () => {
    const motion = trapezoid(reference, alongX, 40, 50);
    motion.powerEdges = [
      { tick: 0, power: 800, programmedFeed: 50 },
      { tick: motion.x.findLastIndex((x) => x <= 20), power: 800, programmedFeed: Infinity },
    ];
    motion.programmedFeed = motion.x.map((x) => (x > 20 ? Infinity : 50));
    const { board } = started();
    const burns = [];
    board.onStep = (_, __, step) => burns.push({ x: step / 80, output: board.toolOutput });
    Array.from(
      sendPlainly(board, textsOf([{ kind: 'tool', state: 'forward', power: 800, line: 1 }, motion], reference)),
    );
    for (const { x, output } of burns) {
      const wanted = x > 20 ? 0 : (0.8 * Math.min(50, Math.sqrt(2 * 100 * x))) / 50;
      if (x > 0.25 && Math.abs(x - 20) > 0.05) expect(Math.abs(output - wanted)).toBeLessThan(x > 20 ? 1e-9 : 0.03);
    }
    expect(say(board, '$G\n')[0]).toContain('M5');
  });
});

it('keeps events in order with motion, and turns off what the job leaves on', () => {
  const motions = [
    { kind: 'tool', state: 'forward', power: 900, line: 1 },
    { kind: 'coolant', mist: false, flood: true, line: 2 },
    trapezoid(mill, alongX, 1, 5),
    { kind: 'dwell', seconds: 1.5, line: 4 },
    { kind: 'coolant', mist: true, flood: false, line: 5 },
    { kind: 'pause', reason: 'tool-change', line: 6 },
  ];
  const text = textsOf(motions, mill)
    .join(' ')
    .replace(/(G1\S+ )+/, '… ');
  expect(text).toBe('G21G90G94 M3S900 M8 … G4P1.5 M9 M7 M0 M5 M9');
});
