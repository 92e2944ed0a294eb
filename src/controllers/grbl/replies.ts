import type { Vec3 } from '../../math/vector.js';
import type { MachineState } from '../controller.js';

/** A status report as it was sent: lengths may be inches, and most fields come only now and then. */
export interface Report {
  readonly state: MachineState;
  /** Whether the motors are known to stand still. */
  readonly resting: boolean;
  readonly point: ReportedPoint;
  readonly frame: 'machine' | 'work';
  readonly workOffset?: ReportedPoint;
  /** Lengths a minute. */
  readonly feed: number;
  readonly power: number;
  /** Percent. */
  readonly override?: number;
  /** Known only in a report that has the override. */
  readonly toolIsOn?: boolean;
  readonly inputs: readonly string[];
  readonly free?: { readonly blocks: number; readonly bytes: number };
}

/** Coordinates as they were sent. Millimetres have three decimals, and inches four. */
export interface ReportedPoint {
  readonly values: Vec3;
  readonly decimals: number;
  /** The fourth axis, which may have other decimals. */
  readonly fourth?: { readonly value: number; readonly decimals: number };
}

export type Reply =
  | { readonly kind: 'ok' | 'banner' | 'torn-report' }
  | { readonly kind: 'error' | 'alarm'; readonly code: number }
  | { readonly kind: 'report'; readonly report: Report }
  /** `data` answers a `$` command. `words` may be a maker's own banner. `noise` is what is left of a garbled reply. */
  | { readonly kind: 'message' | 'data' | 'words' | 'noise'; readonly text: string };

/** Known banners, which a boot loader's noise may precede on their line, and what an ESP32 prints as it restarts. */
const START_UP = /Grbl\w* v?\d\S* \[|'\$\w*' for help|^(ets \w{3} |rst:0x|ESP-ROM:|Guru Meditation|Brownout detector)/i;

const STATES: Readonly<Record<string, readonly [MachineState, resting: boolean]>> = {
  Idle: ['idle', true],
  Run: ['run', false],
  Jog: ['jog', false],
  Home: ['home', false],
  'Hold:0': ['held', true],
  'Hold:1': ['holding', false],
  'Door:0': ['door', true],
  'Door:1': ['door', true],
  Door: ['door', false],
  Alarm: ['alarm', true],
  Sleep: ['sleep', true],
  Check: ['check', true],
  // grblHAL, while it waits for a tool change that another sender began.
  Tool: ['held', true],
};

const INPUTS: Readonly<Record<string, string>> = {
  X: 'x limit',
  Y: 'y limit',
  Z: 'z limit',
  A: 'a limit',
  P: 'probe',
  D: 'door',
  H: 'hold button',
  R: 'reset button',
  S: 'start button',
  E: 'emergency stop',
};

/** Sorts one line from the controller. */
export function parseReply(text: string): Reply {
  if (text === 'ok') return { kind: 'ok' };
  const [, word, code] = /^(error|ALARM):(\d+)$/.exec(text) ?? [];
  if (word) return { kind: word === 'error' ? 'error' : 'alarm', code: Number(code) };
  const [, message] = /^\[MSG:(.*)\]$/.exec(text) ?? [];
  if (message !== undefined) return { kind: 'message', text: message.trim() };
  if (/^(\[.*\]|\$.+=.*|>.*:(ok|error:\d+))$/.test(text)) return { kind: 'data', text };
  if (START_UP.test(text)) return { kind: 'banner' };
  if (!/^<|\|.*>$/.test(text)) return { kind: /[a-z]{3}/i.test(text) ? 'words' : 'noise', text };
  const report = parseReport(text);
  return report ? { kind: 'report', report } : { kind: 'torn-report' };
}

/** The first three or four coordinates. */
export function parsePoint(text = ''): ReportedPoint | undefined {
  if (!/^-?\d+\.\d+(,-?\d+\.\d+){2,}$/.test(text)) return undefined;
  const [x, y, z, a] = text.split(',');
  const decimalsOf = (number: string): number => number.length - number.indexOf('.') - 1;
  const fourth = a ? { value: Number(a), decimals: decimalsOf(a) } : undefined;
  return { values: [Number(x), Number(y), Number(z)], decimals: decimalsOf(x), fourth };
}

function parseReport(text: string): Report | undefined {
  if (!/^<[ -~]*>$/.test(text)) return undefined;
  const [name, ...rest] = text.slice(1, -1).split('|');
  const fields = new Map(rest.map((field) => field.split(':', 2) as [string, string]));
  const numbersOf = (key: string): number[] => fields.get(key)?.split(',').map(Number) ?? [];
  const key = [name, name.split(':')[0]].find((candidate) => Object.hasOwn(STATES, candidate));
  const point = parsePoint(fields.get('MPos') ?? fields.get('WPos'));
  const [feed = 0, power = 0] = numbersOf(fields.has('FS') ? 'FS' : 'F');
  const [override] = numbersOf('Ov');
  const [blocks, bytes] = numbersOf('Bf');
  if (!key || !point || [feed, power, override].some(Number.isNaN)) return undefined;
  const [state, resting] = STATES[key];
  return {
    state,
    resting,
    point,
    frame: fields.has('MPos') ? 'machine' : 'work',
    workOffset: parsePoint(fields.get('WCO')),
    feed,
    power,
    override,
    toolIsOn: override === undefined ? undefined : /[SC]/.test(fields.get('A') ?? ''),
    inputs: [...(fields.get('Pn') ?? '')].flatMap((letter) => INPUTS[letter] ?? []),
    free: bytes > 0 ? { blocks, bytes } : undefined,
  };
}
