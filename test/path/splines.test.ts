import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lengthBoundsOf, phPiecesOf } from '../../src/path/splines.js';
import { offsetOf } from '../../src/ph/offset.js';
import { beziers, check, list, real } from '../ph/curves.js';
import {
  at,
  chained,
  derived,
  expectNear,
  gap,
  grid,
  lengthOf,
  nearnessTo,
  size,
  tracer,
  valueAt,
} from '../ph/oracle.js';

function moveThrough(flat, weights = flat.map(() => 1), knots = [...flat.map(() => 0), ...flat.map(() => 1)]) {
  const points = flat.map(([x, y, z = 0]) => [x, y, z]);
  const degree = knots.length - points.length - 1;
  return {
    kind: 'spline',
    line: 7,
    feed: 10,
    power: 0,
    from: points[0],
    to: points.at(-1),
    degree,
    points,
    weights,
    knots,
  };
}

const pairs = (text) => text.split(' ').map((pair) => pair.split(',').map(Number));
const ARCH = pairs('0,0 0,10 10,10 10,0');

describe('the PH pieces of a move', () => {
  it('run from its start to its end within the tolerance, at an even speed, however awkward it is', () => {
    const weights = fc.option(list(real(0.2, 5), 7), { freq: 2, nil: undefined });
    const curves = fc.oneof(beziers(2), beziers(2), beziers(3));
    check(1000, curves, weights, real(-2, 2.7), real(-3.5, -1.5), real(-1000, 1000), (unit, weights, zoom, fine, x) => {
      const points = unit.map((point) => point.map((value) => x + value * 10 ** zoom));
      const move = moveThrough(points, weights?.slice(0, points.length));
      const pieces = phPiecesOf(move, 10 ** fine);
      if (pieces.length === 0) return move.points.every((point) => gap(point, move.from) <= 10 ** fine);
      expect([move.from, ...pieces.map(({ points }) => points.at(-1))]).toEqual([
        ...pieces.map(({ points }) => points[0]),
        move.to,
      ]);
      for (const { points, speed } of pieces) {
        if (!(Math.max(...speed) <= 8 * Math.min(...speed))) return false;
        expectNear(size(at(derived(points), 0.3)), valueAt(speed, 0.3), 1e-8);
      }
      const [source, path] = [tracer(move), chained(pieces)];
      const [nearSource, nearPath] = [nearnessTo(source, 32), nearnessTo(path, 3 * pieces.length)];
      return grid(23).every((t) => nearSource(path(t), 10 ** fine) && nearPath(source(t), 10 ** fine));
    });
  });

  it('are the move itself where it is PH', () => {
    const [piece, ...others] = phPiecesOf(moveThrough(pairs('0,0 6,8 16,8 22,0')), 0.01);
    expect(others).toEqual([]);
    expectNear(piece.points, pairs('0,0,0 6,8,0 16,8,0 22,0,0'), 0);
    expectNear(piece.speed, [30, 18, 30], 1e-12);
  });

  it('keep to a PH move that must be split, and stop short of zero speed at its cusp', () => {
    // The hodograph is (2t − 1)(1 + it)², times 12.
    const move = moveThrough(pairs('0,0 -3,0 -4,-2 -2,-2 -2,4'));
    const pieces = phPiecesOf(move, 0.001);
    expect(Math.min(...pieces.flatMap(({ speed }) => speed))).toBeGreaterThan(0);
    const isNear = nearnessTo(tracer(move));
    const long = pieces.filter(({ points }) => gap(points[0], points.at(-1)) > 0.001);
    expect(grid(50).every((t) => isNear(chained(long)(t), 1e-10))).toBe(true);
  });

  it('follow an exact offset in its turn, even where that runs backwards', () => {
    check(60, beziers(2), real(-3, 3), (unit, distance) => {
      for (const piece of phPiecesOf(moveThrough(unit.map((point) => point.map((x) => 20 * x))), 0.002)) {
        const offset = offsetOf(piece, distance);
        const path = chained(phPiecesOf(moveThrough(offset.points, offset.weights), 0.002));
        const isNear = nearnessTo(tracer(offset), 32);
        expect(grid(7).every((t) => isNear(path(t), 0.002))).toBe(true);
      }
    });
  });

  it('are none for a move that goes nowhere', () => {
    expect(phPiecesOf(moveThrough(pairs('1,1 1,1 1,1 1,1')), 0.01)).toEqual([]);
  });
});

describe('the length bounds of a move', () => {
  it('hold the length of a cubic, a millionth of its polygon apart', () => {
    const points = pairs('0,0 30,5 -10,20 25,20');
    const [low, high] = lengthBoundsOf(moveThrough(points));
    expect(low).toBeLessThan(lengthOf(points));
    expect(high).toBeGreaterThan(lengthOf(points));
    expect(high - low).toBeLessThan(1.1e-4);
  });

  it('add up over the spans of a B-spline', () => {
    const twice = [...ARCH, ...ARCH.slice(1).map(([x, y]) => [x + 10, -y])];
    expectNear(lengthBoundsOf(moveThrough(twice, undefined, [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2])), [40, 40], 1e-10);
  });

  it('are not given for a rational move', () => {
    expect(lengthBoundsOf(moveThrough(ARCH, [1, 2, 2, 1]))).toBeUndefined();
  });
});
