import dxf from '@jscad/dxf-deserializer/DxfReader.js';
import { type Findings, lineAt } from '../drawing/findings.js';
import { checkLimit, checkMatches, DRAWING_LIMITS } from '../drawing/limits.js';
import { Entity } from './entity.js';

export interface DxfFile {
  /** The variables that tell the units, by their names. */
  readonly header: Map<string, Entity>;
  /** Layers, line types and blocks go by their names in lower case. */
  readonly layers: Map<string, Entity>;
  readonly lineTypes: Map<string, Entity>;
  readonly blocks: Map<string, Entity>;
  /** Its parts are the entities of the drawing. */
  readonly model: Entity;
}

const NUMBER_CODES = [
  ...[10, 11, 12, 13, 20, 21, 22, 23, 30, 31, 40, 41, 42, 44, 45, 49, 50, 51],
  ...[60, 62, 67, 70, 71, 72, 73, 74, 90, 210, 220, 230, 290, 420],
];
/** Entities of other types are only told of, so their numbers do not matter. */
const READ_TYPES = new Set([
  ...['$INSUNITS', 'LAYER', 'LTYPE', 'BLOCK', 'INSERT', 'VERTEX'],
  ...['LINE', 'ARC', 'CIRCLE', 'ELLIPSE', 'LWPOLYLINE', 'POLYLINE', 'SPLINE'],
]);
const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const AGAIN = 'Export the drawing again, as ASCII DXF.';

/** Sorts the records of an ASCII DXF file into its tables, blocks and entities. */
export function parseDxf(text: string, findings: Findings): DxfFile {
  checkSize(text, findings);
  const sorter = new Sorter(findings);
  // Blank lines at the start would put codes and values out of step.
  const skipped = lineAt(text, text.search(/\S/)) - 1;
  const reader = dxf.reader();
  const line = (): number => reader.line + skipped;
  reader.on('error', () => {
    if (!sorter.isOver) throw findings.refusal(line(), `a DXF group code must stand here. ${AGAIN}`);
  });
  reader.absorb(0, (_reader, _code, type) => sorter.begin(type.toUpperCase(), line()));
  reader.absorb(9, (_reader, _code, name) => sorter.beginVariable(name, line()));
  // What follows this marker belongs to an object inside the entity.
  reader.absorb(101, () => sorter.skipRest());
  reader.absorb(2, (_reader, _code, name) => sorter.setName(unescaped(name)));
  reader.absorb(8, (_reader, _code, name) => sorter.setLayer(unescaped(name)));
  reader.absorb(6, (_reader, _code, name) => sorter.setLineType(unescaped(name)));
  for (const code of NUMBER_CODES)
    reader.absorb(code, (_reader, _code, value) => sorter.addNumber(code, value, line()));
  reader.write(`${text.trim().replace(/\r(?![\r\n])/g, '\n')}\n`);
  return sorter.finish(line());
}

function checkSize(text: string, findings: Findings): void {
  const long = new RegExp(`^.{${DRAWING_LIMITS.lineLength + 1}}`, 'm').exec(text);
  if (long) checkLimit('lineLength', long[0].length, lineAt(text, long.index), findings);
  checkMatches('lines', text, /\r\n?|\n/g, findings);
  checkMatches('elements', text, /^ *0\r?\n(?:LINE|ARC|CIRCLE|VERTEX|INSERT|POINT)\b/gm, findings);
  checkMatches('points', text, /^ *10\r?\n.*\r?\n *20$/gm, findings);
}

/** Before 2007, DXF spelt characters outside its code page as `\U+00E9`. */
const unescaped = (text: string): string =>
  text.replace(/\\U\+([\da-f]{4})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));

class Sorter {
  isOver = false;
  readonly #file: DxfFile = {
    header: new Map(),
    layers: new Map(),
    lineTypes: new Map(),
    blocks: new Map(),
    model: new Entity('', 1),
  };
  #section: string | undefined;
  #record: Entity | undefined;
  /** The model, or the block that is being read. */
  #owner: Entity | undefined;
  #polyline: Entity | undefined;
  #elements = 0;

  constructor(private readonly findings: Findings) {}

  begin(type: string, line: number): void {
    this.#record = undefined;
    if (this.isOver) return;
    if (type === 'EOF') this.isOver = true;
    else if (type === 'SECTION') this.#record = new Entity(type, line);
    else if (type === 'ENDSEC') this.#section = this.#owner = undefined;
    else if (type === 'ENDBLK') this.#owner = undefined;
    else if (this.#section === undefined) throw this.findings.refusal(line, `this lies outside any section. ${AGAIN}`);
    else if (this.#owner || type === 'BLOCK' || ((type === 'LAYER' || type === 'LTYPE') && this.#section === 'TABLES'))
      this.#add(type, line);
  }

  beginVariable(name: string, line: number): void {
    if (this.#section !== 'HEADER') return;
    this.#record = READ_TYPES.has(name) ? new Entity(name, line) : undefined;
    if (this.#record) this.#file.header.set(name, this.#record);
  }

  skipRest(): void {
    this.#record = undefined;
  }

  setLayer(value: string): void {
    if (this.#record && value) this.#record.layer = value;
  }

  setLineType(value: string): void {
    if (this.#record && value) this.#record.lineType = value;
  }

  setName(value: string): void {
    const record = this.#record;
    if (!record || record.name) return;
    record.name = value;
    if (record.type === 'LAYER') this.#file.layers.set(value.toLowerCase(), record);
    if (record.type === 'LTYPE') this.#file.lineTypes.set(value.toLowerCase(), record);
    if (record.type === 'BLOCK') this.#file.blocks.set(value.toLowerCase(), record);
    if (record.type !== 'SECTION') return;
    this.#section = value.toUpperCase();
    this.#owner = this.#section === 'ENTITIES' ? this.#file.model : undefined;
    if (this.#owner) this.#owner.parts ??= [];
  }

  addNumber(code: number, text: string, line: number): void {
    const record = this.#record;
    if (!record || !(READ_TYPES.has(record.type) || code === 60 || code === 67)) return;
    const hasComma = text.includes(',');
    const value = NUMBER.test(text) ? Number(hasComma ? text.replace(',', '.') : text) : Number.NaN;
    if (!Number.isFinite(value)) throw this.findings.refusal(line, `"${text.slice(0, 40)}" is not a number. ${AGAIN}`);
    if (hasComma) this.findings.warn(line, 'a decimal comma is read as a point. Check the size.');
    record.add(code, value);
  }

  finish(line: number): DxfFile {
    if (this.#section !== undefined) throw this.findings.refusal(line, `the file breaks off in a section. ${AGAIN}`);
    if (!this.#file.model.parts) throw this.findings.refusal(undefined, `there is no ENTITIES section. ${AGAIN}`);
    return this.#file;
  }

  #add(type: string, line: number): void {
    const record = new Entity(type, line);
    this.#record = record;
    checkLimit('elements', ++this.#elements, line, this.findings);
    if (type === 'VERTEX' && this.#polyline) {
      this.#polyline.parts?.push(record);
      return;
    }
    this.#polyline = type === 'POLYLINE' ? record : undefined;
    if (type === 'POLYLINE' || type === 'BLOCK') record.parts = [];
    if (type === 'BLOCK') this.#owner = record;
    else if (type !== 'SEQEND') this.#owner?.parts?.push(record);
  }
}
