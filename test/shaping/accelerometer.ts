// An accelerometer on the tool of a modelled frame.

/** Seeded noise, even between −1 and 1. */
function noiseFrom(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return (2 * state) / 2_147_483_647 - 1;
  };
}

/** The tool's acceleration in m/s², averaged over `window` ticks as a sensor's filter does, from its places in mm. */
export const accelerationsOf = (places, period, window) =>
  places.slice(2 * window).map((x, i) => (x - 2 * places[i + window] + places[i]) / (window * period) ** 2 / 1000);

/** Rows of time, x, y and z from a tilted sensor with uneven sample times, gravity, a fan's hum and noise. */
export function sensed(accelerations, period, { rate = 400, noise = 0.5, seed = 1 } = {}) {
  const random = noiseFrom(seed);
  const rows = [];
  for (let time = 0; time / period < accelerations.length - 1; time += (1 + 0.4 * random()) / rate) {
    const [tick, share] = [Math.floor(time / period), (time / period) % 1];
    const value = (1 - share) * accelerations[tick] + share * accelerations[tick + 1];
    const hum = 0.5 * Math.sin(2 * Math.PI * 117 * time);
    rows.push([
      time,
      ...[0.48, -0.6, 0.64].map((part, axis) => part * value + [7.8, 0, -5.9][axis] + hum + noise * random()),
    ]);
  }
  return rows;
}

export const phyphoxCsv = (rows, separator = ',', point = '.') =>
  [
    ['"Time (s)"', ...[...'xyz'].map((axis) => `"Acceleration ${axis} (m/s^2)"`), '"Absolute acceleration (m/s^2)"'],
    ...rows.map((row) =>
      [...row, Math.hypot(...row.slice(1))].map((v) => v.toExponential(7).toUpperCase().replace('.', point)),
    ),
  ]
    .map((cells) => cells.join(separator))
    .join('\r\n');

export const klipperCsv = (rows) =>
  `#time,accel_x,accel_y,accel_z\n${rows.map(([time, ...rest]) => [time + 5210, ...rest.map((v) => 1000 * v)].map((v) => v.toFixed(6))).join('\n')}\n`;
