// Finds a frame's modes in the spectrum of its acceleration, without knowing how it was shaken.
import type { Mode } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { leastSquares } from '../math/least-squares.js';
import type { PowerSpectrum } from './recording.js';

/** One point of a spectrum. */
export interface SpectrumPoint {
  readonly frequency: number;
  readonly power: number;
}

export interface FittedMode extends Mode {
  /** The fitted power around the peak. */
  readonly curve: readonly SpectrumPoint[];
}

export interface ModeFit {
  /** The strongest first. There is one or two. */
  readonly modes: readonly FittedMode[];
  /** The spectrum in which they were looked for: the power divided by the frequency, as Klipper plots it. */
  readonly spectrum: readonly SpectrumPoint[];
  readonly warnings: readonly string[];
}

/** Where modes are looked for, in Hz. */
const BAND = [8, 200];
/** Near half the sampling rate, a peak mixes with its own alias. */
const USABLE_RATE = 0.45;
/** Below this many samples a second, a common frame may ring above half of them. */
const SAFE_RATE = 190;
/** A peak is the highest point within this ratio of its frequency, and is fitted over the same range. */
const REACH = 1.3;
/** A peak has this many times the lowest power to its two sides, in the geometric mean, within a ratio of `VALLEY_REACH`. */
const [PROMINENCE, VALLEY_REACH] = [2.5, 1.6];
/** A peak below this share of the spectrum's highest power is not what the frame mainly does. */
const FAINT = 0.1;
/** A second mode has at least this share of the first one's power. */
const SECOND_MODE = 0.3;
/** The damping that is tried. A best fit at the upper end is a hump, not a resonance. */
const DAMPINGS = Array.from({ length: 48 }, (_, i) => 0.01 * 23 ** (i / 47));
/** The RMS of the log of measured over fitted power: above the first the fit is rough, and above the second void. */
const [ROUGH, VOID] = [0.35, 0.8];

export function fitModes(measured: PowerSpectrum, file: string): ModeFit {
  const { rate = Infinity } = measured;
  const spectrum = withoutTones(
    measured.frequency
      .map((frequency, i) => ({ frequency, power: measured.power[i] / frequency }))
      .filter(({ frequency }) => frequency >= BAND[0] / VALLEY_REACH && frequency <= BAND[1])
      .filter(({ frequency, power }) => frequency <= USABLE_RATE * rate && power > 0),
  );
  const smooth = smoothed(spectrum);
  const fits = peaksOf(smooth).flatMap((peak) => {
    const fit = fitPeak(spectrum, smooth, peak);
    return fit.misfit < VOID && fit.damping < DAMPINGS[DAMPINGS.length - 1] ? [{ ...fit, peak }] : [];
  });
  if (fits.length === 0) {
    const top = Math.round(spectrum.at(-1)?.frequency ?? BAND[1]);
    const advice = 'Fix the sensor firmly to the tool, record the whole sweep, and sample at 200 Hz or more.';
    throw new Refusal(file, undefined, `the data cannot tell: no resonance stands out up to ${top} Hz. ${advice}`);
  }
  const kept = fits.slice(0, 2).filter(({ peak }) => peak.power >= SECOND_MODE * fits[0].peak.power);
  const warnings = [
    fits[0].misfit > ROUGH &&
      'one mode fits the peak only roughly. Check for a loose belt or sensor, and measure again.',
    rate < SAFE_RATE &&
      `at ${Math.round(rate)} samples a second, ringing at ${Math.round(rate - fits[0].frequency)} Hz would look the same. Confirm it with \`phstep tune pattern\`.`,
  ];
  return {
    modes: kept.map(({ frequency, damping, curve }) => ({ frequency, damping, curve })),
    spectrum,
    warnings: warnings.flatMap((warning) => (warning ? [`${file}: ${warning}`] : [])),
  };
}

