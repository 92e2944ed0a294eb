import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { energyOf } from '../../src/ph/energy.js';
import * as ph from '../../src/ph/index.js';
import { beziers, check, list, placement, preimages, real, vector, whole } from './curves.js';
import {
  at,
  bendAt,
  besideAt,
  derived,
  endsOf,
  expectNear,
  flat,
  gap,
  grid,
  inner,
  lengthOf,
  mix,
  polygonOf,
  polygonSize,
  range,
  simpson,
  size,
  tracer,
  valueAt,
} from './oracle.js';

const pointsOf = (preimage) => {
  const { points } = ph.fromPreimage(preimage);
  return preimage.kind === 'complex' ? flat(points) : points;
};
const elevated = (points) =>
  [...points, points.at(-1)].map((point, k) =>
    mix([1 - k / points.length, point], [k / points.length, points[k - 1] ?? point]),
  );
const anyPreimage = fc.oneof(preimages('complex'), preimages('quaternion'));
const plainPreimage = (degrees) =>
  degrees.chain((m) => list(vector(2), m + 1)).map((coefficients) => ({ kind: 'complex', coefficients, w: [1] }));
const slowestOf = (points) => Math.min(...grid(100).map((t) => size(at(derived(points), t)))) / polygonSize(points);

describe('identification', () => {
  it('finds a preimage that gives the points back, wherever the curve is put', () => {
    check(2000, anyPreimage, placement, whole(0, 3), (preimage, { place, scale, reach }, lift) => {
      const own = pointsOf(preimage);
      const points = (lift === 0 ? elevated(own) : own).map(place);
      const found = ph.identify(points);
      const back = ph.fromPreimage(found.preimage, points[0]).points;
      // Rounding far from the origin can drown the whole bend of a nearly straight curve.
      const bend = Math.max(
        ...own.map((point) => Math.abs(size(point) ** 2 - inner(point, own[1]) ** 2 / inner(own[1], own[1]))),
      );
      const isDrowned = reach > 1 && bend < 1e-12;
      const tolerance = scale * (1e-11 * polygonSize(own) + 1e-13 * reach) * (isDrowned ? 1000 : 1);
      expect(found.degree).toBeLessThan((isDrowned ? points : own).length);
      return grid(4).every((t) => gap(at(back, t), at(points, t)) <= tolerance);
    });
  });

  it('gives back the very preimage of a plain curve, at any degree', () => {
    check(40, plainPreimage(whole(1, 10)), (preimage) => {
      const { coefficients } = preimage;
      const wanted = coefficients.map((z) => mix([Math.sign(coefficients[0][0]), z]));
      expectNear(ph.identify(pointsOf(preimage)).preimage.coefficients, wanted, 1e-7);
      return ph.isPhByPolygon(pointsOf(preimage));
    });
  });

  it('passes a PH curve by its polygon and by both quadratures', () => {
    check(1000, anyPreimage, placement, (preimage, { place }) => {
      const points = pointsOf(preimage).map(place);
      const rules = ['gauss-legendre', 'newton-cotes'];
      return ph.isPhByPolygon(points) && rules.every((rule) => ph.saturationOf(points, rule) !== undefined);
    });
  });

  it('rejects a PH curve with one point moved, by every test and wherever it is put', () => {
    const plain = fc.constantFrom(2, 4).chain((parts) => list(vector(parts), 3));
    check(1000, plain, whole(0, 5), placement, (coefficients, k, { place }) => {
      const own = pointsOf({ kind: coefficients[0].length === 2 ? 'complex' : 'quaternion', coefficients, w: [1] });
      const points = own
        .with(
          k,
          own[k].map((x) => x + 1e-4 * polygonSize(own)),
        )
        .map(place);
      return !ph.identify(points) && !ph.isPhByPolygon(points);
    });
  });

  it.each([
    [
      'that starts along −i',
      [
        [0, 0, 1, 0],
        [1, 2, 0, 1],
        [1, 0, 2, 0],
      ],
    ],
    [
      'that starts and ends along −i',
      [
        [0, 0, 1, 0],
        [1, 2, 0, 1],
        [0, 0, 0, 2],
      ],
    ],
    [
      'whose end tangents lie in a plane with i',
      [
        [1, 0, 0, 1],
        [1, 2, 3, 1],
        [2, 0, 0, -1],
      ],
    ],
    [
      'that starts at rest',
      [
        [0, 0, 0, 0],
        [1, 2, 0, 1],
        [1, 0, 2, 0],
      ],
    ],
    [
      'in a tilted plane',
      [
        [1, 0, 1, 1],
        [2, 0, -1, -1],
        [1, 0, 3, 3],
      ],
    ],
    [
      'that is straight',
      [
        [1, 1, 0, 1],
        [2, 2, 0, 2],
        [1, 1, 0, 1],
      ],
    ],
  ])('recovers a space curve %s, which the paper leaves out', (_, coefficients) => {
    const { points } = ph.fromPreimage({ kind: 'quaternion', coefficients, w: [1] });
    expectNear(ph.fromPreimage(ph.identify(points).preimage).points, points, 1e-13);
  });

  it('is not deceived by a symmetric cusp, over which every rule sums the speed to zero', () => {
    const points = [
      [0, 0],
      [2, 2],
      [0, 2],
      [2, 0],
    ];
    expect([ph.identify(points), ph.isPhByPolygon(points), ph.saturationOf(points, 'gauss-legendre')]).toEqual([
      undefined,
      false,
      undefined,
    ]);
  });
});

