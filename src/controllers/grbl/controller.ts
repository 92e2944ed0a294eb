import { EventEmitter } from 'node:events';
import type { Setup } from '../../job/job.js';
import { axesOf, type Machine, ROTARY_AXIS, turnScaleOf } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { distance, type Vec3 } from '../../math/vector.js';
import { distance as distance4, type Vec4, withW } from '../../math/vector4.js';
import type { Motion } from '../../runtime/setpoints.js';
import { isFlexible } from '../../shaping/frame.js';
import type {
  Controller,
  ControllerEvents,
  Coordinates,
  ProbeMove,
  ProgramLine,
  Settings,
  Status,
} from '../controller.js';
import { machineOf } from '../describe.js';
import { notReady } from '../not-ready.js';
import { checkProbeStart } from '../probe-start.js';
import { MachineFault, type Transport } from '../transport.js';
import type { ConfigCache } from './config-cache.js';
import { axisWords, positionOf, workOffsetOf } from './coordinates.js';
import { LineRejected } from './faults.js';
import { comeToRest } from './halt.js';
import { jogLine } from './jog-line.js';
import { LineEncoder, toolOffLines } from './lines.js';
import { type GrblLink, type LineOptions, POLL_PERIOD, REALTIME } from './link.js';
import { FeedOverride } from './override.js';
import { probeTowards } from './probe.js';
import { RAW_SLACK, streamRaw } from './raw-stream.js';
import { GrblSession, OFFSETS_CLEARED } from './session.js';
import { SYNCHRONISE, streamMotion } from './stream.js';
import { Tracker } from './tracker.js';
import { cleanLine } from './typed-line.js';

/** Grbl gives no status while it homes, nor while it rewrites all its settings. */
const HOMING = { patience: 300, mute: true };
const RESTORING = { patience: 10, mute: true };

/** Greets the Grbl 1.1, grblHAL or FluidNC on a link. Without a profile, runs follow the controller's own settings. */
export function connectGrbl(transport: Transport, machine?: Machine, signal?: AbortSignal): Promise<Controller> {
  return new GrblController(transport, machine).open(signal);
}

class GrblController extends EventEmitter<ControllerEvents> implements Controller {
  readonly #session: GrblSession;
  readonly #link: GrblLink;
  readonly #cache: ConfigCache;
  readonly #override: FeedOverride;
  readonly #machine?: Machine;
  #wasOverridden = false;

  constructor(transport: Transport, machine?: Machine) {
    super();
    this.#machine = machine;
    this.#session = new GrblSession(transport, this);
    this.#link = this.#session.link;
    this.#cache = this.#session.cache;
    this.#override = new FeedOverride(this.#link);
  }

  get restarted(): boolean {
    return this.#session.restarted;
  }

  get firmware(): string {
    return this.#cache.config?.build.firmware ?? 'Grbl';
  }

  get status(): Status {
    return this.#cache.statusCache.status;
  }

  open(signal?: AbortSignal): Promise<Controller> {
    return this.#session.open(signal).then(() => this);
  }

  close(): Promise<void> {
    return this.#session.close();
  }

  settings(): Promise<Settings> {
    return this.#session.operate('query', undefined, async () => (await this.#session.config()).settings);
  }

