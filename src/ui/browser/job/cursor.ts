// The open job, and the one instant of it that the toolpath, the plots and the source all show.
import { batch, computed, effect, signal } from '@preact/signals';
import { type Picture, unpackPicture } from '../../picture.js';
import { downloaded, job, machineSession } from '../server.js';
import { Lines } from './lines.js';
import { rowAt, timeOfLine, timeOfSamePlace } from './lookup.js';

export const picture = downloaded('/picture', () => job.value?.picture, unpackPicture);
export const lines = downloaded(
  '/job',
  () => job.value?.id,
  (bytes) => new Lines(new Uint8Array(bytes)),
);

export const SPEEDS = [0.1, 0.25, 1, 2, 5, 20, 100];
export const speed = signal(1);
export const isPlaying = signal(false);
const chosenTime = signal(0);
/** A line that was picked in the source, which may have no motion of its own. */
const chosenLine = signal<number>();

const run = computed(() => machineSession.value?.run);
const faultyLine = computed(() => job.value?.problem?.line);

/** Of the picture; 0 while it is only a sketch. */
export const duration = computed(() => picture.value?.toolpath.time.at(-1) ?? 0);
/** In a run the cursor follows the machine. */
export const isFollowing = computed(() => run.value !== undefined);
export const canSeek = computed(() => duration.value > 0 && !isFollowing.value && !job.value?.problem);

const within = (time: number): number => Math.max(0, Math.min(duration.value, time));

/** A run may start from another place or line than the preview does, but the two end alike. */
export const time = computed(() =>
  within(run.value ? duration.value - (run.value.duration - run.value.time) : chosenTime.value),
);

export const line = computed(() => {
  const visits = picture.value?.visits;
  return run.value?.line ?? chosenLine.value ?? faultyLine.value ?? visits?.line[rowAt(visits.time, time.value)] ?? 1;
});

export function seek(to: number): void {
  if (!canSeek.value) return;
  batch(() => {
    chosenTime.value = within(to);
    chosenLine.value = undefined;
  });
}

export function seekLine(to: number): void {
  if (isFollowing.value) return;
  const visits = picture.value?.visits;
  batch(() => {
    isPlaying.value = false;
    chosenLine.value = Math.max(1, Math.min(lines.value?.count ?? 1, to));
    if (visits) chosenTime.value = timeOfLine(visits, chosenLine.value) ?? duration.value;
  });
}

/** A place that a finding names by its time and its line. */
export function seekPlace(place: { readonly time: number; readonly line: number }): void {
  batch(() => {
    isPlaying.value = false;
    seek(place.time);
    chosenLine.value = place.line;
  });
}

export function togglePlay(): void {
  if (!isPlaying.value && time.value === duration.value) seek(0);
  isPlaying.value = !isPlaying.value && canSeek.value;
}

effect(() => {
  if (!isPlaying.value) return;
  let last = performance.now();
  let frame = requestAnimationFrame(function advance() {
    const now = performance.now();
    frame = requestAnimationFrame(advance);
    seek(time.value + (speed.value * (now - last)) / 1000);
    last = now;
    if (time.value === duration.value || !canSeek.value) isPlaying.value = false;
  });
  return () => cancelAnimationFrame(frame);
});

computed(() => job.value?.id).subscribe(() => {
  isPlaying.value = false;
  chosenTime.value = 0;
  chosenLine.value = undefined;
});

// A new plan has other times, and the cursor keeps its place on the path.
let lastPlan: Picture | undefined;
picture.subscribe((plan) => {
  if (plan?.visits && lastPlan?.visits && chosenTime.value > 0) {
    const ofLine = chosenLine.value === undefined ? undefined : timeOfLine(lastPlan.visits, chosenLine.value);
    const kept = ofLine === chosenTime.value ? timeOfLine(plan.visits, chosenLine.value ?? 0) : undefined;
    chosenTime.value = kept ?? timeOfSamePlace(lastPlan, chosenTime.value, plan);
  }
  if (!plan || plan.visits) lastPlan = plan;
});

// When a run ends, the cursor stays where the machine got to.
effect(() => {
  if (!run.value) return;
  chosenTime.value = time.value;
  chosenLine.value = run.value.line;
});
