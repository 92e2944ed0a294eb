import { createRequire } from 'node:module';

/** The place on disk of a file that ships with phstep, given from the package's root. */
export function packageFile(path: string): string {
  return createRequire(import.meta.url).resolve(`#package/${path}`);
}
