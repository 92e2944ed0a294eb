// What a coordinate counts from. The interpreter works this out beside each number, so that nobody has to guess it.

/**
 * Something outside the job that a coordinate can count from: the place where the job was started, machine zero, a work
 * offset (`G54` to `G59.3`), a stored position (`G28`, `G30`), the `G92` and the tool length that the controller had at
 * the start, or how far short of its end a probe stopped.
 */
export type Datum = 'start' | 'machine' | `G${number}` | 'toolLength' | 'probe';

/**
 * A coordinate is a number from the job plus each datum times its factor here. So `G0 X5` has
 * `{ G54: 1, G92: 1 }`, and after `G92 X0` at the start it has `{ start: 1 }`. A factor of NaN means that the coordinate
 * depends on that datum in a way that is not known, as after the job has read it from a parameter.
 */
export type Anchor = Readonly<Partial<Record<Datum, number>>>;

/** One for each axis. */
export type Anchors = readonly Anchor[];

export const datumsOf = (anchor: Anchor): Datum[] => Object.keys(anchor) as Datum[];

/** The anchor of a + factor × b. */
export function addAnchors(a: Anchor, b: Anchor, factor = 1): Anchor {
  const sum: Partial<Record<Datum, number>> = { ...a };
  for (const datum of datumsOf(b)) {
    sum[datum] = (a[datum] ?? 0) + factor * (b[datum] ?? 0);
    if (sum[datum] === 0) delete sum[datum];
  }
  return sum;
}

/** The anchor of a coordinate that is one of two, such as the higher. */
export function eitherAnchor(a: Anchor, b: Anchor): Anchor {
  return a === b ? a : addAnchors(a, addAnchors(a, b, -1), Number.NaN);
}
