import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { complianceOf, designShaper } from '../../src/shaping/design.js';
import { FlexibleAxis } from '../../src/shaping/frame.js';
import { impulsesOf } from '../../src/shaping/impulses.js';
import { accelerationsWithin, shapingOf } from '../../src/shaping/shaping.js';
import { carried, gantry, mode } from './frames.js';

const modes = fc.record({
  frequency: fc.double({ min: 15, max: 120, noNaN: true }),
  damping: fc.double({ min: 0.02, max: 0.3, noNaN: true }),
});
const check = (...args) => fc.assert(fc.property(...args), { seed: 15, numRuns: 25 });

/** Singer and Seering's residual vibration, as a share of that of one impulse. */
function residual(impulses, { frequency, damping }) {
  const w = 2 * Math.PI * frequency;
  const end = impulses.at(-1).time;
  const sum = (wave) =>
    impulses.reduce(
      (total, { time, weight }) =>
        total + weight * Math.exp(damping * w * (time - end)) * wave(w * Math.sqrt(1 - damping ** 2) * time),
      0,
    );
  return Math.hypot(sum(Math.cos), sum(Math.sin));
}

describe('the frame', () => {
  it('matches the closed form of a step response', () =>
    check(modes, ({ frequency, damping }) => {
      const period = 1e-5;
      const axis = new FlexibleAxis([{ frequency, damping }], period);
      const [w, root] = [2 * Math.PI * frequency, Math.sqrt(1 - damping ** 2)];
      let worst = 0;
      for (let tick = 1; tick < 20_000; tick++) {
        // The motor steps during the first period, so on average half way through it.
        const t = (tick - 0.5) * period;
        const exact =
          1 - Math.exp(-damping * w * t) * (Math.cos(w * root * t) - (damping / root) * Math.sin(w * root * t));
        worst = Math.max(worst, Math.abs(axis.follow(1) - exact));
      }
      expect(worst).toBeLessThan(1e-5);
    }));
});

describe('shapers', () => {
  it('cancel their mode, but for the 5% that EI allows', () =>
    check(modes, (frame) => {
      expect(residual(impulsesOf('zv', frame), frame)).toBeLessThan(1e-12);
      expect(residual(impulsesOf('mzv', frame), frame)).toBeLessThan(1e-12);
      expect(residual(impulsesOf('ei', frame), frame)).toBeLessThanOrEqual(0.05);
    }));

  it('leave (π²/8 − 1)/ω² with ZV, and 2/(πζω²) with none, on a lightly damped frame', () => {
    const frame = { frequency: 25, damping: 0.005 };
    const scaled = (shaper) =>
      designShaper({ modes: [frame], uncertainty: 0, shaper }, 1e-4).compliance * (50 * Math.PI) ** 2;
    expect(scaled('zv')).toBeCloseTo(Math.PI ** 2 / 8 - 1, 2);
    expect(scaled('none') / (2 / Math.PI / frame.damping)).toBeCloseTo(1, 2);
  });

  it('bound the error of any motion, on a frame that is out of tune too', () =>
    check(modes, fc.array(fc.tuple(fc.boolean(), fc.nat(40)), { minLength: 8 }), (frame, pushes) => {
      const { taps } = designShaper({ modes: [frame], uncertainty: 0 }, 0.001);
      const real = { ...frame, frequency: 0.9 * frame.frequency };
      let [place, speed] = [0, 0];
      const accelerations = pushes.flatMap(([forward, ticks]) => Array(ticks).fill(forward ? 1 : -1));
      const plan = [...Array(50).fill(0), ...accelerations, ...Array(100).fill(0)].map((acceleration) => {
        speed += acceleration * 0.001;
        place += speed * 0.001;
        return place;
      });
      const motor = plan
        .slice(0, -50)
        .map((_, i) => taps.reduce((sum, { time, weight }) => sum + weight * (plan[i - time] ?? 0), 0));
      const errors = carried(motor, real, 0.001).map((tool, i) => Math.abs(tool - plan[i]));
      expect(Math.max(...errors)).toBeLessThanOrEqual(1.005 * complianceOf(taps, [real], 0.001));
    }));

  it('are chosen broader as the frequency grows less certain, unless the profile names one', () => {
    const namesOf = (lines) => shapingOf(gantry(`${mode(30)}\n${lines}`)).shapers[0].names;
    expect([0, 0.1, 0.2].flatMap((share) => namesOf(`uncertainty = ${share}`))).toEqual(['zv', 'mzv', 'ei']);
    expect(namesOf('shaper = "EI"\nsecond_resonance = 70')).toEqual(['ei', 'ei']);
  });

  it('take acceleration only from the axis that needs too much of the tolerance', () => {
    const [x, y, z] = accelerationsWithin(gantry(mode(80), mode(20)), 0.02);
    expect([x, z]).toEqual([3000, 3000]);
    expect(y / (0.02 / (0.234 / (40 * Math.PI) ** 2))).toBeCloseTo(1, 1);
  });
});

describe('the profile', () => {
  it('takes a damping of 0.1 where none is given', () => {
    expect(gantry('resonance = 40').axes[0].resonance).toEqual({
      modes: [{ frequency: 40, damping: 0.1 }],
      uncertainty: 0,
    });
  });

  it.each([
    ['damping = 0.1', 'profile:10: axes.x.damping has no effect without resonance'],
    ['resonance = 40\nsecond_damping = 0.1', 'profile:11: axes.x.second_damping has no effect without second_res'],
    ['resonance = 40\ndamping = 8', 'profile:11: axes.x.damping must be a number from 0.005 to 0.7'],
    ['resonance = 40\nshaper = "zvd"', 'profile:11: axes.x.shaper must be one of "none", "zv", "mzv", "ei"'],
  ])('refuses %j', (lines, message) => expect(() => gantry(lines)).toThrow(message));
});
