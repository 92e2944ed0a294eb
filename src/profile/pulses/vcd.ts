import { Refusal } from '../../machine/refusal.js';
import type { Pulse } from './pulse.js';
import { PER_SECOND } from './time-units.js';
import { type AxisWiring, pinsOf, stepOf } from './wiring.js';

const AGAIN = 'Export the capture again.';

/** One wire, or one bit of a bus. */
interface Channel {
  readonly name: string;
  /** The identifier code by which value changes name its variable. */
  readonly code: string;
  /** Counted from the value's last digit. */
  readonly bit: number;
}

/** The words of a file, which any white space may part. */
class Tokens {
  line = 0;
  readonly #rows: Iterator<string>;
  #rest: string[] = [];

  constructor(rows: Iterable<string>) {
    this.#rows = rows[Symbol.iterator]();
  }

  next(): string | undefined {
    while (this.#rest.length === 0) {
      const row = this.#rows.next();
      if (row.done) return undefined;
      this.line++;
      this.#rest = row.value.match(/\S+/g)?.reverse() ?? [];
    }
    return this.#rest.pop();
  }

  /** The body of a section, up to its `$end`. */
  section(): string[] {
    const words: string[] = [];
    for (let word = this.next(); word !== undefined && word !== '$end'; word = this.next()) words.push(word);
    return words;
  }
}

/** Reads a value change dump (IEEE 1364), as logic analysers and simulators write it. Its last word may be torn. */
export function* readVcd(rows: Iterable<string>, file: string, wiring?: readonly AxisWiring[]): Generator<Pulse> {
  const tokens = new Tokens(rows);
  const { channels, ticksPerSecond } = readDefinitions(tokens, file);
  const names = channels.map(({ name }) => name);
  const pins = pinsOf(names, wiring, file);
  const values = new Map(channels.map(({ code }) => [code, 'x']));
  const levelOf = (index: number): string => {
    const value = values.get(channels[index].code) ?? 'x';
    // A value may leave out its leading zeros.
    return value.at(-1 - channels[index].bit) ?? (value[0] === '1' ? '0' : value[0]);
  };
  const positions = [0, 0, 0, 0];
  const stepLevels = pins.map(() => 'x');
  let tick = 0;

  /** Changes at one time have no order, so edges are judged once all of them are known. */
  function* pulsesAtTick(): Generator<Pulse> {
    for (const [k, pin] of pins.entries()) {
      const wasLow = stepLevels[k] === '0';
      stepLevels[k] = levelOf(pin.step);
      if (!wasLow || stepLevels[k] !== '1') continue;
      const direction = levelOf(pin.direction);
      if (direction !== '0' && direction !== '1') {
        const reason = `${names[pin.direction]} is neither high nor low at a step. Capture the direction from the start.`;
        throw new Refusal(file, tokens.line, reason);
      }
      positions[pin.axis] += stepOf(pin, direction === '1');
      yield [tick / ticksPerSecond, pin.axis, positions[pin.axis]];
    }
  }

  for (let word = tokens.next(); word !== undefined; word = tokens.next()) {
    const { line } = tokens;
    let fault: string | undefined;
    if (/^#\d+(\.\d*)?$/.test(word)) {
      const time = Number(word.slice(1));
      if (time < tick) fault = 'time runs backwards here';
      else if (time > tick) {
        yield* pulsesAtTick();
        tick = time;
      }
    } else if (/^[01xz]./i.test(word)) values.set(word.slice(1), word[0]);
    else if (/^[brs]/i.test(word)) values.set(tokens.next() ?? '', word.slice(1));
    else if (word === '$comment') tokens.section();
    else if (!word.startsWith('$')) fault = `"${word.slice(0, 20)}" is no time and no change of value`;
    if (fault && tokens.next() !== undefined) throw new Refusal(file, line, `${fault}. ${AGAIN}`);
  }
  yield* pulsesAtTick();
}

function readDefinitions(tokens: Tokens, file: string): { channels: Channel[]; ticksPerSecond: number } {
  const channels: Channel[] = [];
  let ticksPerSecond = Number.NaN;
  for (let word = tokens.next(); word !== '$enddefinitions'; word = tokens.next()) {
    if (word === undefined) throw new Refusal(file, undefined, `it breaks off before $enddefinitions. ${AGAIN}`);
    const body = word.startsWith('$') && word !== '$end' ? tokens.section() : [];
    if (word === '$var') channels.push(...channelsOf(body));
    if (word !== '$timescale') continue;
    const [, count, unit] = /^([\d.]+)([a-z]+)$/.exec(body.join('').toLowerCase()) ?? [];
    ticksPerSecond = PER_SECOND[unit] / Number(count);
  }
  if (Number.isFinite(ticksPerSecond)) return { channels, ticksPerSecond };
  throw new Refusal(file, undefined, `its times have no unit, as it has no $timescale such as "1 us". ${AGAIN}`);
}

/** A bus `PORTD [7:0]` gives the channels `PORTD[0]` to `PORTD[7]`. */
function channelsOf([type, size, code, ...reference]: readonly string[]): Channel[] {
  const [name, width] = [reference.join(' ').replace(' [', '['), Number(size)];
  if (/^(real|string|event)/.test(type) || !(width <= 64)) return [];
  if (width === 1) return [{ name, code, bit: 0 }];
  const [, stem = name, left = width - 1, right = 0] = /^(.*)\[(\d+):(\d+)\]$/.exec(name) ?? [];
  const indexOf = (bit: number): number => Number(right) + bit * Math.sign(Number(left) - Number(right));
  return Array.from({ length: width }, (_, bit) => ({ name: `${stem}[${indexOf(bit)}]`, code, bit }));
}
