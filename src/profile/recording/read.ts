import { Refusal } from '../../machine/refusal.js';
import { ENTRY_SCHEMAS, type Header, headerSchema, type RecordingEntry, VERSION } from './format.js';

export interface Recording {
  readonly file: string;
  readonly header: Header;
  /** Can be read once. */
  readonly entries: Iterable<RecordingEntry>;
}

/** Reads a recording from its lines. A last line that a crash has torn is dropped; damage before it is refused. */
export function readRecording(lines: Iterable<string>, file: string): Recording {
  const rest = lines[Symbol.iterator]();
  const first = parse(rest.next().value ?? '');
  if (typeof first?.version === 'number' && first.version > VERSION)
    throw new Refusal(file, 1, `this recording has version ${first.version}. Update phstep to read it.`);
  const header = headerSchema.safeParse(first);
  if (!header.success) throw new Refusal(file, 1, 'the recording has no whole header. Record the run again.');
  return { file, header: header.data, entries: entriesOf({ [Symbol.iterator]: () => rest }, file) };
}

function* entriesOf(lines: Iterable<string>, file: string): Generator<RecordingEntry> {
  let number = 1;
  let damaged: number | undefined;
  for (const line of lines) {
    number++;
    if (line.trim() === '') continue;
    if (damaged) throw new Refusal(file, damaged, 'this entry is damaged. Remove the line to read the rest.');
    const value = parse(line);
    if (typeof value?.kind === 'string' && !isKnown(value.kind)) continue;
    const entry = isKnown(value?.kind) ? ENTRY_SCHEMAS[value.kind].safeParse(value).data : undefined;
    if (entry) yield entry;
    else damaged = number;
  }
}

function isKnown(kind: unknown): kind is RecordingEntry['kind'] {
  return typeof kind === 'string' && Object.hasOwn(ENTRY_SCHEMAS, kind);
}

function parse(line: string): Record<string, unknown> | undefined {
  try {
    return Object(JSON.parse(line));
  } catch {
    return undefined;
  }
}
