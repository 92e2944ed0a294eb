import { expect, test } from 'vitest';
import { MethodComparison } from '../../src/profile/methods.js';
import { reference } from '../support/machines.js';

/** Steps of `ds` along the line x = t + t², on which σ = 1 + 2t. */
function errorsAt(ds) {
  const curve = { position: [0, 0, 0, 1, 0, 0, 1, 0, 0], arc: [0, 1, 1], length: 2, extraAxes: [] };
  const pieces = [{ ...curve, spans: [2, 1, 0, ds / reference.period] }];
  const law = Float64Array.of(0, 0, ds, 0, 0, 0);
  const comparison = new MethodComparison();
  comparison.add({ pieces, starts: [0], law, ticks: Math.round(1.5 / ds), machine: reference });
  return Object.fromEntries(comparison.finish(1).map(({ method, worst }) => [method, worst]));
}

test('each method misses by the leading term of its series, which is largest at t = 0', () => {
  const ds = 0.01;
  const wanted = { uniform: 0.5, taylor1: ds, taylor2: 2 * ds ** 2, newton1: ds ** 3 };
  const errors = errorsAt(ds);
  for (const [method, error] of Object.entries(wanted)) expect(errors[method] / error, method).toBeCloseTo(1, 1);
  expect(errors.newton2).toBeLessThan(1e-12);
});
