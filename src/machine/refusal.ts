/** A job or a profile that phstep will not run. The message reads `file:line: cause`, and says what to do. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly file: string,
    /** Counted from 1; undefined where the cause belongs to the whole file. */
    readonly line: number | undefined,
    readonly reason: string,
  ) {
    super(`${file}${line === undefined ? '' : `:${line}`}: ${reason}`);
  }
}
