import { EventEmitter } from 'node:events';
import { ReadlineParser } from '@serialport/parser-readline';
import type { ControllerName } from '../../machine/controllers.js';
import type { MachineFault, Transport } from '../transport.js';
import * as faults from './faults.js';
import { parseReply, type Report } from './replies.js';

/** Bytes that act at once, and take no room in the receive buffer. */
export const REALTIME = { status: 0x3f, hold: 0x21, resume: 0x7e, reset: 0x18, cancelJog: 0x85 } as const;

export const POLL_PERIOD = 0.2;
export const SILENCE_LIMIT = 3;
/** How long an idle controller may leave an ordinary line unanswered. */
const ANSWER_LIMIT = 1.5;
/** Many firmwares hold back an `ok` until a spindle or a pump has started. FluidNC's delay can be set to 60 s. */
const SPIN_UP_LIMIT = 62;
/** The most by which a dwell may overrun. An emulated controller can be far slower than the clock. */
const DWELL_OVERRUN = 60;

export interface LineOptions {
  /** Further seconds that an idle controller may take to answer, as for a dwell. */
  readonly patience?: number;
  /** Whether the controller may also give no status for that long, as in homing. */
  readonly mute?: boolean;
  /** Whether an `error` is an answer like any other, as to a query that not every firmware knows. */
  readonly mayBeRejected?: boolean;
  /** Takes what the controller says before its `ok`. */
  readonly onText?: (text: string) => void;
  readonly onAccepted?: () => void;
  readonly onRejected?: () => void;
}

interface LinkEvents {
  report: [Report];
  message: [string];
  /** Every line, as it came. */
  line: [string];
  /** The controller has been reset, or has restarted. */
  banner: [];
  /** A line of text that is not part of the protocol, such as a maker's own welcome message. */
  words: [];
  /** The first fault since `clearFault`. */
  fault: [unknown];
  lost: [MachineFault];
}

/**
 * The conversation with a Grbl-speaking controller: it counts the bytes of unanswered lines, asks for status, and
 * notices faults. Timeouts are counted in polls, so that a pause of the host is never blamed on the controller.
 */
export class GrblLink extends EventEmitter<LinkEvents> {
  readonly transport: Transport;
  dialect: ControllerName = 'grbl';
  /** The size of the controller's receive buffer. */
  capacity = 128;
  /** Whether a line that makes no sense is a fault. It may have been an `error`. */
  strict = false;
  /** While set, no status is asked for. */
  isQuiet = false;
  /** Set while the host resets the controller. Any words then count as its banner. */
  isResetting = false;
  /** The latest status report, and how many have come. */
  report?: Report;
  reports = 0;
  /** How many lines have been answered. */
  answers = 0;
  /** When bytes last came. */
  heardAt: number;
  lost?: MachineFault;

  #unanswered: ({ readonly text: string } & LineOptions)[] = [];
  #bytesUnanswered = 0;
  #pollsUnanswered = 0;
  #idleReports = 0;
  #fault?: { readonly reason: unknown };
  #wakers: (() => void)[] = [];
  #cancelPoll: () => void;

  constructor(transport: Transport) {
    super();
    this.transport = transport;
    this.heardAt = transport.now();
    const lines = new ReadlineParser({ delimiter: '\n', encoding: 'latin1' });
    lines.on('data', (line: string) => {
      for (const text of line.split('\r')) if (text.trim()) this.#take(text.trim());
      this.#wake();
    });
    transport.listen(
      (bytes) => {
        this.heardAt = transport.now();
        lines.write(bytes);
      },
      (cause) => this.#lose(faults.linkLost(transport.name, cause)),
    );
    this.#cancelPoll = transport.after(0, () => this.#poll());
  }

  get allAnswered(): boolean {
    return this.#unanswered.length === 0;
  }

  get faulted(): boolean {
    return this.#fault !== undefined;
  }

  /** Some builds hold one byte less than they state. */
  hasRoomFor(text: string): boolean {
    return this.allAnswered || this.#bytesUnanswered + text.length + 1 < this.capacity;
  }

  /** Sends a line for which there is room. Nothing is sent after a fault. */
  submit(text: string, options: LineOptions = {}): void {
    this.#throwIfFaulted();
    this.#unanswered.push({ text, ...options });
    this.#bytesUnanswered += text.length + 1;
    this.transport.write(Buffer.from(`${text}\n`, 'latin1'));
  }

  /** Sends a line alone, as one that writes EEPROM must be, and gives what the controller said to it. */
  async ask(text: string, options: LineOptions = {}): Promise<string[]> {
    const said: string[] = [];
    await this.until(() => this.allAnswered);
    this.submit(text, {
      patience: patienceFor(text.toUpperCase().replaceAll(' ', '')),
      ...options,
      onText: (line) => said.push(line),
    });
    await this.until(() => this.allAnswered);
    return said;
  }

  realtime(byte: number): void {
    if (!this.lost) this.transport.write(Uint8Array.of(byte));
  }

