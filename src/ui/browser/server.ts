// The page's one link to the server, which holds all state that matters.
import { batch, computed, type Signal, signal } from '@preact/signals';
import type { PageCommand } from '../commands.js';
import { type JobSessionState, LARGEST_JOB, type MachineSessionState, type Message, TOO_LARGE } from '../state.js';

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

let socket: WebSocket;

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
      setTimeout(open, RETRY_MS, resolve);
    };
  });
}

function hear(message: Message): void {
  if ('failure' in message) fail(message.failure);
  else
    batch(() => {
      isOnline.value = true;
      update(jobSession, message.state.desk);
      update(machineSession, message.state.station);
    });
}

function update<T>(held: Signal<T>, value: T): void {
  if (JSON.stringify(held.peek()) !== JSON.stringify(value)) held.value = value;
}

export function fail(text: string): void {
  failure.value = { text };
}

/** A command is never kept for later: by then nobody might be watching the machine. */
export function send(command: PageCommand): void {
  failure.value = undefined;
  if (socket.readyState === WebSocket.OPEN) socket.send(JSON.stringify(command));
}

export async function upload(file: File): Promise<void> {
  failure.value = undefined;
  if (file.size > LARGEST_JOB) return fail(`${file.name}: ${TOO_LARGE}`);
  if (isBusy.value) return fail('The machine is busy. Open another job when it has stopped.');
  try {
    const response = await fetch(addressOf('/job', { name: file.name }), { method: 'PUT', body: file });
    if (!response.ok) fail(await response.text());
  } catch {
    fail(`${file.name} could not be read.`);
  }
}

/** Follows the download that `version` stands for. Nothing is shown while there is none, or once it is of another job. */
export function downloaded<T>(path: string, version: () => number | undefined, read: (bytes: ArrayBuffer) => T) {
  const [jobId, wanted] = [computed(() => job.value?.id), computed(() => (isOnline.value ? version() : undefined))];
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
