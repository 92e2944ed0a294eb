// Identification by arc length: a quadrature rule with enough nodes is exact for a polynomial speed, so that more
// nodes change nothing (Farouki, Giannelli and Sestini 2015, §3.2).
import { applyRule, gaussLegendre, newtonCotes, type QuadratureRule } from '../math/quadrature.js';
import { CurveError, checkedBezier, type Point, speedSlackOf } from './checks.js';
import { signedSpeedOf } from './speed.js';

export type RuleName = 'gauss-legendre' | 'newton-cotes';

interface RuleFamily {
  ruleWith(nodes: number): QuadratureRule;
  readonly fewest: number;
  readonly most: number;
  /** The nodes that make it exact for the speed of a PH curve of degree `n`. */
  needed(n: number): number;
}

const FAMILIES: Readonly<Record<RuleName, RuleFamily>> = {
  'gauss-legendre': { ruleWith: gaussLegendre, fewest: 1, most: 100, needed: (n) => Math.ceil(n / 2) },
  // From nine nodes on some weights are negative, and beyond thirteen they magnify rounding too much.
  'newton-cotes': { ruleWith: newtonCotes, fewest: 2, most: 13, needed: (n) => Math.max(2, n - 1 + (n % 2)) },
};

/** The share of the polygon's length within which two estimates agree. */
const AGREEMENT = 1e-13;

/** A speed that is odd about t = ½ sums to zero by every rule, so the rules must agree on this lopsided part too. */
const PART = 0.7;

function familyOf(name: RuleName): RuleFamily {
  if (!Object.hasOwn(FAMILIES, name)) throw new CurveError(`the rule must be ${Object.keys(FAMILIES).join(' or ')}`);
  return FAMILIES[name];
}

/** A rule's estimate of ∫ σ dt, which is the arc length unless the curve turns back at a cusp. */
export function quadratureLength(points: readonly Point[], rule: RuleName, nodes: number): number {
  const curve = checkedBezier(points);
  const { ruleWith, fewest, most } = familyOf(rule);
  if (!Number.isInteger(nodes) || nodes < fewest || nodes > most) {
    throw new CurveError(`${rule} takes ${fewest} to ${most} nodes: got ${nodes}`);
  }
  return applyRule(ruleWith(nodes), signedSpeedOf(curve, speedSlackOf(curve)));
}

/** Whether a rule can judge a curve of this degree: Newton–Cotes can up to 11. */
export const canJudge = (rule: RuleName, degree: number): boolean =>
  familyOf(rule).needed(degree) + 2 <= familyOf(rule).most;

/**
 * The number of nodes from which a rule's estimates stay the same, if that is no more than a PH curve needs. It is
 * fewer for a degree-elevated curve. The verdict is tentative: a very gentle curve can pass without being PH.
 */
export function saturationOf(points: readonly Point[], rule: RuleName): number | undefined {
  const curve = checkedBezier(points);
  const { ruleWith, fewest, needed } = familyOf(rule);
  const degree = curve.length - 1;
  if (!canJudge(rule, degree)) throw new CurveError(`${rule} is unstable for a curve of degree ${degree}`);
  const speedAt = signedSpeedOf(curve, speedSlackOf(curve));
  const rules = Array.from({ length: needed(degree) + 3 - fewest }, (_, k) => ruleWith(fewest + k));
  const estimates = rules.map((each) => [applyRule(each, speedAt), applyRule(each, speedAt, 0, PART)]);
  const gain = rules[rules.length - 1].weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const slack = gain * speedSlackOf(curve, AGREEMENT);
  const final = estimates[estimates.length - 1];
  const nodes = fewest + 1 + estimates.findLastIndex((pair) => pair.some((sum, k) => Math.abs(sum - final[k]) > slack));
  return nodes <= needed(degree) ? nodes : undefined;
}