describe('the closed forms', () => {
  it('give the arc length and the equal steps that quadrature gives', () => {
    check(500, anyPreimage, whole(1, 9), real(-9, 9), (preimage, count, zoom) => {
      const curve = ph.fromPreimage({ ...preimage, w: preimage.w.map((value) => value * 10 ** zoom) });
      const steps = ph.equalSteps(curve, count);
      const length = ph.arcLength(curve);
      const parts = range(count).map((k) => lengthOf(curve.points, steps[k].t, steps[k + 1].t));
      expectNear(
        parts,
        parts.map(() => length / count),
        1e-10 * length,
      );
    });
  });

  it('give the tangent, the normal and the curvature of the control points', () => {
    check(1000, preimages('complex'), real(0, 1), (preimage, t) => {
      const points = pointsOf(preimage);
      const velocity = at(derived(points), t);
      if (size(velocity) < 0.01 * polygonSize(points)) return;
      const [tx, ty] = mix([1 / size(velocity), velocity]);
      const kappa = bendAt(points, t)[2];
      const frame = ph.frameAt(points, t);
      const { tangent, normal, denominator, curvature } = ph.rationalFrameOf(preimage);
      const sign = Math.sign(valueAt(preimage.w, t));
      const rational = [...tangent, ...normal].map((p) => (sign * valueAt(p, t)) / valueAt(denominator, t));
      expectNear([flat([frame.tangent, frame.normal]).flat(), rational], [tx, ty, ty, -tx, tx, ty, ty, -tx], 1e-11);
      const quotient = (sign * valueAt(curvature.numerator, t)) / valueAt(curvature.denominator, t);
      expectNear([frame.curvature, quotient], [kappa, kappa], 1e-8 / polygonSize(points));
    });
  });

  it('give the rotation index and the bending energy that quadrature gives', () => {
    let [all, closed] = [0, 0];
    check(400, preimages('complex'), (preimage) => {
      const points = pointsOf(preimage);
      if (slowestOf(points) < 0.03) return;
      const [first, second] = [derived(points), derived(derived(points))];
      const over = (f, tolerance) =>
        simpson((t) => {
          const [[dx, dy], [ddx, ddy]] = [at(first, t), at(second, t)];
          return f((dx * ddy - dy * ddx) / (dx * dx + dy * dy), Math.hypot(dx, dy));
        }, tolerance);
      const { net, absolute } = ph.rotationIndexOf(preimage);
      const turns = [(rate) => rate, Math.abs].map((f) => over(f, 1e-11) / (2 * Math.PI));
      expectNear([net, absolute], turns, 1e-8);
      const { energy, isClosedForm } = energyOf(preimage);
      const noise = 1e-9 * energy + 1e-16 / polygonSize(points);
      expectNear(
        energy,
        over((rate, speed) => rate ** 2 / speed, noise / 100),
        noise,
      );
      all++;
      if (isClosedForm && energy > 0) closed++;
    });
    expect(closed).toBeGreaterThan(all / 3);
  });

  it('hold up beside a cusp: the loop of (t − ½ + iε)² has the energy 3π / 2ε³, and one turn', () => {
    for (const epsilon of [1e-3, 1e-5]) {
      const preimage = {
        kind: 'complex',
        coefficients: [
          [-0.5, epsilon],
          [0.5, epsilon],
        ],
        w: [1],
      };
      expectNear(ph.bendingEnergyOf(preimage) * epsilon ** 3, 1.5 * Math.PI, 1e-9);
      expectNear(ph.rotationIndexOf(preimage).net, (-2 * Math.atan(0.5 / epsilon)) / Math.PI, 1e-13);
    }
    const cuspidal = {
      kind: 'complex',
      coefficients: [
        [1, 0],
        [1, 1],
      ],
      w: ph.cuspFactor([0.5]),
    };
    expect(ph.bendingEnergyOf(cuspidal)).toBe(Infinity);
  });

  it('are never NaN', () => {
    check(1000, preimages('complex'), (preimage) => {
      const { net, absolute } = ph.rotationIndexOf(preimage);
      return ph.bendingEnergyOf(preimage) >= 0 && absolute >= Math.abs(net) - 1e-12;
    });
  });
});

