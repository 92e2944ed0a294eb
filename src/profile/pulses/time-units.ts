/** How many of each unit of time make a second, from the largest unit down. */
export const PER_SECOND: Readonly<Record<string, number>> = {
  s: 1,
  ms: 1e3,
  us: 1e6,
  µs: 1e6,
  ns: 1e9,
  ps: 1e12,
  fs: 1e15,
};
