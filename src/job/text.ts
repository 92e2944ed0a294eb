import { Refusal } from '../machine/refusal.js';

/** The bytes of a file, which can be read in any order and any number of times. */
export interface Source {
  /** The file name that refusals cite. */
  readonly name: string;
  readonly size: number;
  /** Gives `length` bytes, or fewer where the file ends. The caller uses them before it reads again. */
  read(offset: number, length: number): Uint8Array;
}

interface Encoding {
  readonly label: 'utf-8' | 'utf-16le' | 'utf-16be';
  /** The length of the byte order mark. */
  readonly start: number;
}

/** How much of a file's start tells its encoding, and whether it is text at all. */
const SAMPLE_SIZE = 4096;

const MARKS = [
  { label: 'utf-8', mark: [0xef, 0xbb, 0xbf] },
  { label: 'utf-16le', mark: [0xff, 0xfe] },
  { label: 'utf-16be', mark: [0xfe, 0xff] },
] as const;

/** A source held in memory. */
export function sourceOf(name: string, content: string | Uint8Array): Source {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  return { name, size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length) };
}

/** The whole of a text file in UTF-8, UTF-16, Shift-JIS or Windows-1252. Refuses an empty or a binary one. */
export function readText(source: Source): string {
  checkedEncoding(source);
  return decodeText(source.read(0, source.size));
}

/** Text in UTF-8, UTF-16, Shift-JIS or Windows-1252, without its byte order mark. */
export function decodeText(bytes: Uint8Array): string {
  const { label, start } = encodingOf(bytes.subarray(0, SAMPLE_SIZE));
  const body = bytes.subarray(start);
  return label === 'utf-8' ? decodeBytes(body) : new TextDecoder(label).decode(body);
}

/**
 * A text file with no byte order mark and one byte to each ASCII character, for readers that stream. Other characters
 * appear as bytes above 127. Refuses an empty or a binary file.
 */
export function asciiView(source: Source): Source {
  return narrowed(source, checkedEncoding(source));
}

/** Reads bytes as UTF-8 where they are valid, as Shift-JIS where that gives kana, and else as Windows-1252. */
export function decodeBytes(bytes: Uint8Array): string {
  const unicode = decodedAs('utf-8', bytes);
  if (unicode !== undefined) return unicode;
  const japanese = decodedAs('shift_jis', bytes);
  return japanese && /[\u3041-\u30ff]/.test(japanese) ? japanese : new TextDecoder('windows-1252').decode(bytes);
}

function decodedAs(label: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(label, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function checkedEncoding(source: Source): Encoding {
  const encoding = encodingOf(source.read(0, SAMPLE_SIZE));
  const text = narrowed(source, encoding);
  const sample = text.read(0, SAMPLE_SIZE);
  if (sample.some(isBinary)) {
    throw new Refusal(source.name, undefined, 'this is a binary file, not text. Export the job as G-code, SVG or DXF.');
  }
  if (text.size <= SAMPLE_SIZE && sample.every((byte) => byte <= 0x20)) {
    throw new Refusal(source.name, undefined, 'the file is empty. Export the job again.');
  }
  return encoding;
}

/** A control character that no text holds. Tabs, line and page ends, escapes and DOS's end-of-file mark do occur. */
const isBinary = (byte: number): boolean => byte < 0x09 || (byte > 0x0d && byte < 0x1a);

function encodingOf(sample: Uint8Array): Encoding {
  const marked = MARKS.find(({ mark }) => mark.every((byte, i) => sample[i] === byte));
  if (marked) return { label: marked.label, start: marked.mark.length };

  // Unmarked UTF-16 that is mostly ASCII has a zero in every other byte.
  const zeros = [0, 0];
  for (let i = 0; i < sample.length; i++) if (sample[i] === 0) zeros[i % 2]++;
  if (Math.max(...zeros) <= sample.length / 4) return { label: 'utf-8', start: 0 };
  return { label: zeros[1] > zeros[0] ? 'utf-16le' : 'utf-16be', start: 0 };
}

function narrowed(source: Source, { label, start }: Encoding): Source {
  const { name } = source;
  const size = source.size - start;
  if (label === 'utf-8') return { name, size, read: (offset, length) => source.read(start + offset, length) };

  const low = label === 'utf-16le' ? 0 : 1;
  const read = (offset: number, length: number): Uint8Array => {
    const units = source.read(start + 2 * offset, 2 * length);
    const bytes = new Uint8Array(units.length >> 1);
    // A character beyond Latin-1 becomes ¿.
    for (let i = 0; i < bytes.length; i++) bytes[i] = units[2 * i + 1 - low] ? 0xbf : units[2 * i + low];
    return bytes;
  };
  return { name, size: Math.floor(size / 2), read };
}
