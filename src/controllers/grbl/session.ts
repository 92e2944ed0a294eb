import type { EventEmitter } from 'node:events';
import { norm } from '../../math/vector4.js';
import type { ControllerEvents, Status } from '../controller.js';
import { OperationLock } from '../lock.js';
import { notReady } from '../not-ready.js';
import { MachineFault, type Transport } from '../transport.js';
import type { Offsets } from './answers.js';
import { areVolatile, ConfigCache, type GrblConfig } from './config-cache.js';
import { positionOf } from './coordinates.js';
import { Alarm, BadReply, LineRejected, Restart, silence, unnamedAlarm } from './faults.js';
import { comeToRest, halt } from './halt.js';
import { handshake } from './handshake.js';
import { GrblLink, POLL_PERIOD, REALTIME } from './link.js';
import type { Report } from './replies.js';
import { RestartDetector } from './restart-detector.js';
import type { Tracker } from './tracker.js';

/** A busy Grbl states its work offset in every 30th report. */
const OFFSET_LIMIT = 32 * POLL_PERIOD;
/** It states the override in every 20th, or one later. */
const OVERRIDE_REPORTS = 22;
export const OFFSETS_CLEARED = 'The reset has selected G54, and cleared G92 and the tool length. Check the work zero.';

/** Decides how a fault is handled. A `query` moves nothing, a `jog` or a `command` is one line, and a `stream` is many. */
type Kind = 'query' | 'jog' | 'command' | 'homing' | 'stream';

/** An open connection: it runs one operation at a time, and makes the machine safe when one fails. */
export class GrblSession {
  readonly link: GrblLink;
  readonly cache: ConfigCache;
  readonly lock = new OperationLock<Kind>();
  restarted = false;
  /** Follows the run that is under way. */
  tracker?: Tracker;
  readonly #events: EventEmitter<ControllerEvents>;
  readonly #restarts = new RestartDetector();
  /** Offsets that a reset has cleared, and that an alarm keeps us from putting back. */
  #offsetsToRestore?: Offsets;

