// The curves of the papers' worked examples.

/** Points from text such as `0,0 3/5,4/5`. */
export const pointsOf = (text) =>
  text.split(' ').map((point) =>
    point.split(',').map((value) =>
      value
        .split('/')
        .map(Number)
        .reduce((a, b) => a / b),
    ),
  );

/** Farouki and Sakkalis, §4. */
export const CUBICS = {
  a: pointsOf('0,0 3/5,4/5 8/5,4/5 11/5,0'),
  b: pointsOf('0,0 0,1 1,1 1,0'),
  c: pointsOf('5/13,0 0,12/13 1,12/13 8/13,0'),
  d: pointsOf('0,0 2,0 2,1 3/2,1'),
  e: pointsOf('0,0 9/10,6/5 19/10,6/5 23/10,2/3'),
};

/** The paper on identification, by the number of the example. */
export const EXAMPLES = {
  1: pointsOf('1,1 2.5,-0.5 3.6408217899592117,2.2476669682249213 1.3591782100407905,1.7523330317750787 2.5,4.5 4,3'),
  2: pointsOf('4,4 10,9 5.2662184461825108,9.1034234921021326 9.2741575847607258,7.5795795100404524 6,11 11,5'),
  5: pointsOf('0,0 0,2/5 1/10,7/10 4/15,9/10 7/15,1 2/3,1'),
  7: pointsOf(`0,0,0 ${Math.sqrt(12)},0,2 ${Math.sqrt(12)},0,8 ${-Math.sqrt(3)},9,14`),
  8: pointsOf('0,0,0 0,-2/5,0 3/5,-1/5,2/5 4/15,8/15,1/15 2/3,11/15,1/15 2/3,11/15,-1/3'),
  9: pointsOf(
    '0,0,0 2/5,-1/5,-1/5 0.7746664443097209,-0.0209484017535140,-0.1326892881613731 ' +
      '0.9601287216055423,0.2353431635591809,0.0635268956967925 1,3/5,2/5 1,1,1',
  ),
};

/** Example 1 with its inner points rounded, which is no longer PH. */
export const ORDINARY = pointsOf('1,1 2.5,-0.5 3.6,2.2 1.4,1.8 2.5,4.5 4,3');