  /** Waits for a condition, and throws a fault that comes first. */
  async until(condition: () => boolean): Promise<void> {
    for (this.#throwIfFaulted(); !condition(); this.#throwIfFaulted()) await this.#change();
  }

  /** Waits for something from elsewhere, and throws a fault that comes first. */
  async during<T>(work: Promise<T>): Promise<T> {
    let settled = false;
    const settle = (): void => {
      settled = true;
      this.#wake();
    };
    work.then(settle, settle);
    await this.until(() => settled);
    return work;
  }

  /** Waits for a condition in spite of any fault, but only for so long, and says whether it came true. */
  async within(seconds: number, condition: () => boolean): Promise<boolean> {
    const deadline = this.transport.now() + seconds;
    while (!condition() && !this.lost && this.transport.now() < deadline) await this.#change();
    return condition();
  }

  /** Waits for the next status report, or the next that passes a test. */
  async nextReport(test: (report: Report) => boolean = () => true): Promise<void> {
    const seen = this.reports;
    await this.until(() => this.reports > seen && this.report !== undefined && test(this.report));
  }

  /** Makes every wait throw `reason`, until `clearFault`. */
  fail(reason: unknown): void {
    if (this.#fault) return;
    this.#fault = { reason };
    this.emit('fault', reason);
    this.#wake();
  }

  clearFault(): void {
    this.#fault = undefined;
  }

  /** After a reset, no earlier line will be answered. */
  dropUnanswered(): void {
    this.#unanswered = [];
    this.#bytesUnanswered = 0;
  }

  async close(closed: MachineFault): Promise<void> {
    this.lost ??= closed;
    this.#cancelPoll();
    this.#wake();
    await this.transport.close();
  }

  #throwIfFaulted(): void {
    if (this.#fault) throw this.#fault.reason;
    if (this.lost) throw this.lost;
  }

  #change(): Promise<void> {
    return new Promise((resolve) => this.#wakers.push(resolve));
  }

  #wake(): void {
    for (const wake of this.#wakers.splice(0)) wake();
  }

  #lose(fault: MachineFault): void {
    if (this.lost) return;
    this.lost = fault;
    this.#cancelPoll();
    this.#wake();
    this.emit('lost', fault);
  }

  #poll(): void {
    this.#cancelPoll = this.transport.after(POLL_PERIOD, () => this.#poll());
    this.#wake();
    if (this.isQuiet) return;
    const [{ mute = false, patience = 0 } = {}] = this.#unanswered;
    const limit = SILENCE_LIMIT + (mute ? patience : 0);
    if (this.#pollsUnanswered++ * POLL_PERIOD >= limit) this.fail(faults.silence(this.transport.name));
    this.realtime(REALTIME.status);
  }

  #take(line: string): void {
    this.emit('line', line);
    const reply = parseReply(line);
    if (reply.kind === 'ok') this.#answer();
    else if (reply.kind === 'error') this.#answer(reply.code);
    else if (reply.kind === 'report') this.#takeReport(reply.report);
    else if (reply.kind === 'alarm') this.fail(new faults.Alarm(reply.code, this.dialect));
    else if (reply.kind === 'banner' || (reply.kind === 'words' && this.isResetting)) this.#takeBanner();
    else if ('text' in reply) this.#takeText(reply.kind, reply.text);
  }

  #takeBanner(): void {
    this.dropUnanswered();
    this.emit('banner');
  }

  #takeText(kind: 'message' | 'data' | 'words' | 'noise', text: string): void {
    if (kind === 'words') this.emit('words');
    const onText = this.#unanswered[0]?.onText;
    if (kind === 'message' && (this.strict || !onText)) this.emit('message', text);
    else if ((kind === 'words' || kind === 'noise') && this.strict) this.fail(faults.garbledReply(text));
    else onText?.(kind === 'message' ? `[MSG:${text}]` : text);
  }

  #answer(error?: number): void {
    const line = this.#unanswered.shift();
    if (!line) {
      if (this.strict) this.fail(faults.garbledReply('an answer to no line'));
      return;
    }
    this.#bytesUnanswered -= line.text.length + 1;
    this.#idleReports = 0;
    this.answers++;
    // On a slow link, the requests for status wait behind the lines.
    this.#pollsUnanswered = 0;
    if (error === undefined) line.onAccepted?.();
    else if (!line.mayBeRejected) {
      line.onRejected?.();
      this.fail(new faults.LineRejected(line.text, error, this.dialect));
    }
  }

  #takeReport(report: Report): void {
    this.report = report;
    this.reports++;
    // Reports that arrive in a burst after a lag must not count as time passing.
    const polled = Number(this.#pollsUnanswered > 0);
    this.#pollsUnanswered = 0;
    const [line] = this.#unanswered;
    const free = report.resting && report.state !== 'held' && report.state !== 'door';
    this.#idleReports = line && free ? this.#idleReports + polled : 0;
    if (this.strict && report.state === 'alarm') this.fail(faults.unnamedAlarm());
    if (this.#idleReports * POLL_PERIOD > ANSWER_LIMIT + (line?.patience ?? 0)) this.fail(faults.lostReply());
    this.emit('report', report);
  }
}

/** How many seconds a line may keep an idle controller busy. */
export function patienceFor(words: string): number {
  const [, dwell = 0] = /G0*4(?![\d.])/.test(words) ? (/P([\d.]+)/.exec(words) ?? []) : [];
  const spinUp = /^(?!\$).*[MS]/.test(words) ? SPIN_UP_LIMIT : 0;
  return Math.min(10 * Number(dwell), Number(dwell) + DWELL_OVERRUN) + spinUp;
}
