import { EventEmitter, once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { listPorts } from '../../controllers/serial.js';
import { minus } from '../../math/vector.js';
import type { Operator } from '../../operate/operator.js';
import type { PreparedRun } from '../../operate/prepare.js';
import type { Pause, PauseApproach } from '../../operate/run/pause.js';
import type { JobSession } from '../job-session.js';
import { jobOf } from '../preview/job-inputs.js';
import { Declined, describe } from '../problem.js';
import { type MachineConnection, openPort, openSimulator } from './link.js';
import { type MachineSessionState, type RunState, SIMULATOR, type Task } from './state.js';

interface MachineSessionOptions {
  readonly baud?: number;
}

type Work = (signal: AbortSignal) => Promise<unknown>;

/** The machine's side of the server. It outlives every page, and so does a run. */
export class MachineSession extends EventEmitter<{ change: []; continue: [] }> {
  readonly #jobSession: JobSession;
  readonly #options: MachineSessionOptions;
  /** The port whose settings gave the job session its profile. */
  #describedPort?: string;
  #link?: MachineConnection;
  #prepared?: PreparedRun;
  #state: Omit<MachineSessionState, 'link'> = { ports: [], isStopping: false };
  /** Aborts all that is under way, and is then replaced. */
  #brake = new AbortController();
  readonly #underWay = new Set<Promise<unknown>>();
  #serial = Date.now();

  constructor(jobSession: JobSession, options: MachineSessionOptions) {
    super();
    this.#jobSession = jobSession;
    this.#options = options;
    jobSession.on('order', () => {
      const { notice } = this.#state;
      this.#set({ ready: undefined, resumeLine: undefined, notice: notice?.tone === 'bad' ? notice : undefined });
      void this.#findResumeLine();
    });
  }

  get state(): MachineSessionState {
    if (!this.#link) return this.#state;
    const { port, operator, machine } = this.#link;
    const isCurrent = isDeepStrictEqual(machine, this.#jobSession.machine);
    return { ...this.#state, link: { port, firmware: operator.firmware, status: operator.status, isCurrent } };
  }

  get operator(): Operator {
    if (!this.#link) throw new Declined('No machine is connected. Connect one first.');
    return this.#link.operator;
  }

  /** The job and its values stay as they are while the machine works with them. */
  demandRest(): void {
    if (this.#state.run || this.#state.task) throw busy();
  }

  async listPorts(): Promise<void> {
    this.#set({ ports: await listPorts() });
  }

  connect(port: string): Promise<void> {
    this.demandRest();
    return this.#perform('connect', async (signal) => {
      await this.#drop();
      const { machine, hasProfile } = this.#jobSession;
      const { baud } = this.#options;
      const isKnown = hasProfile || port === SIMULATOR || port === this.#describedPort;
      const link = await (port === SIMULATOR
        ? openSimulator(machine, signal)
        : openPort(port, { machine: isKnown ? machine : undefined, baud, signal }));
      this.#link = link;
      link.operator
        .on('status', () => this.emit('change'))
        .on('progress', (progress) => this.#state.run && this.#set({ run: { ...this.#state.run, ...progress } }))
        .on('message', (text) => this.#tell('plain', text))
        .on('lost', (fault) => void this.#lose(link, fault));
      if (isKnown) return this.#findResumeLine();
      this.#describedPort = port;
      this.#jobSession.adopt(await link.operator.describe());
    });
  }

  async disconnect(): Promise<void> {
    this.demandRest();
    await this.#perform('connect', () => this.#drop());
  }

  /** Does something that may move the machine or its zero, so a job has to be checked again after it. */
  byHand(task: Task, work: (operator: Operator, signal: AbortSignal) => Promise<unknown>): Promise<void> {
    const { operator } = this;
    if (this.#state.task || (this.#state.run && !this.#state.run.pause)) throw busy();
    this.cancel();
    return this.#perform(task, (signal) => work(operator, signal));
  }

  /** Plans the open job from where the machine stands. Nothing moves. */
  check(from?: number | 'resume'): Promise<void> {
    const { operator } = this;
    const { order } = this.#jobSession;
    this.demandRest();
    if (!order) throw new Declined('Open a job first.');
    if (!this.state.link?.isCurrent) {
      throw new Declined('The machine was connected with other limits. Connect again to run with these.');
    }
    this.cancel();
    return this.#perform('check', async (signal) => {
      const onProgress = (share: number): void => this.#set({ share });
      const start = from === 'resume' ? { resume: true } : { fromLine: from };
      const prepared = await operator.prepare(await jobOf(order), { ...start, signal, onProgress });
      signal.throwIfAborted();
      const { line, duration, warnings, approach, workOffset, cutBounds = prepared.bounds } = prepared;
      const bounds = { min: minus(cutBounds.min, workOffset), max: minus(cutBounds.max, workOffset) };
      this.#prepared = prepared;
      const steps = approach.map(({ kind }) => kind);
      this.#set({ ready: { id: ++this.#serial, line, duration, bounds, warnings, approach: steps } });
    });
  }

  cancel(): void {
    this.#set({ ready: undefined });
  }

  frame(id: number): Promise<void> {
    const prepared = this.#readied(id);
    return this.#perform('frame', (signal) => this.operator.frame(prepared, { signal }));
  }

  async start(id: number): Promise<void> {
    const prepared = this.#readied(id);
    this.#set({ ready: undefined, run: { line: prepared.line, time: 0, duration: prepared.duration } });
    await this.#attempt(async (signal) => {
      await this.operator.run(prepared, {
        signal,
        onPause: (pause) => this.#pause(pause),
        onApproach: (way) => this.#pause(way).then(() => true),
      });
      this.#set({ notice: { tone: 'good', text: 'The job is done.' } });
    });
    this.#set({ run: undefined });
    await this.#findResumeLine();
  }

  /** Goes on after the pause that a page showed. */
  continue(id: number): void {
    if (this.#state.task) throw busy();
    if (this.#state.run?.pause?.id === id) this.emit('continue');
  }

  /** Brakes whatever moves, turns the tool off, and withdraws a job that waits for its start. */
  stop(): void {
    this.#brake.abort();
    this.#brake = new AbortController();
    const isBusy = this.#underWay.size > 0;
    // Motion that an earlier sender left behind is nobody's task.
    if (!isBusy && ['run', 'jog'].includes(this.#link?.operator.status.state ?? '')) this.operator.hold();
    this.#set({ ready: undefined, isStopping: isBusy });
  }

  async close(): Promise<void> {
    this.stop();
    await Promise.all(this.#underWay);
    await this.#drop();
  }

  #readied(id: number): PreparedRun {
    this.demandRest();
    if (this.#prepared && this.#state.ready?.id === id) return this.#prepared;
    throw new Declined('Something has changed since the job was checked. Check it again.');
  }

  /** Waits for Continue: first in the pause itself, and then with the approach shown. */
  async #pause({ reason, tool, signal, approach, warnings }: Pause & Partial<PauseApproach>): Promise<void> {
    const show = (pause?: RunState['pause']): void =>
      this.#set({ run: this.#state.run && { ...this.#state.run, pause } });
    show({ id: ++this.#serial, reason, tool, approach: approach?.map(({ kind }) => kind), warnings });
    await once(this, 'continue', { signal }).finally(show);
  }

  async #perform(task: Task, work: Work): Promise<void> {
    this.#set({ task });
    await this.#attempt(work);
    this.#set({ task: undefined, share: undefined });
  }

  /** How it ends is shown on every page, also on one that opens later. */
  async #attempt(work: Work): Promise<void> {
    const { signal } = this.#brake;
    this.#set({ notice: undefined });
    const attempt = work(signal).catch((error) => {
      const { run } = this.#state;
      const text = run ? `Stopped at line ${run.line}. The tool is off.` : 'Stopped.';
      const isStop = signal.aborted && error?.name === 'AbortError';
      this.#set({ notice: isStop ? { tone: 'plain', text } : { tone: 'bad', text: describe(error) } });
    });
    this.#underWay.add(attempt);
    await attempt;
    this.#underWay.delete(attempt);
    if (this.#underWay.size === 0) this.#set({ isStopping: false });
  }

  async #findResumeLine(): Promise<void> {
    const file = this.#jobSession.order?.file;
    const point = file && (await this.#link?.operator.resumePoint(file).catch(() => undefined));
    if (file === this.#jobSession.order?.file) this.#set({ resumeLine: point?.line });
  }

  /** What was under way tells of the fault itself, and with the line. */
  async #lose(link: MachineConnection, fault: Error): Promise<void> {
    await Promise.all(this.#underWay);
    if (this.#link !== link) return;
    this.#tell('bad', fault.message);
    await this.#drop().catch(() => {});
  }

  async #drop(): Promise<void> {
    const link = this.#link;
    this.#link = undefined;
    this.#set({ ready: undefined, resumeLine: undefined });
    await link?.close();
  }

  /** A fault stays in view until the next command, whatever follows from it. */
  #tell(tone: 'plain' | 'bad', text: string): void {
    if (this.#state.notice?.tone !== 'bad') this.#set({ notice: { tone, text } });
  }

  #set(change: Partial<MachineSessionState>): void {
    this.#state = { ...this.#state, ...change };
    this.emit('change');
  }
}

const busy = (): Declined => new Declined('The machine is busy. Wait, or stop it first.');
