/** What a drawing may hold. Each limit lies far above real files, and keeps a faulty one from filling the memory. */
export const DRAWING_LIMITS = {
  bytes: 32 * 2 ** 20,
  /** SVG elements or DXF entities, with every `use` and block insert expanded. */
  elements: 300_000,
  /** Vertices and control points, counted likewise. */
  points: 2_000_000,
  /** Groups, `use` references and blocks inside one another. */
  nesting: 200,
  /** The degree of a Bézier curve or a spline. */
  degree: 31,
  passes: 1000,
} as const;
