import { describe, expect, it } from 'vitest';
import { bezierSegment } from '../../src/geometry/segment.js';
import type { ArcMove, SplineMove } from '../../src/job/job.js';
import { between } from '../../src/math/vector.js';
import { chordsOf } from '../../src/path/chords-of.js';

describe('chordsOf', () => {
  it('follows a helix with few chords, and shares its turn out evenly', () => {
    const arc: ArcMove = {
      ...{ kind: 'arc', line: 3, feed: 5, power: 7, normal: 2, sweep: Math.PI },
      ...{ from: [10, 0, 0], to: [-10, 0, 4], centre: [0, 0, 0], turn: { from: 10, to: 50 } },
    } as ArcMove;
    const chords = chordsOf(arc, 0.01);
    // The sagitta of a chord over the angle a is r(1 - cos(a/2)).
    expect(chords).toHaveLength(Math.ceil(Math.PI / (2 * Math.acos(1 - 0.01 / 10))));
    for (const { from, to, turn } of chords) {
      expect(10 - Math.hypot(...between(from, to, 0.5).slice(0, 2))).toBeLessThanOrEqual(0.01);
      expect(turn?.to).toBeCloseTo(10 + 10 * to[2], 9);
    }
    expect(chords.at(-1)).toMatchObject({ to: arc.to, line: 3, feed: 5, power: 7, chordError: 0.01 });
  });

  it('follows a curve that bends only in Z', () => {
    // The parabola z = x²/10.
    const segment = bezierSegment(
      [
        [0, 0, 0],
        [5, 0, 0],
        [10, 0, 10],
      ],
      1,
    );
    const chords = chordsOf({ ...segment, feed: 5, power: 0 } satisfies SplineMove, 0.01);
    for (const { from, to } of chords) {
      const [x, , z] = between(from, to, 0.5);
      expect(Math.abs(z - x ** 2 / 10) / Math.hypot(1, x / 5)).toBeLessThanOrEqual(0.01);
    }
    expect(chords.at(-1)?.to).toEqual([10, 0, 10]);
  });
});