  setup(): Promise<Setup> {
    return this.#session.operate('query', undefined, async () => {
      const { rotary, ...offsets } = await this.#session.refresh();
      this.#cache.refuseRotation();
      const { position, rotary: turned } = this.status;
      return { ...offsets, position, ...(rotary && turned && { rotary: { ...rotary, position: turned.position } }) };
    });
  }

  async run(
    motion: AsyncIterable<Motion> | Iterable<Motion>,
    signal?: AbortSignal,
    program?: Iterable<ProgramLine>,
  ): Promise<void> {
    const { settings, plannerBlocks } = await this.#session.ready(signal);
    // What `F` means is up to the controller that is there, whichever the profile names.
    const machine = { ...(this.#machine ?? machineOf(settings)), controller: settings.controller };
    if (machine.rotary) this.#demandRotary();
    const [start, workOffset, arc] = [positionOf(this.status), workOffsetOf(this.status), turnScaleOf(machine)];
    const step = Math.max(
      ...axesOf(machine).map(({ stepsPerMm }, axis) => (axis === ROTARY_AXIS ? arc : 1) / stepsPerMm),
    );
    const slack = 2 * step + 4 * Math.max(1, arc) * this.#cache.statusCache.rounding + (program ? RAW_SLACK : 0);
    const accelerations =
      settings.axes && [...settings.axes, settings.rotary].map((axis) => axis?.maxAcceleration ?? Infinity);
    const tracker = new Tracker({ start, turnScale: arc, period: machine.period, plannerBlocks, step, slack });
    const stream = async (): Promise<void> => {
      this.#session.tracker = tracker;
      this.#session.restarted = false;
      this.#link.strict = true;
      if (machine.tool.kind === 'laser') await this.#link.ask('M5');
      if (program) await streamRaw(motion, program, this.#link, tracker, machine.period);
      else
        await streamMotion(motion, new LineEncoder(machine, { workOffset, start, accelerations }), this.#link, tracker);
      await this.#arrive(tracker);
    };
    await this.#session.operate('stream', signal, stream).finally(() => {
      this.#session.tracker = undefined;
      this.emit('progress', tracker.progress);
      // The reset that ends a stopped run only cuts the servo's signal, and leaves the pen on the paper.
      return this.#liftPen().catch(() => {});
    });
  }

  hold(): void {
    this.#link.realtime(REALTIME.hold);
  }

  resume(): void {
    if (!this.#link.faulted || !this.#session.lock.current) this.#link.realtime(REALTIME.resume);
  }

  override(factor: number): void {
    if (factor !== 1 && !this.#wasOverridden && this.#machine && isFlexible(this.#machine))
      this.emit('message', 'This controller overrides the feed by itself, so input shaping is out of tune until 100%.');
    this.#wasOverridden = factor !== 1;
    this.#override.set(factor);
  }

  async jog(to: Vec3, feed: number, signal?: AbortSignal, angle?: number): Promise<void> {
    if (signal?.aborted) return;
    const from = positionOf(this.status);
    const config = await this.#session.ready();
    if (angle !== undefined) this.#demandRotary();
    if (angle !== undefined && !this.#machine?.rotary) {
      throw new Refusal('jog', undefined, 'a turn of A needs a profile with [axes.a], whose radius gives it a length.');
    }
    const line = jogLine(from, withW(to, angle ?? from[ROTARY_AXIS]), feed, config, this.#machine?.rotary);
    await this.#session.operate('jog', undefined, async () => {
      await this.#turnToolOff();
      if (signal?.aborted || !line) return;
      await this.#link.ask(line);
      const cancel = (): void => this.#link.realtime(REALTIME.cancelJog);
      if (signal?.aborted) cancel();
      signal?.addEventListener('abort', cancel);
      await this.#link.nextReport(({ resting }) => resting).finally(() => signal?.removeEventListener('abort', cancel));
      await this.#link.nextReport(({ resting }) => resting);
      if (this.status.state !== 'idle') throw notReady(this.status.state);
      const unturned = angle === undefined ? 0 : Math.abs(positionOf(this.status)[ROTARY_AXIS] - angle);
      const isShort = distance(this.status.position, to) > this.#cache.slack || unturned > this.#cache.rotarySlack;
      if (isShort && !signal?.aborted) {
        throw new MachineFault('The jog was cut short by a hold, or by the end of the travel. Check the position.');
      }
    });
  }

  async home(signal?: AbortSignal): Promise<void> {
    await this.#session.operate('query', signal, async () => {
      await this.#session.refresh();
      if (this.status.state === 'alarm') await this.#reset(0);
    });
    await this.#liftPen();
    await this.#session.operate('homing', signal, () => this.#leaveAlarm('$H', HOMING));
    this.#session.restarted = false;
    await this.#session.operate('query', signal, () => this.#session.recover());
  }

  async probe(move: ProbeMove, signal?: AbortSignal): Promise<Vec3 | undefined> {
    await this.#session.ready(signal);
    return this.#session.operate('command', signal, async () => {
      await this.#turnToolOff();
      await this.#link.nextReport();
      checkProbeStart(this.status, move);
      return probeTowards(this.#link, this.#cache, move);
    });
  }

  async zero({ x, y, z, a }: Coordinates): Promise<void> {
    await this.#session.ready();
    if (a !== undefined) this.#demandRotary();
    await this.#session.operate('query', undefined, async () => {
      await this.#link.ask(`G21G10L20P${(this.#cache.offsets?.activeOffset ?? 0) + 1}${axisWords([x, y, z, a])}`);
      this.#session.restarted = false;
      await this.#session.refresh();
    });
  }

  async setWorkOffset(index: number, { x, y, z, a }: Coordinates): Promise<void> {
    await this.#session.ready();
    if (a !== undefined) this.#demandRotary();
    await this.#session.operate('query', undefined, async () => {
      await this.#link.ask(`G21G10L2P${index + 1}${axisWords([x, y, z, a])}`);
      await this.#session.refresh();
    });
  }

  unlock(): Promise<void> {
    return this.#session.operate('query', undefined, async () => {
      const workOffset = workOffsetOf(this.status);
      const answering = await comeToRest(this.#link, 5 * POLL_PERIOD);
      if (!answering || this.status.state !== 'idle') await this.#reset(answering ? 0 : this.#cache.brakingTime);
      this.#link.clearFault();
      if (this.status.state === 'alarm') await this.#leaveAlarm('$X');
      await this.#link.nextReport();
      if (this.status.state !== 'idle') throw notReady(this.status.state);
      await this.#session.recover();
      if (distance4(workOffset, workOffsetOf(this.status)) > 0.01) this.emit('message', OFFSETS_CLEARED);
    });
  }

  async send(line: string, signal?: AbortSignal): Promise<string[]> {
    const text = cleanLine(line);
    const words = text.toUpperCase().replaceAll(' ', '');
    const homing = /^\$H[XYZA]*$/.test(words);
    await this.#session.operate('query', signal, async () => this.status.state === 'check' || this.#session.refresh());
    return this.#session.operate(homing ? 'homing' : 'command', signal, async () => {
      const restarts = words.startsWith('$RST=') || (words === '$C' && this.status.state === 'check');
      const wait = homing ? HOMING : restarts ? RESTORING : {};
      const said = await this.#link.ask(text, wait);
      if (restarts) await this.#awaitRestart();
      if (!words.startsWith('$')) await this.#link.ask(SYNCHRONISE);
      await this.#link.nextReport(({ resting }) => resting);
      // On FluidNC a tool change can swap the spindle for a laser.
      if (/^\$(?!J=).*=|M0*61?(?!\d)/.test(words)) this.#cache.config = undefined;
      if (this.#cache.canAsk) await this.#session.refresh();
      return said;
    });
  }

  /**
   * After a limit alarm or an emergency stop, grblHAL and FluidNC answer as in any alarm, but leave it only after a
   * reset. The status does not tell which alarm it is, so each gets one. At rest a reset keeps the position.
   */
  async #reset(brakingTime: number): Promise<void> {
    await this.#session.halt(brakingTime);
    this.#link.clearFault();
  }

  #demandRotary(): void {
    if (this.status.rotary) return;
    throw new Refusal(this.#link.transport.name, undefined, 'the controller has no A as its fourth axis.');
  }

  /** A pen that is up already needs no time to settle. */
  async #turnToolOff(): Promise<void> {
    const tool = this.#machine?.tool;
    const lines = toolOffLines(tool);
    for (const text of this.status.power === tool?.servo?.up.power ? lines.slice(0, 1) : lines)
      await this.#link.ask(text);
  }

  /** In an alarm the controller takes no G-code, so the pen stays as it is. */
  async #liftPen(): Promise<void> {
    if (!this.#machine?.tool.servo || this.status.state !== 'idle' || this.#link.lost) return;
    await this.#session.operate('query', undefined, async () => {
      await this.#turnToolOff();
      await this.#link.nextReport();
    });
  }

  async #leaveAlarm(command: string, options?: LineOptions): Promise<void> {
    await this.#link.ask(command, options).catch((error) => {
      if (error instanceof LineRejected) this.#session.tellOfClearedOffsets();
      throw error;
    });
  }

  async #awaitRestart(): Promise<void> {
    await this.#link.within(RESTORING.patience, () => this.#link.faulted);
    this.#link.clearFault();
  }

  /** The last check of a run: the controller's own count must agree with the plan. */
  async #arrive(tracker: Tracker): Promise<void> {
    for (let reports = 0; reports < 3; reports++) {
      await this.#link.nextReport(({ state }) => state === 'idle');
      if (tracker.isAtEnd(positionOf(this.status))) return;
    }
    const wordsOf = (point: Vec4): string => axisWords(this.#machine?.rotary ? point : point.slice(0, ROTARY_AXIS));
    throw new MachineFault(
      `The machine ended at ${wordsOf(positionOf(this.status))}, not at ${wordsOf(tracker.end)}, so a line was changed on ` +
        'its way. Check the work, and the cable.',
    );
  }
}
