const BEAT_MS = 250;
/** Seven or so statuses are missing by then. */
const SILENT_BEATS = 6;

/** Notices that a controller's statuses stay away. It counts beats, so that a busy host is not taken for a silent link. */
export class SilenceWatch {
  #beats = 0;
  readonly #timer: NodeJS.Timeout;

  constructor(onSilence: () => void) {
    this.#timer = setInterval(() => ++this.#beats === SILENT_BEATS && onSilence(), BEAT_MS).unref();
  }

  get isSilent(): boolean {
    return this.#beats >= SILENT_BEATS;
  }

  hear(): void {
    this.#beats = 0;
  }

  close(): void {
    clearInterval(this.#timer);
  }
}
