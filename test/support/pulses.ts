// Judges step pulses against setpoints. A pulse is { time, axis, position }, with the position in steps.

/** When the straight lines between setpoints pass half way from one step to the next, for each motor. */
export function crossingsOf(motion, { axes, kinematics, period }) {
  const crossings = [[], [], []];
  let before: number[] | undefined;
  for (const run of motion) {
    for (let i = 0; run.kind === 'setpoints' && i < run.count; i++) {
      const [x, y, z] = [run.x[i], run.y[i], run.z[i]];
      const point = (kinematics === 'corexy' ? [x + y, x - y, z] : [x, y, z]).map(
        (value, axis) => value * axes[axis].stepsPerMm,
      );
      before?.forEach((from, axis) => {
        const direction = Math.sign(point[axis] - from);
        for (let step = Math.round(from); step !== Math.round(point[axis]); step += direction) {
          const share = (step + direction / 2 - from) / (point[axis] - from);
          crossings[axis].push({ time: (run.firstTick + i - 1 + share) * period, position: step + direction || 0 });
        }
      });
      before = point;
    }
  }
  return crossings;
}

/**
 * The farthest that a pulse is from its crossing, in seconds, once the two clocks are aligned. Infinity unless each axis
 * makes the very steps of the setpoints.
 */
export function pulseError(pulses, crossings) {
  let [earliest, latest] = [Infinity, -Infinity];
  const counts = [0, 0, 0];
  for (const { time, axis, position } of pulses) {
    const crossing = crossings[axis][counts[axis]++];
    if (crossing?.position !== position) return Infinity;
    earliest = Math.min(earliest, time - crossing.time);
    latest = Math.max(latest, time - crossing.time);
  }
  return crossings.every((list, axis) => list.length === counts[axis]) ? (latest - earliest) / 2 : Infinity;
}

/** The largest acceleration over 20 ms, as a share of its axis's limit, up to and with the stop. */
export function accelerationShare(pulses, { axes }) {
  const WINDOW = 20;
  const shares = axes.map(({ stepsPerMm, maxAcceleration }, axis) => {
    const own = pulses.filter((pulse) => pulse.axis === axis);
    const edges = own.map(({ time, position }, i) => [time, (position + (own[i - 1]?.position ?? 0)) / 2]);
    if (edges.length < 2) return 0;
    const samples = [];
    for (let time = edges[0][0], next = 1; time < edges.at(-1)[0] + 0.05; time += 0.001) {
      while (next < edges.length - 1 && edges[next][0] < time) next++;
      const [[start, from], [end, to]] = [edges[next - 1], edges[next]];
      samples.push(from + (to - from) * Math.min(1, (time - start) / (end - start)));
    }
    let peak = 0;
    for (let i = 2 * WINDOW; i < samples.length; i++) {
      peak = Math.max(peak, Math.abs(samples[i] - 2 * samples[i - WINDOW] + samples[i - 2 * WINDOW]));
    }
    return peak / stepsPerMm / (WINDOW / 1000) ** 2 / maxAcceleration;
  });
  return Math.max(...shares);
}
