import type { Findings } from './findings.js';
import { checkLimit } from './limits.js';

/** What one element or entity holds. */
export interface Contents<Node> {
  readonly points: number;
  readonly children: readonly Node[];
  /** How many times the children are drawn. */
  readonly copies: number;
}

interface Size {
  readonly elements: number;
  readonly points: number;
  readonly nesting: number;
}

/**
 * Refuses a drawing that contains itself, or that its references would blow up past the limits. It visits each node
 * once, so the refusal comes before any copy is made.
 */
export function checkExpansion<Node extends { readonly line: number }>(
  root: Node,
  contentsOf: (node: Node) => Contents<Node>,
  findings: Findings,
): void {
  const sizes = new Map<Node, Size | 'open'>();
  const sizeOf = (node: Node, level: number): Size => {
    checkLimit('nesting', level, node.line, findings);
    const { children, copies, ...own } = contentsOf(node);
    const size = { elements: 1, points: own.points, nesting: 1 };
    checkLimit('points', size.points, node.line, findings);
    sizes.set(node, 'open');
    for (const child of children) {
      const inner = sizes.get(child) ?? sizeOf(child, level + 1);
      if (inner === 'open') throw findings.refusal(node.line, 'this refers to itself, without end. Remove the loop.');
      size.elements += copies * inner.elements;
      size.points += copies * inner.points;
      size.nesting = Math.max(size.nesting, inner.nesting + 1);
      for (const limit of ['elements', 'points', 'nesting'] as const)
        checkLimit(limit, size[limit], node.line, findings);
    }
    sizes.set(node, size);
    return size;
  };
  sizeOf(root, 1);
}