it('an offset lies at its distance, to the right, on each piece between cusps', () => {
  let refused = 0;
  check(1500, preimages('complex'), placement, real(-2, 2), (preimage, { place, scale, reach }, distance) => {
    const own = pointsOf(preimage);
    const { points, speed } = ph.fromPreimage(preimage);
    for (const piece of ph.splitAtCusps({ points: own.map(place), speed: mix([scale, speed]) })) {
      // A cusp's place is uncertain, and dividing it out passes that on to the normal.
      const doubt = Math.min(piece.speed[0], piece.speed.at(-1)) < 1e-9 * scale ? 1e-3 : 0;
      let offset: (t: number) => number[];
      try {
        offset = tracer(ph.offsetOf(piece, distance * scale));
      } catch (error) {
        expect(error.message).toMatch(/cusp/);
        refused++;
        continue;
      }
      for (const t of grid(5)) {
        // The slower the curve is, the more rounding turns its normal.
        const slowness = 1 + scale / size(at(derived(piece.points), t));
        const slack = (1e-10 * polygonSize(points) + 1e-12 * reach) * slowness;
        const exact = besideAt(piece.points, t, distance * scale);
        if (slack < 0.001) expectNear(flat([offset(t)]), exact, (slack + doubt) * scale);
      }
    }
  });
  expect(refused).toBeLessThan(10);
});

describe('Hermite interpolation', () => {
  const valuesOf = (points) => endsOf(points).map(({ point, velocity }) => [point, velocity]);

  it('finds every PH quintic again from its ends', () => {
    check(500, plainPreimage(whole(2, 2)), (preimage) => {
      const { points } = ph.fromPreimage(preimage);
      const solutions = ph.hermiteQuintics(...endsOf(points));
      for (const solution of solutions) expectNear(valuesOf(solution.points), valuesOf(points), 1e-12);
      const rotations = solutions.map((solution) => ph.rotationIndexOf(solution.preimage).absolute);
      expectNear(rotations[0], Math.min(...rotations), 1e-7);
      return solutions.some((solution) => solution.points.every((point, k) => gap(point, points[k]) < 1e-9));
    });
  });

  it('finds every PH curve of degree 7 again from its ends', () => {
    check(500, plainPreimage(whole(3, 3)), (preimage) => {
      const { points } = ph.fromPreimage(preimage);
      const solutions = ph.hermiteSeptics(...endsOf(points));
      return solutions.some((solution) => solution.points.every((point, k) => gap(point, points[k]) < 1e-7));
    });
  });

  it('gives a PH quintic in space that turns with its data', () => {
    check(300, list(vector(3), 4), placement, (cubic, { place, scale }) => {
      const { points, speed } = ph.hermiteQuintic(...endsOf(cubic));
      expectNear(valuesOf(points), valuesOf(cubic), 1e-12);
      expectNear(size(at(derived(points), 0.4)), valueAt(speed, 0.4), 1e-12);
      expectNear(ph.hermiteQuintic(...endsOf(cubic.map(place))).points, points.map(place), scale * 1e-6);
    });
  });

  it('gives a PH cubic in space back from its ends, and keeps planar data in their plane', () => {
    check(100, list(vector(4), 2), list(vector(2), 4), (coefficients, planar) => {
      const { points } = ph.fromPreimage({ kind: 'quaternion', coefficients, w: [1] });
      expectNear(ph.hermiteQuintic(...endsOf(points)).points, elevated(elevated(points)), 1e-6);
      const tilted = ph.hermiteQuintic(...endsOf(planar.map(([x, y]) => [x, y, x + y])));
      return tilted.points.every(([x, y, z]) => Math.abs(x + y - z) < 1e-12);
    });
  });

  it('runs straight along straight data', () => {
    const ends = endsOf([
      [0, 0],
      [3, 4],
    ]);
    for (const [{ speed }] of [ph.hermiteQuintics(...ends), ph.hermiteSeptics(...ends)]) {
      expectNear(
        speed,
        speed.map(() => 5),
        1e-12,
      );
    }
  });
});

