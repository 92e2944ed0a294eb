import { EventEmitter } from 'node:events';
import type { Setup } from '../../job/job.js';
import type { Machine } from '../../machine/machine.js';
import { distance, norm, type Vec3 } from '../../math/vector.js';
import type { Motion } from '../../runtime/setpoints.js';
import type { Controller, ControllerEvents, Coordinates, Settings, Status } from '../controller.js';
import { machineOf } from '../describe.js';
import { gcodeNumber } from '../gcode-number.js';
import { OperationLock } from '../lock.js';
import { notReady } from '../not-ready.js';
import { MachineFault, type Transport } from '../transport.js';
import { fieldOf, type Offsets } from './answers.js';
import { areVolatile, axisWords, ConfigCache, type GrblConfig } from './config-cache.js';
import { Alarm, LineRejected, Restart, silence, unnamedAlarm } from './faults.js';
import { comeToRest, halt } from './halt.js';
import { handshake } from './handshake.js';
import { LineEncoder } from './lines.js';
import { GrblLink, POLL_PERIOD, REALTIME } from './link.js';
import { FeedOverride } from './override.js';
import { parsePoint, type Report } from './replies.js';
import { SYNCHRONISE, streamMotion } from './stream.js';
import { Tracker } from './tracker.js';
import { cleanLine } from './typed-line.js';

/** Grbl gives no status while it homes, nor while it rewrites all its settings. */
const HOMING = { patience: 300, mute: true };
const RESTORING = { patience: 10, mute: true };
/** A busy Grbl states its work offset in every 30th report. */
const OFFSET_LIMIT = 32 * POLL_PERIOD;
/** It states the override in every 20th, or one later. */
const OVERRIDE_REPORTS = 22;
const OFFSETS_CLEARED = 'The reset has selected G54, and cleared G92 and the tool length. Check the work zero.';

/** What a fault calls for: a `query` moves nothing, a `jog` or a `command` is one line at a time, and a `stream` is many. */
type Kind = 'query' | 'jog' | 'command' | 'homing' | 'stream';

/** Greets the Grbl 1.1, grblHAL or FluidNC on a link. Without a profile, runs follow the controller's own settings. */
export function connectGrbl(transport: Transport, machine?: Machine, signal?: AbortSignal): Promise<Controller> {
  return new GrblController(transport, machine).open(signal);
}

class GrblController extends EventEmitter<ControllerEvents> implements Controller {
  restarted = false;
  readonly #link: GrblLink;
  readonly #cache: ConfigCache;
  readonly #override: FeedOverride;
  readonly #machine?: Machine;
  readonly #lock = new OperationLock<Kind>();
  #tracker?: Tracker;
  #mayHaveRestarted = false;
  /** Offsets that a reset has cleared, and that an alarm keeps us from putting back. */
  #offsetsToRestore?: Offsets;