  constructor(transport: Transport, events: EventEmitter<ControllerEvents>) {
    this.#events = events;
    this.link = new GrblLink(transport);
    this.cache = new ConfigCache(this.link);
    this.link.on('message', (text) => events.emit('message', text));
    this.link.on('lost', (fault) => events.emit('lost', fault));
    this.link.on('fault', (reason) => {
      if (this.lock.current === 'stream') this.link.realtime(REALTIME.hold);
      else if (!this.lock.current && reason instanceof MachineFault) this.#takeIdleFault(reason);
    });
    this.link.on('words', () => this.#restarts.hear('unasked'));
    this.link.on('banner', () => {
      this.#restarts.hear(this.link.isResetting ? 'asked' : 'unasked');
      if (!this.link.isResetting) this.#failForRestart();
    });
    this.link.on('report', (report) => this.#takeReport(report));
  }

  get status(): Status {
    return this.cache.statusCache.status;
  }

  async open(signal?: AbortSignal): Promise<void> {
    try {
      const greeted = await handshake(this.link, signal);
      if (this.cache.canAsk) {
        // The first try may meet a late banner, or the remains of an earlier sender's line.
        const learn = (): Promise<unknown> => this.operate('query', signal, () => this.refresh());
        await learn().catch(learn);
      } else await this.link.within(OFFSET_LIMIT, () => this.cache.statusCache.workOffset !== undefined);
      await this.#readOverride();
      this.restarted = greeted && norm(positionOf(this.status)) === 0;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    const closed = new MachineFault(`The link to ${this.link.transport.name} was closed.`);
    if (this.lock.current) {
      this.link.fail(closed);
      await this.lock.released;
    }
    await this.link.close(closed);
  }

  async config(): Promise<GrblConfig> {
    return this.cache.config ?? this.cache.readConfig();
  }

  /** Brings settings and offsets up to date. A status from before they changed may be in another unit or frame. */
  async refresh(): Promise<Offsets> {
    if (!this.cache.canAsk) await this.link.nextReport();
    const before = this.cache.config && JSON.stringify(this.cache.offsets);
    await this.config();
    const offsets = await this.cache.refreshOffsets();
    if (JSON.stringify(offsets) !== before) await this.link.nextReport();
    return offsets;
  }

  ready(signal?: AbortSignal): Promise<GrblConfig> {
    return this.operate('query', signal, async () => {
      await this.refresh();
      if (this.status.state !== 'idle') throw notReady(this.status.state);
      this.cache.refuseRotation();
      return this.config();
    });
  }

  /** Runs one operation. If it fails, the machine is made safe before the failure is passed on. */
  operate<T>(kind: Kind, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const abort = (): void => this.link.fail(signal?.reason);
    return this.lock.run(kind, async () => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', abort);
      this.link.clearFault();
      this.#restarts.beginOperation();
      try {
        return await work().finally(() => signal?.removeEventListener('abort', abort));
      } catch (error) {
        throw await this.#makeSafe(kind, error);
      } finally {
        this.link.strict = false;
        this.link.clearFault();
      }
    });
  }

  /** Returns the error to report. A restart takes precedence over any other, and an unconfirmed stop over what caused it. */
  async #makeSafe(kind: Kind, error: unknown): Promise<unknown> {
    const link = this.link;
    link.fail(error);
    link.strict = false;
    const overByItself = error instanceof LineRejected || (error instanceof Alarm && error.fromProbe);
    if (kind === 'query' || (kind !== 'stream' && overByItself)) {
      await link.within(1, () => link.allAnswered);
      link.dropUnanswered();
      if (error instanceof Alarm) await comeToRest(link, 1);
      return this.#restarts.sawRestart ? new Restart() : error;
    }
    const stopped = error instanceof Alarm && (error.positionLost || error.needsReset);
    const confirmed = await this.halt(kind === 'homing' || stopped ? 0 : this.cache.brakingTime);
    if (error instanceof BadReply && this.#restarts.leftPathAt) this.#failForRestart(true);
    if (confirmed && !this.#restarts.sawRestart) await this.#afterHalt();
    if (this.#restarts.sawRestart) return new Restart();
    if (link.lost) return link.lost;
    if (error instanceof MachineFault && error.positionLost) return error;
    if (!confirmed) return silence(link.transport.name);
    const resetInMotion = kind === 'stream' && this.status.state === 'alarm' && !(error instanceof Alarm);
    return resetInMotion ? unnamedAlarm() : error;
  }

  async halt(brakingTime: number): Promise<boolean> {
    // Even plain G54 must be restored after the reset, since a start-up line ($N) may select another work system.
    this.#offsetsToRestore ??= this.cache.offsets;
    const confirmed = await halt(this.link, brakingTime);
    if (confirmed) this.tracker?.locate(positionOf(this.status), true);
    return confirmed;
  }

  async #afterHalt(): Promise<void> {
    this.link.clearFault();
    if (this.status.state === 'idle') await this.recover().catch(() => {});
    this.tellOfClearedOffsets();
  }

  /** Warns the operator if a reset has cleared offsets that could not be restored. */
  tellOfClearedOffsets(): void {
    if (this.#offsetsToRestore && areVolatile(this.#offsetsToRestore)) this.#events.emit('message', OFFSETS_CLEARED);
  }

  async recover(): Promise<void> {
    if (!this.cache.canAsk) await this.link.nextReport();
    if (this.#offsetsToRestore) await this.cache.restoreOffsets(this.#offsetsToRestore);
    await this.link.nextReport();
    this.#offsetsToRestore = undefined;
    await this.refresh();
  }

  /** Fails the operation because of a restart. A welcome message alone may be a soft reset, which keeps the position. */
  #failForRestart(hasLostCount = false): void {
    this.restarted ||= hasLostCount;
    this.#restarts.sawRestart = true;
    // The position may now count from a new zero, and says nothing of the job.
    if (this.tracker) this.tracker.progress = this.#restarts.leftPathAt ?? this.tracker.progress;
    this.tracker = undefined;
    this.link.fail(new Restart());
  }

  #takeReport(report: Report): void {
    const before = this.status;
    const status = this.cache.statusCache.take(report);
    const { current } = this.lock;
    const hasRestarted = this.#restarts.judge(before, status, current === 'stream', this.tracker);
    // Homing may end at zero, and gives no reports on its way.
    if (hasRestarted && current !== 'homing') this.#failForRestart(true);
    if (!this.lock.current) this.link.clearFault();
    this.#failIfHeldUp(status);
    this.tracker?.locate(positionOf(status));
    this.#events.emit('status', status);
    if (this.tracker) this.#events.emit('progress', this.tracker.progress);
  }

  /** Reads the feed override, which another sender may have left set. Grbl includes it in only some status reports. */
  async #readOverride(): Promise<void> {
    for (let asked = 0; asked < OVERRIDE_REPORTS && !this.cache.statusCache.knowsOverride; asked++) {
      const seen = this.link.reports;
      this.link.realtime(REALTIME.status);
      if (!(await this.link.within(POLL_PERIOD, () => this.link.reports > seen))) return;
    }
  }

  /** In a feed hold Grbl answers no line. A query or a jog could not be aborted while it waited, so it fails at once. */
  #failIfHeldUp({ state }: Status): void {
    const kind = this.lock.current;
    if (this.link.allAnswered || (kind !== 'query' && kind !== 'jog')) return;
    if (state === 'held' || state === 'door') this.link.fail(notReady(state));
  }

  /** Handles a fault between operations. After a limit alarm, a reset makes Grbl answer again and leaves it locked. */
  #takeIdleFault(fault: MachineFault): void {
    if (fault instanceof Alarm && fault.needsReset)
      void this.operate('command', undefined, () => Promise.reject(fault)).catch(() => {});
    this.#events.emit('message', fault.message);
  }
}