/** A fan or the mains gives a line that is narrower than any resonance. It is cut down to its surroundings. */
function withoutTones(points: readonly SpectrumPoint[]): SpectrumPoint[] {
  return points.map(({ frequency, power }, i) => {
    const around = points.slice(Math.max(0, i - 4), i + 5).sort((a, b) => a.power - b.power);
    const median = around[around.length >> 1].power;
    return { frequency, power: power > 10 * median ? median : power };
  });
}

const near = (points: readonly SpectrumPoint[], low: number, high: number): SpectrumPoint[] =>
  points.filter(({ frequency }) => frequency >= low && frequency <= high);

/** The mean over 3% to either side, and at least 1.2 Hz. */
function smoothed(points: readonly SpectrumPoint[]): SpectrumPoint[] {
  return points.map(({ frequency }) => {
    const width = Math.max(1.2, 0.03 * frequency);
    const around = near(points, frequency - width, frequency + width);
    return { frequency, power: around.reduce((sum, { power }) => sum + power, 0) / around.length };
  });
}

const highestOf = (points: readonly SpectrumPoint[]): SpectrumPoint =>
  points.reduce((highest, point) => (point.power > highest.power ? point : highest));

/** The strongest first. */
function peaksOf(points: readonly SpectrumPoint[]): SpectrumPoint[] {
  return points
    .filter((point) => {
      const { frequency, power } = point;
      const [left, right] = [frequency / VALLEY_REACH, frequency].map((from) =>
        Math.max(...near(points, from, from * VALLEY_REACH * (1 + 1e-9)).map((other) => power / other.power)),
      );
      return (
        frequency >= BAND[0] &&
        power >= FAINT * highestOf(near(points, BAND[0], BAND[1])).power &&
        highestOf(near(points, frequency / REACH, frequency * REACH)) === point &&
        Math.min(left, right) >= Math.sqrt(PROMINENCE) &&
        Math.sqrt(left * right) >= PROMINENCE
      );
    })
    .sort((a, b) => b.power - a.power);
}

/** The square of the gain from the motor's acceleration to the tool's. */
function transmissibility(frequency: number, mode: Mode): number {
  const ratio = frequency / mode.frequency;
  const damper = (2 * mode.damping * ratio) ** 2;
  return (1 + damper) / ((1 - ratio ** 2) ** 2 + damper);
}

/**
 * Near a peak the shaking is taken to be a power law c·fᵖ, so log power = log c + p·log f + log transmissibility. For
 * each mode on a grid, c and p follow by least squares. Points count by their power, since the low ones are noise.
 */
function fitPeak(
  spectrum: readonly SpectrumPoint[],
  smooth: readonly SpectrumPoint[],
  peak: SpectrumPoint,
): FittedMode & { readonly misfit: number } {
  const [points, levels] = [spectrum, smooth].map((all) => near(all, peak.frequency / REACH, peak.frequency * REACH));
  const weights = levels.map(({ power }) => Math.sqrt(power / peak.power));
  const slopes = points.map(({ frequency }) => Math.log(frequency / peak.frequency));
  const columns = [weights, slopes.map((slope, i) => slope * weights[i])];
  const fitted = (mode: Mode): FittedMode & { misfit: number } => {
    const gains = points.map(({ frequency }) => transmissibility(frequency, mode));
    const [level, exponent] = leastSquares(
      columns,
      points.map(({ power }, i) => weights[i] * Math.log(power / gains[i])),
    );
    const curve = points.map(({ frequency }, i) => ({
      frequency,
      power: gains[i] * Math.exp(level + exponent * slopes[i]),
    }));
    const misses = points.map(({ power }, i) => weights[i] * Math.log(power / curve[i].power));
    return { ...mode, curve, misfit: Math.hypot(...misses) / Math.hypot(...weights) };
  };
  let best = fitted({ frequency: peak.frequency, damping: DAMPINGS[0] });
  for (let shift = -0.08; shift <= 0.08; shift += 0.002)
    for (const damping of DAMPINGS) {
      const fit = fitted({ frequency: peak.frequency * (1 + shift), damping });
      if (fit.misfit < best.misfit) best = fit;
    }
  return best;
}