  constructor(transport: Transport, machine?: Machine) {
    super();
    this.#machine = machine;
    this.#link = new GrblLink(transport);
    this.#cache = new ConfigCache(this.#link);
    this.#override = new FeedOverride(this.#link);
    this.#link.on('message', (text) => this.emit('message', text));
    this.#link.on('lost', (fault) => this.emit('lost', fault));
    this.#link.on('fault', (reason) => {
      if (this.#lock.current === 'stream') this.hold();
      else if (!this.#lock.current && reason instanceof MachineFault) this.#takeIdleFault(reason);
      // After a restart the position counts from a new zero, and says nothing of the job.
      if (reason instanceof Restart) this.#tracker = undefined;
    });
    this.#link.on('banner', () => {
      this.#mayHaveRestarted = norm(this.status.position) > 0;
    });
    this.#link.on('report', (report) => this.#takeReport(report));
  }

  get firmware(): string {
    return this.#cache.config?.build.firmware ?? 'Grbl';
  }

  get status(): Status {
    return this.#cache.statusCache.status;
  }

  async open(signal?: AbortSignal): Promise<Controller> {
    try {
      const greeted = await handshake(this.#link, signal);
      if (this.#cache.canAsk) {
        // The first try may meet a late banner, or the remains of an earlier sender's line.
        const learn = (): Promise<unknown> => this.#operate('query', signal, () => this.#refresh());
        await learn().catch(learn);
      } else await this.#link.within(OFFSET_LIMIT, () => this.#cache.statusCache.workOffset !== undefined);
      await this.#readOverride();
      this.restarted = greeted && norm(this.status.position) === 0;
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  settings(): Promise<Settings> {
    return this.#operate('query', undefined, async () => (await this.#config()).settings);
  }

  setup(): Promise<Setup> {
    return this.#operate('query', undefined, async () => ({
      ...(await this.#refresh()),
      position: this.status.position,
    }));
  }

  async run(motion: AsyncIterable<Motion> | Iterable<Motion>, signal?: AbortSignal): Promise<void> {
    const { settings, plannerBlocks } = await this.#ready(signal);
    const machine = this.#machine ?? machineOf(settings);
    const { position: start, workOffset } = this.status;
    const step = 1 / Math.min(...machine.axes.map((axis) => axis.stepsPerMm));
    const slack = 2 * step + 4 * this.#cache.statusCache.rounding;
    const tracker = new Tracker({ start, period: machine.period, plannerBlocks, step, slack });
    const stream = async (): Promise<void> => {
      this.#tracker = tracker;
      this.restarted = false;
      this.#link.strict = true;
      if (machine.tool.kind === 'laser') await this.#link.ask('M5');
      await streamMotion(motion, new LineEncoder(machine, { workOffset, start }), this.#link, tracker);
      await this.#arriveAt(tracker.end, slack);
    };
    await this.#operate('stream', signal, stream).finally(() => {
      this.#tracker = undefined;
      this.emit('progress', tracker.progress);
    });
  }

  hold(): void {
    this.#link.realtime(REALTIME.hold);
  }

  resume(): void {
    if (!this.#link.faulted || !this.#lock.current) this.#link.realtime(REALTIME.resume);
  }

  override(factor: number): void {
    this.#override.set(factor);
  }

  async jog(to: Vec3, feed: number, signal?: AbortSignal): Promise<void> {
    if (signal?.aborted) return;
    // An axis that is to stay is not named, so that the rounding of a report cannot move it.
    const words = axisWords(to.map((value, axis) => (value === this.status.position[axis] ? undefined : value)));
    await this.#ready();
    await this.#operate('jog', undefined, async () => {
      await this.#link.ask('M5');
      if (signal?.aborted || !words) return;
      await this.#link.ask(`$J=G21G90G53${words}F${gcodeNumber(60 * feed)}`);
      const cancel = (): void => this.#link.realtime(REALTIME.cancelJog);
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      await this.#link.nextReport(({ resting }) => resting).finally(() => signal?.removeEventListener('abort', cancel));
      await this.#link.nextReport(({ resting }) => resting);
      if (this.status.state !== 'idle') throw notReady(this.status.state);
      const { axes = [] } = (await this.#config()).settings;
      const slack = 2 / Math.min(...axes.map((axis) => axis.stepsPerMm)) + 4 * this.#cache.statusCache.rounding;
      if (!signal?.aborted && distance(this.status.position, to) > slack) {
        throw new MachineFault('The jog was cut short by a hold, or by the end of the travel. Check the position.');
      }
    });
  }

  async home(signal?: AbortSignal): Promise<void> {
    await this.#operate('query', signal, () => this.#refresh());
    await this.#operate('homing', signal, () => this.#link.ask('$H', HOMING));
    this.restarted = false;
    await this.#operate('query', signal, () => this.#recover());
  }

  async probe(depth: number, feed: number, signal?: AbortSignal): Promise<number> {
    await this.#ready(signal);
    const { position, workOffset } = this.status;
    return this.#operate('command', signal, async () => {
      await this.#link.ask('M5');
      const floor = gcodeNumber(position[2] - workOffset[2] - depth);
      const said = await this.#link.ask(`G21G90G94G38.2Z${floor}F${gcodeNumber(60 * feed)}`);
      const [text, touched] = fieldOf(said, 'PRB')?.split(':') ?? [];
      const point = parsePoint(text);
      if (!point || touched !== '1') throw new MachineFault('The controller reported no touch. Probe again.');
      // Left in G38.2, the controller would take the next bare coordinate for a probe move.
      await this.#link.ask('G0');
      await this.#link.nextReport();
      return this.#cache.statusCache.onSteps(this.#cache.statusCache.toMm(point))[2];
    });
  }

  async zero({ x, y, z }: Coordinates): Promise<void> {
    await this.#ready();
    await this.#operate('query', undefined, async () => {
      await this.#link.ask(`G21G10L20P${(this.#cache.offsets?.activeOffset ?? 0) + 1}${axisWords([x, y, z])}`);
      this.restarted = false;
      await this.#refresh();
    });
  }

  unlock(): Promise<void> {
    return this.#operate('query', undefined, async () => {
      const { workOffset } = this.status;
      const answering = await comeToRest(this.#link, 5 * POLL_PERIOD);
      if (!answering || !this.#cache.canAsk) await this.#halt(answering ? 0 : this.#cache.brakingTime);
      this.#link.clearFault();
      if (this.status.state === 'alarm') await this.#link.ask('$X');
      await this.#link.nextReport();
      if (this.status.state !== 'idle') throw notReady(this.status.state);
      await this.#recover();
      if (distance(workOffset, this.status.workOffset) > 0.01) this.emit('message', OFFSETS_CLEARED);
    });
  }

  async send(line: string, signal?: AbortSignal): Promise<string[]> {
    const text = cleanLine(line);
    const words = text.toUpperCase().replaceAll(' ', '');
    const homing = /^\$H[XYZ]*$/.test(words);
    await this.#operate('query', signal, async () => this.status.state === 'check' || this.#refresh());
    return this.#operate(homing ? 'homing' : 'command', signal, async () => {
      const restarts = words.startsWith('$RST=') || (words === '$C' && this.status.state === 'check');
      const wait = homing ? HOMING : restarts ? RESTORING : {};
      const said = await this.#link.ask(text, wait);
      if (restarts) await this.#awaitRestart();
      if (!words.startsWith('$')) await this.#link.ask(SYNCHRONISE);
      await this.#link.nextReport(({ resting }) => resting);
      if (/^\$(?!J=).*=/.test(words)) this.#cache.config = undefined;
      if (this.#cache.canAsk) await this.#refresh();
      return said;
    });
  }

  async close(): Promise<void> {
    const closed = new MachineFault(`The link to ${this.#link.transport.name} was closed.`);
    if (this.#lock.current) {
      this.#link.fail(closed);
      await this.#lock.released;
    }
    await this.#link.close(closed);
  }

  #takeReport(report: Report): void {
    const status = this.#cache.statusCache.take(report);
    this.restarted ||= this.#mayHaveRestarted && norm(status.position) === 0;
    this.#mayHaveRestarted = false;
    if (!this.#lock.current) this.#link.clearFault();
    this.#failIfHeldUp(status);
    this.#tracker?.locate(status.position);
    this.emit('status', status);
    if (this.#tracker) this.emit('progress', this.#tracker.progress);
  }

  /** Another sender may have left one, and Grbl states it only now and then. */
  async #readOverride(): Promise<void> {
    for (let asked = 0; asked < OVERRIDE_REPORTS && !this.#cache.statusCache.knowsOverride; asked++) {
      const seen = this.#link.reports;
      this.#link.realtime(REALTIME.status);
      if (!(await this.#link.within(POLL_PERIOD, () => this.#link.reports > seen))) return;
    }
  }

  /** On hold Grbl reads no line. A query or a jog cannot be aborted while it waits for one, so it must not wait. */
  #failIfHeldUp({ state }: Status): void {
    const kind = this.#lock.current;
    if (this.#link.allAnswered || (kind !== 'query' && kind !== 'jog')) return;
    if (state === 'held' || state === 'door') this.#link.fail(notReady(state));
  }

  /** The reset leaves the alarm's lock in place, and lets the controller speak again. */
  #takeIdleFault(fault: MachineFault): void {
    if (fault instanceof Alarm && fault.needsReset)
      void this.#operate('command', undefined, () => Promise.reject(fault)).catch(() => {});
    this.emit('message', fault.message);
  }

  async #awaitRestart(): Promise<void> {
    await this.#link.within(RESTORING.patience, () => this.#link.faulted);
    this.#link.clearFault();
  }

  async #config(): Promise<GrblConfig> {
    return this.#cache.config ?? this.#cache.readConfig();
  }

  /** Brings settings and offsets up to date. A status from before they changed may be in another unit or frame. */
  async #refresh(): Promise<Offsets> {
    if (!this.#cache.canAsk) await this.#link.nextReport();
    const before = this.#cache.config && JSON.stringify(this.#cache.offsets);
    await this.#config();
    const offsets = await this.#cache.refreshOffsets();
    if (JSON.stringify(offsets) !== before) await this.#link.nextReport();
    return offsets;
  }

  #ready(signal?: AbortSignal): Promise<GrblConfig> {
    return this.#operate('query', signal, async () => {
      await this.#refresh();
      if (this.status.state !== 'idle') throw notReady(this.status.state);
      return this.#config();
    });
  }

  /** The last check of a run: the controller's own count must agree with the plan. */
  async #arriveAt(end: Vec3, slack: number): Promise<void> {
    for (let reports = 0; reports < 3; reports++) {
      await this.#link.nextReport(({ state }) => state === 'idle');
      if (distance(this.status.position, end) <= slack) return;
    }
    throw new MachineFault(
      `The machine ended at ${axisWords(this.status.position)}, not at ${axisWords(end)}, so a line was changed on ` +
        'its way. Check the work, and the cable.',
    );
  }

  /** Runs one operation. If it fails, the machine is made safe before the failure is passed on. */
  #operate<T>(kind: Kind, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    const abort = (): void => this.#link.fail(signal?.reason);
    return this.#lock.run(kind, async () => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', abort);
      this.#link.clearFault();
      try {
        return await work().finally(() => signal?.removeEventListener('abort', abort));
      } catch (error) {
        throw await this.#makeSafe(kind, error);
      } finally {
        this.#link.strict = false;
        this.#link.clearFault();
      }
    });
  }

  /** Returns the error to report: a stop that could not be confirmed outweighs its cause. */
  async #makeSafe(kind: Kind, error: unknown): Promise<unknown> {
    const link = this.#link;
    link.fail(error);
    link.strict = false;
    const overByItself = error instanceof LineRejected || (error instanceof Alarm && error.fromProbe);
    if (kind === 'query' || (kind !== 'stream' && overByItself)) {
      await link.within(1, () => link.allAnswered);
      link.dropUnanswered();
      if (error instanceof Alarm) await comeToRest(link, 1);
      return error;
    }
    const stopped = error instanceof Alarm && (error.positionLost || error.needsReset);
    const confirmed = await this.#halt(kind === 'homing' || stopped ? 0 : this.#cache.brakingTime);
    if (confirmed && !(error instanceof Restart)) await this.#afterHalt();
    if (link.lost) return link.lost;
    if (error instanceof MachineFault && error.positionLost) return error;
    if (!confirmed) return silence(link.transport.name);
    const resetInMotion = kind === 'stream' && this.status.state === 'alarm' && !(error instanceof Alarm);
    return resetInMotion ? unnamedAlarm() : error;
  }

  async #halt(brakingTime: number): Promise<boolean> {
    // Even plain G54 is owed, since a start-up line may select another.
    this.#offsetsToRestore ??= this.#cache.offsets;
    const confirmed = await halt(this.#link, brakingTime);
    if (confirmed) this.#tracker?.locate(this.status.position, true);
    return confirmed;
  }

  async #afterHalt(): Promise<void> {
    this.#link.clearFault();
    if (this.status.state === 'idle') await this.#recover().catch(() => {});
    if (this.#offsetsToRestore && areVolatile(this.#offsetsToRestore)) this.emit('message', OFFSETS_CLEARED);
  }

  async #recover(): Promise<void> {
    if (!this.#cache.canAsk) await this.#link.nextReport();
    if (this.#offsetsToRestore) await this.#cache.restoreOffsets(this.#offsetsToRestore);
    await this.#link.nextReport();
    this.#offsetsToRestore = undefined;
    await this.#refresh();
  }
}