it('a conversion joins its pieces with equal tangents and curvatures, in the plane and in space', () => {
  check(300, fc.oneof(beziers(2), beziers(3)), (points) => {
    if (slowestOf(points) < 0.1) return;
    const pieces = ph.toPhSpline({ points }, 1e-5).map((piece) => piece.points);
    const headingAt = (curve, t) => mix([1 / size(at(derived(curve), t)), at(derived(curve), t)]);
    for (const [k, piece] of pieces.slice(1).entries()) {
      expectNear(headingAt(piece, 0), headingAt(pieces[k], 1), 1e-9);
      expectNear(bendAt(piece, 0), bendAt(pieces[k], 1), 1e-6);
    }
  });
});

describe('the bounds', () => {
  const cubics = beziers(2, whole(3, 3)).filter((points) => points.length === 4);

  it('always hold the length, and are as close as was asked', () => {
    check(1500, fc.oneof(cubics, cubics, beziers(2), beziers(3)), placement, real(-7, -1), (unit, { place }, fine) => {
      const points = unit.map(place);
      const tolerance = 10 ** fine * polygonSize(points);
      const [low, high] = ph.lengthBounds(points, tolerance);
      // The quadrature is itself no better than this.
      const [length, doubt] = [lengthOf(points), 2e-11 * polygonSize(points)];
      return low <= length + doubt && length - doubt <= high && high - low <= tolerance;
    });
  });

  it('hold a length that is known exactly, with no allowance for rounding', () => {
    check(1000, list(list(whole(-99, 99), 2), 2), ([[u0, v0], [u1, v1]]) => {
      const legs = [
        [u0 * u0 - v0 * v0, 2 * u0 * v0],
        [u0 * u1 - v0 * v1, u0 * v1 + u1 * v0],
        [u1 * u1 - v1 * v1, 2 * u1 * v1],
      ];
      const cubic = polygonOf(legs);
      const length = u0 * u0 + v0 * v0 + u0 * u1 + v0 * v1 + u1 * u1 + v1 * v1;
      const upright = cubic.map(([x, y]) => [x, 0, y]);
      return [cubic, upright]
        .map((points) => ph.lengthBounds(points, 1e-6))
        .every(([low, high]) => low <= length && length <= high);
    });
  });

  it("hold the closed form of a parabola's length", () => {
    check(300, real(-3, 2), (exponent) => {
      const a = 10 ** exponent;
      const parabola = [
        [0, 0],
        [0.5, 0],
        [1, a],
      ];
      const length = Math.hypot(1, 2 * a) / 2 + Math.asinh(2 * a) / (4 * a);
      const [low, high] = ph.lengthBounds(parabola, 1e-7 * length);
      return low <= length && length <= high && high - low <= 1e-7 * length;
    });
  });

  it("always hold a cubic's speed", () => {
    check(1000, cubics, placement, whole(1, 6), (unit, { place }, count) => {
      const points = unit.map(place);
      return ph.encloseArc(points, count).every(({ from, to, speed: { lower, upper } }) =>
        grid(4).every((t) => {
          const speed = size(at(derived(points), from + t * (to - from)));
          return valueAt(lower, t) <= speed && speed <= valueAt(upper, t);
        }),
      );
    });
  });

  it("hold a cubic's offset between two curves", () => {
    check(150, cubics, real(-1, 1), (points, distance) => {
      if (slowestOf(points) < 0.05) return;
      for (const { from, to, near, far } of ph.encloseOffset(points, distance, 0.01)) {
        for (const t of [0, 0.3, 1]) {
          const [a, b] = [near, far].map((curve) => tracer(curve)(t));
          const exact = besideAt(points, from + t * (to - from), distance);
          expectNear(gap(a, exact) + gap(exact, b), gap(a, b), 1e-12);
          expect(gap(a, b)).toBeLessThanOrEqual(0.01);
        }
      }
    });
  });
});
