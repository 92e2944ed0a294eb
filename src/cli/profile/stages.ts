import { ProgressBar } from '../progress.js';

/** Runs work under a progress bar for each of the stages that it names. */
export async function inStages<T>(
  work: (onProgress: (stage: string, share: number) => void) => Promise<T>,
): Promise<T> {
  let shown: { stage: string; bar: ProgressBar } | undefined;
  try {
    return await work((stage, share) => {
      if (shown?.stage !== stage) {
        shown?.bar.clear();
        shown = { stage, bar: new ProgressBar(stage) };
      }
      shown.bar.update(share);
    });
  } finally {
    shown?.bar.clear();
  }
}
