// The page's one link to the server, which holds all state that matters.
import { batch, computed, type Signal, signal } from '@preact/signals';
import type { PageCommand } from '../commands.js';
import type { MachineSessionState } from '../machine/state.js';
import type { JobSessionState, Message } from '../state.js';

const RETRY_MS = 1000;
const token = new URLSearchParams(location.search).get('token') ?? '';

/** Both are set before anything is drawn. */
export const jobSession = signal() as Signal<JobSessionState>;
export const machineSession = signal() as Signal<MachineSessionState>;
export const job = computed(() => jobSession.value?.job);
/** While the machine works, the job and its values stay as they are. */
export const isBusy = computed(() => Boolean(machineSession.value.run || machineSession.value.task));
/** Whether the tolerance or a limit differs from the profile's. */
export const isTrying = computed(
  () => JSON.stringify(jobSession.value.machine) !== JSON.stringify(jobSession.value.profile),
);
export const isOnline = signal(false);
/** Why this page's latest request was not met. */
export const failure = signal<{ readonly text: string }>();

/** Each field on the page, with a function that takes what has been typed in it, and gives its fault. */
export const fields = new Map<HTMLElement, () => string | undefined>();

/** These calm the machine or move nothing, so no field holds them up. */
const ALWAYS = new Set<PageCommand['do']>([
  'stop',
  'stop task',
  'hold',
  'keep jog',
  'release jog',
  'cancel',
  'list ports',
  'list profiles',
  'make',
]);

let socket: WebSocket;
let ticket = 0;
/** For each value that the server has yet to take, who is to hear of a refusal. */
const unanswered = new Map<number, (words: string) => void>();
/** Set while a field commits its value. */
let onRefusal: ((words: string) => void) | undefined;
/** The typed changes that wait for those answers, and the actions that wait for both. */
const changes: (() => void)[] = [];
let waiting: (() => void)[] = [];

export const addressOf = (path: string, query = {}): string => `${path}?${new URLSearchParams({ ...query, token })}`;

/** Resolves with the first state, and from then on connects again whenever the link breaks. */
export function connect(): Promise<void> {
  return new Promise(function open(resolve) {
    socket = new WebSocket(`ws://${location.host}${addressOf('/socket')}`);
    socket.onmessage = ({ data }) => {
      hear(JSON.parse(data));
      resolve();
    };
    socket.onclose = () => {
      isOnline.value = false;
      unanswered.clear();
      changes.length = 0;
      waiting = [];
      setTimeout(open, RETRY_MS, resolve);
    };
  });
}

function hear(message: Message): void {
  if ('state' in message) {
    batch(() => {
      isOnline.value = true;
      update(jobSession, message.state.desk);
      update(machineSession, message.state.station);
    });
    return;
  }
  const { failure, ticket = 0 } = message;
  if (failure) (unanswered.get(ticket) ?? fail)(failure);
  unanswered.delete(ticket);
  if (unanswered.size === 0) changes.shift()?.();
  if (unanswered.size === 0) for (const action of waiting.splice(0)) act(action);
}

function update<T>(held: Signal<T>, value: T): void {
  if (JSON.stringify(held.peek()) !== JSON.stringify(value)) held.value = value;
}

export function fail(text: string): void {
  failure.value = { text };
}

/** Runs a field's `commit`, and calls back if the server refuses a command that it sends. */
export function refusalOf(commit: () => void, callback: (words: string) => void): void {
  onRefusal = callback;
  try {
    commit();
  } finally {
    onRefusal = undefined;
  }
}

/** Does something once all that has been typed is in force. With a field in error, it shows that field instead. */
export function act(action: () => void): void {
  for (const [element, settle] of fields) {
    const fault = element.matches(':disabled') ? undefined : settle();
    if (!fault) continue;
    element.closest('details')?.setAttribute('open', '');
    element.focus();
    fail(`${fault} Nothing was done. Correct it, or press Esc to take it back.`);
    return;
  }
  if (unanswered.size > 0) waiting.push(action);
  else action();
}

/** A command is never kept for a link that is down: by then nobody might be watching the machine. */
export function send(command: PageCommand): void {
  if (socket.readyState !== WebSocket.OPEN) return;
  const transmit = (extra = {}): void => socket.send(JSON.stringify({ ...command, ...extra }));
  if (ALWAYS.has(command.do)) {
    if (command.do.startsWith('stop') || command.do === 'release jog') waiting = [];
    transmit();
    return;
  }
  failure.value = undefined;
  if (onRefusal) {
    unanswered.set(++ticket, onRefusal);
    transmit({ ticket });
  } else act(transmit);
}

/** Sends a command that repeats part of the server's state. It is made only once that holds every earlier change. */
export function sendChange(commandOf: () => PageCommand): void {
  const callback = onRefusal;
  const change = (): void => refusalOf(() => send(commandOf()), callback ?? fail);
  if (!callback) act(change);
  else if (unanswered.size > 0) changes.push(change);
  else change();
}

/** Follows the download that `version` stands for. Nothing is shown while there is none, or once it is of another job, if it is the job's. */
export function downloaded<T>(
  path: string,
  version: () => number | undefined,
  read: (bytes: ArrayBuffer) => T,
  isOfJob = true,
) {
  const [jobId, wanted] = [
    computed(() => (isOfJob ? job.value?.id : 0)),
    computed(() => (isOnline.value ? version() : undefined)),
  ];
  const latest = signal<{ readonly jobId?: number; readonly value: T }>();
  const load = async (asked: number | undefined): Promise<void> => {
    if (asked === undefined) return;
    const bytes = await (await fetch(addressOf(path))).arrayBuffer();
    if (asked === wanted.value && bytes.byteLength > 0) latest.value = { jobId: jobId.value, value: read(bytes) };
  };
  // A download fails only with the link, and is made again when that is back.
  wanted.subscribe((asked) => void load(asked).catch(() => {}));
  return computed(() => (latest.value?.jobId === jobId.value ? latest.value?.value : undefined));
}
