import { EventEmitter, once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { ProfileChoices } from '../../controllers/describe.js';
import { listPorts } from '../../controllers/serial.js';
import type { FrameOptions } from '../../operate/frame.js';
import type { Operator } from '../../operate/operator.js';
import type { PreparedRun } from '../../operate/prepare.js';
import type { Pause, PauseApproach } from '../../operate/run/pause.js';
import { isToolOn } from '../../operate/words.js';
import type { JobSession } from '../job-session.js';
import { type JobInputs, jobOf } from '../preview/job-inputs.js';
import { Declined, describe } from '../problem.js';
import { Activity, busy } from './activity.js';
import type { HandWork } from './by-hand.js';
import { Connector } from './connector.js';
import { MachineConsole } from './console.js';
import type { MachineConnection } from './link.js';
import { Mapping } from './mapping.js';
import { noticeOf, withMessage } from './notice.js';
import { SilenceWatch } from './silence.js';
import type { MachineSessionState, Notice, PauseState, Task } from './state.js';
import { pauseOf, readyOf } from './views.js';

/** Where a run is to start, if not at the beginning. */
type Start = number | 'resume' | undefined;

interface CheckedJob {
  readonly inputs: JobInputs;
  readonly from: Start;
  readonly prepared: PreparedRun;
}

/** A controller cannot go on with these after a hold, so a hold ends them. */
const UNHOLDABLE: readonly (Task | undefined)[] = ['jog', 'move', 'home', 'probe', 'map'];

/** The machine's side of the server. It outlives every page, and so does a run. */
export class MachineSession extends EventEmitter<{ change: []; answer: [goesOn: boolean] }> {
  readonly mapping: Mapping;
  readonly console = new MachineConsole(() => this.emit('change'));
  readonly #jobSession: JobSession;
  readonly #connector: Connector;
  readonly #activity = new Activity(() => this.emit('change'));
  #link?: MachineConnection;
  #silence?: SilenceWatch;
  /** Whether the tool or the coolant may have been left on by hand. */
  #hasSwitched = false;
  #checked?: CheckedJob;
  #state: Omit<MachineSessionState, 'link' | 'task' | 'isStopping' | 'log'> = { ports: [] };
  #serial = Date.now();

  constructor(jobSession: JobSession, { baud }: { readonly baud?: number }) {
    super();
    this.#jobSession = jobSession;
    this.#connector = new Connector(jobSession, baud);
    this.mapping = new Mapping(jobSession, () => this.emit('change'));
    jobSession.on('order', () => {
      const { notice } = this.#state;
      this.#set({ ready: undefined, resumeLine: undefined, notice: notice?.tone === 'bad' ? notice : undefined });
      void this.#findResumeLine();
    });
  }

  get state(): MachineSessionState {
    const { task, isStopping } = this.#activity;
    const state = { ...this.#state, task, isStopping, map: this.mapping.state, log: this.console.log };
    if (!this.#link) return state;
    const { port, operator, machine } = this.#link;
    const { firmware, status } = operator;
    const isCurrent = isDeepStrictEqual(machine, this.#jobSession.machine);
    // Grbl says nothing while it homes.
    const isSilent = Boolean(this.#silence?.isSilent) && task !== 'home';
    const link = { port, firmware, status, machine, isCurrent, isSilent, isToolOn: isToolOn(machine, status.power) };
    return { ...state, link };
  }

  get operator(): Operator {
    if (!this.#link) throw new Declined('No machine is connected. Connect one first.');
    return this.#link.operator;
  }

  /** The job and its values stay as they are while the machine works with them. */
  demandRest(): void {
    if (!this.#activity.isIdle) throw busy();
  }

  async listPorts(): Promise<void> {
    this.#set({ ports: await listPorts() });
  }

  connect(port: string): Promise<void> {
    return this.#afterDrop(async (signal) => {
      await this.#connector.connect(port, signal, (link) => this.#attach(link));
      await this.#findResumeLine();
    });
  }

  describeBoard(port: string, choices: ProfileChoices): Promise<void> {
    return this.#afterDrop(async (signal) =>
      this.#tell('plain', await this.#connector.describe(port, choices, signal)),
    );
  }

  disconnect(): Promise<void> {
    return this.#afterDrop();
  }

  /** Does something that may move the machine or its zero, so a job has to be checked again after it. */
  byHand(task: Task, work: HandWork): Promise<void> {
    const { operator } = this;
    if (this.#activity.task || (this.#state.run && !this.#state.run.pause)) throw busy();
    this.cancel();
    if (task === 'switch' || task === 'send') this.#hasSwitched = true;
    return this.#perform(task, async (signal) => {
      const said = await work(operator, signal);
      if (typeof said === 'string') this.#tell('good', said);
    });
  }

  showDroppedSteps(droppedSteps: number): void {
    this.#set({ droppedSteps });
  }

  /** Plans the open job from where the machine stands. Nothing moves. */
  check(from: Start): Promise<void> {
    const { operator } = this;
    const { order } = this.#jobSession;
    this.demandRest();
    if (!order) throw new Declined('Open a job first.');
    if (!this.state.link?.isCurrent) {
      throw new Declined('The machine was connected with other limits. Connect again to run with these.');
    }
    this.cancel();
    return this.#perform('check', (signal) => this.#prepare(operator, order, from, signal));
  }

  cancel(): void {
    this.#set({ ready: undefined });
  }

  /** A frame before an approach leaves the tool lifted, so the job is then checked again from there. */
  frame(id: number, { power, seconds }: FrameOptions): Promise<void> {
    const { operator } = this;
    const { inputs, from, prepared } = this.#readied(id);
    return this.#perform('frame', async (signal) => {
      const start = operator.status.position;
      await operator.frame(prepared, { power, seconds, signal }).finally(() => {
        if (!isDeepStrictEqual(operator.status.position, start)) this.cancel();
      });
      if (!this.#state.ready) await this.#prepare(operator, inputs, from, signal);
    });
  }

  async start(id: number): Promise<void> {
    const { operator } = this;
    const { prepared } = this.#readied(id);
    this.#set({ ready: undefined, run: { line: prepared.line, time: 0, duration: prepared.duration } });
    await this.#perform(undefined, async (signal) => {
      await operator.run(prepared, {
        signal,
        onPause: async (pause) => void (await this.#pause(pause)),
        onApproach: (way) => this.#pause(way),
      });
      this.#set({ notice: { tone: 'good', text: 'The job is done.' } });
    });
    this.#set({ run: undefined });
    await this.#findResumeLine();
  }

  /** Ends the pause that a page showed. Only an approach can be declined, which leads back to the pause. */
  answer(id: number, goesOn: boolean): void {
    if (this.#activity.task) throw busy();
    const pause = this.#state.run?.pause;
    if (pause?.id !== id || !(goesOn || pause.approach)) return;
    this.#set({ notice: undefined });
    this.emit('answer', goesOn);
  }

  /** Brakes whatever moves, turns the tool off, and withdraws a job that waits for its start. */
  async stop(): Promise<void> {
    const { link } = this.state;
    // What an earlier sender left moving or turning is nobody's task.
    if (this.#activity.isIdle && link) {
      if (['run', 'jog'].includes(link.status.state)) this.operator.hold();
      this.#hasSwitched ||= link.isToolOn;
    }
    this.#activity.stop('all');
    this.cancel();
    await this.#activity.ended;
    if (this.#hasSwitched && this.#activity.isIdle) await this.#activity.begin('switch', () => this.#switchOff());
  }

  hold(): void {
    if (UNHOLDABLE.includes(this.#activity.task)) this.stopTask();
    else this.operator.hold();
  }

  /** Stops what is being done by hand, and leaves a paused job waiting. */
  stopTask(): void {
    this.#activity.stop('task');
  }

  async close(): Promise<void> {
    await this.stop();
    await this.#activity.ended;
    await this.#drop();
  }

  #afterDrop(work?: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.demandRest();
    return this.#perform('connect', (signal) => this.#drop().then(() => work?.(signal)));
  }

  #attach(link: MachineConnection): void {
    const silence = new SilenceWatch(() => this.emit('change'));
    [this.#link, this.#silence] = [link, silence];
    link.operator
      .on('status', () => {
        silence.hear();
        this.emit('change');
      })
      .on('progress', (progress) => this.#state.run && this.#set({ run: { ...this.#state.run, ...progress } }))
      .on('message', (text) => {
        this.console.add('answer', text);
        this.#tell('plain', text);
      })
      .on('lost', (fault) => void this.#lose(link, fault));
    this.#set({ lastPort: link.port });
    if (link.greeting) this.#tell('plain', link.greeting);
  }

  async #prepare(operator: Operator, inputs: JobInputs, from: Start, signal: AbortSignal): Promise<void> {
    const onProgress = (share: number): void => this.#set({ share });
    const start = from === 'resume' ? { resume: true } : { fromLine: from };
    const prepared = await operator.prepare(await jobOf(inputs), { ...start, signal, onProgress });
    signal.throwIfAborted();
    this.#checked = { inputs, from, prepared };
    this.#set({ ready: readyOf(++this.#serial, prepared) });
  }

  #readied(id: number): CheckedJob {
    this.demandRest();
    if (this.#checked && this.#state.ready?.id === id) return this.#checked;
    throw new Declined('Something has changed since the job was checked. Check it again.');
  }

  /** Waits for an answer: first in the pause itself, and then with the approach shown. */
  async #pause(pause: Pause & Partial<PauseApproach>): Promise<boolean> {
    const show = (pause?: PauseState): void => this.#set({ run: this.#state.run && { ...this.#state.run, pause } });
    show(pauseOf(++this.#serial, pause, this.operator.status.workOffset));
    const [goesOn] = await once(this, 'answer', { signal: pause.signal }).finally(show);
    return goesOn;
  }

  /** Does a task, or with none a run. How it ends is shown on every page, also on one that opens later. */
  #perform(task: Task | undefined, work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
    this.#set({ notice: undefined, droppedSteps: undefined });
    return this.#activity.begin(task, async (signal) => {
      await work(signal).catch((error) => this.#set({ notice: noticeOf(error, signal, task ? {} : this.state) }));
      this.#set({ share: undefined });
    });
  }

  /** An alarm or a reset has turned the tool off already. */
  async #switchOff(): Promise<void> {
    const { link } = this.state;
    if (!this.#hasSwitched || link?.status.state !== 'idle' || link.isSilent) return;
    this.#hasSwitched = false;
    await this.operator.toolOff().catch((error) => this.#tell('bad', describe(error)));
  }

  async #findResumeLine(): Promise<void> {
    const file = this.#jobSession.order?.file;
    const point = file && (await this.#link?.operator.resumePoint(file).catch(() => undefined));
    if (file === this.#jobSession.order?.file) this.#set({ resumeLine: point?.line });
  }

  /** What was under way tells of the fault itself, and with the line. */
  async #lose(link: MachineConnection, fault: Error): Promise<void> {
    await this.#activity.ended;
    if (this.#link !== link) return;
    this.#hasSwitched = false;
    this.#tell('bad', fault.message);
    await this.#drop().catch(() => {});
  }

  async #drop(): Promise<void> {
    if (this.#hasSwitched) await this.#switchOff();
    const link = this.#link;
    this.#link = undefined;
    this.#silence?.close();
    this.#set({ ready: undefined, resumeLine: undefined });
    await link?.close();
  }

  #tell(tone: Notice['tone'], text: string): void {
    this.#set({ notice: withMessage(this.#state.notice, tone, text) });
  }

  #set(change: Partial<MachineSessionState>): void {
    this.#state = { ...this.#state, ...change };
    this.emit('change');
  }
}
