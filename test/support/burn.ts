// One row of pixels for a laser, and the shades that a board burns into it.

const PIXEL = 0.1;

/** Seeded shades from 0 to 1: waves of grey with some grain, or those greys dithered. */
export function shadesOf(kind, count) {
  let state = 12_345;
  const random = () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
  return Array.from({ length: count }, (_, x) => {
    const grey = 0.45 + 0.25 * Math.sin(x / 20) + 0.15 * Math.sin(x / 5) + 0.06 * (random() - 0.5);
    return kind === 'photo' ? Math.round(1000 * grey) / 1000 : 0.8 * Number(grey > random());
  });
}

/** A row along X from 0, at `feed` mm/s, with `overscan` mm at each end. */
export function rowJob(shades, feed, overscan) {
  const pixels = shades.map((shade) => `X${PIXEL}S${Math.round(1000 * shade)}`);
  return ['M4 G91', `G1 X${overscan}S0F${60 * feed}`, ...pixels, `X${overscan}S0`, 'M5'].join('\n');
}

/**
 * Listens to a board, and later judges the row of `rowJob`. A pixel's shade is the energy that fell between the moments
 * at which X passed its two edges, as a share of full power at the job's feed.
 */
export function watchBurn({ board, pulses, machine }) {
  const changes = [];
  board.onPower = (time, output) => changes.push({ time, output });
  const energyBy = (end) =>
    changes.reduce(
      (sum, { time, output }, i) => sum + output * Math.max(0, Math.min(changes[i + 1]?.time ?? end, end) - time),
      0,
    );

  return (shades, feed, overscan) => {
    const steps = pulses.filter(({ axis }) => axis === 0);
    // An edge that lies on a step is passed half way between the pulse that reaches the step and the next.
    const edges = [...shades, 0].map((_, i) => {
      const step = Math.round((overscan + i * PIXEL) * machine.axes[0].stepsPerMm);
      return (steps[step - 1].time + steps[step].time) / 2;
    });
    const energies = edges.map(energyBy);
    const errors = shades.map((shade, i) => ((energies[i + 1] - energies[i]) * feed) / PIXEL - shade);
    return {
      shadeError: Math.hypot(...errors) / Math.sqrt(errors.length),
      meanError: errors.reduce((sum, error) => sum + error) / errors.length,
      pixelRate: shades.length / (edges.at(-1) - edges[0]),
    };
  };
}
