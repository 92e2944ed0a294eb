// Follows the tip of the tool through a job that nobody interrupts. It shares no code with phstep, and knows only the codes
// that jobs.ts writes. Points are machine coordinates of the tip, so tool lengths play no part in it.

/**
 * Gives points 0.2 mm apart along the feed moves, and the tool that is in at the start of each line. `zeros` are the true
 * places of G54 and G55. A height that counts from the machine or from another tool is taken to be clear of the work.
 */
export function interpret(lines, zeros, start) {
  const cuts = [];
  const toolAt = [];
  let [at, zero, shift] = [[...start], zeros[0], [0, 0, 0]];
  let [tool, isRelative] = [1, false];
  for (const [index, text] of lines.entries()) {
    const line = index + 1;
    toolAt[line] = tool;
    const words = text.split(' ');
    const has = (code) => words.includes(code);
    const value = (letter) => Number(words.find((word) => word[0] === letter)?.slice(1));
    const given = [...'XYZ'].map(value);
    const cut = (pointAt, length) => {
      const count = Math.ceil(length / 0.2);
      for (let k = 0; k <= count; k++) cuts.push({ line, point: pointAt(k / (count || 1)) });
    };
    const cutStraight = (from, to) =>
      cut((t) => from.map((v, axis) => v + t * (to[axis] - v)), Math.hypot(...to.map((v, axis) => v - from[axis])));

    if (has('M6')) tool = value('T');
    if (has('G43') || has('G52')) at[2] = Infinity;
    if (has('G52')) continue;
    if (has('G90') || has('G91')) isRelative = has('G91');
    if (has('G54') || has('G55')) zero = zeros[has('G54') ? 0 : 1];
    const origin = zero.map((v, axis) => v + shift[axis]);
    const to = given.map((v, axis) => (Number.isNaN(v) ? at[axis] : v + (isRelative ? at : origin)[axis]));
    if (has('G92')) shift = given.map((v, axis) => (Number.isNaN(v) ? shift[axis] : at[axis] - zero[axis] - v));
    else if (has('G28') || has('G53')) at[2] = Infinity;
    else if (has('G81')) {
      const top = origin[2] + value('R');
      cutStraight(to.with(2, top), to);
      at = to.with(2, has('G98') ? Math.max(at[2], top) : top);
    } else if (has('G2') || has('G3')) {
      // Always a half circle that starts along Y.
      const [[x, y, z], radius, sense] = [at, value('I'), has('G2') ? 1 : -1];
      const pointAt = (t) => [x + radius * (1 - Math.cos(Math.PI * t)), y + sense * radius * Math.sin(Math.PI * t), z];
      cut(pointAt, Math.PI * Math.abs(radius));
      at = to;
    } else {
      const isRetract = to[0] === at[0] && to[1] === at[1] && to[2] > at[2];
      // A move of no length cuts nothing: its place belongs to the line before.
      const isStill = to.every((v, axis) => v === at[axis]);
      if (has('G1') && to[2] < Infinity && !isRetract && !isStill) cutStraight(at[2] < Infinity ? at : to, to);
      at = to;
    }
  }
  return { cuts, toolAt };
}
