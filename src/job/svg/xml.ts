import { SaxesParser } from 'saxes';
import { type Findings, lineAt } from '../drawing/findings.js';
import { checkLimit, checkMatches } from '../drawing/limits.js';

export interface Element {
  /** The plain name of an SVG element. Any other keeps its prefix, or gets `?:`. */
  readonly name: string;
  readonly line: number;
  /** By their names as written, but for XLink's `href`, which has no prefix. */
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly parent: Element | undefined;
  readonly children: Element[];
  /** Kept for style sheets only. */
  text: string;
}

export interface Document {
  readonly root: Element;
  /** In the order of the file. */
  readonly elements: readonly Element[];
}

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/** Parses an SVG file. Nothing outside it is loaded. */
export function parseXml(text: string, findings: Findings): Document {
  checkMatches('elements', text, /<[^/!?]/g, findings);
  checkMatches('attributes', text, /=\s*["']/g, findings);
  checkMatches('breaks', text, /[\t\n&]|\r(?!\n)/g, findings);
  const parser = new SaxesParser();
  const elements: Element[] = [];
  const open: Element[] = [];
  let line = 1;
  // Blank lines before the XML declaration break the standard, and harm nothing.
  const start = Math.max(0, text.search(/\S/));
  const skipped = lineAt(text, start) - 1;

  parser.on('error', ({ message }) => {
    const cause = message.replace(/^\d+:\d+: |\.$/g, '');
    throw findings.refusal(parser.line + skipped, `this is not well-formed XML: ${cause}. Export the drawing again.`);
  });
  parser.on('doctype', (doctype) => declareEntities(doctype, parser, findings));
  parser.on('processinginstruction', ({ target }) => {
    if (target === 'xml-stylesheet') warnOfOuterSheet(parser.line + skipped, findings);
  });
  parser.on('opentagstart', () => {
    // The parser has read one character past the name, which may have ended the line.
    line = parser.line + skipped - (parser.column === 0 ? 1 : 0);
    checkLimit('nesting', open.length + 1, line, findings);
  });
  parser.on('opentag', ({ name, attributes }) => {
    const parent = open.at(-1);
    const link = Object.keys(attributes).find((key) => key.endsWith(':href'));
    if (link) attributes.href ??= attributes[link];
    const element = { name, line, attributes: { ...attributes }, parent, children: [], text: '' };
    element.name = plainName(element);
    parent?.children.push(element);
    elements.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  const keepSheet = (content: string): void => {
    const element = open.at(-1);
    if (element?.name === 'style') element.text += content;
  };
  parser.on('text', keepSheet);
  parser.on('cdata', keepSheet);
  parser.write(text.slice(start)).close();

  const [root] = elements;
  if (root.name === 'svg') return { root, elements };
  throw findings.refusal(root.line, 'the outermost element is not an <svg>. Export the drawing as plain SVG.');
}

export function warnOfOuterSheet(line: number, findings: Findings): void {
  findings.warn(line, 'a style sheet outside the file is not loaded, so what it hides is traced. Embed it.');
}

/** A file that declares no namespace at all is taken for SVG. */
function plainName(element: Element): string {
  const [local, prefix] = element.name.split(':').reverse();
  const key = prefix ? `xmlns:${prefix}` : 'xmlns';
  let scope: Element | undefined = element;
  while (scope && scope.attributes[key] === undefined) scope = scope.parent;
  const isSvg = scope ? scope.attributes[key] === SVG_NAMESPACE : !prefix || prefix === 'svg';
  return isSvg ? local : `${prefix ?? '?'}:${local}`;
}

/** Illustrator names its namespaces and styles by entities. Only those of plain text are taken, so none can multiply. */
function declareEntities(doctype: string, parser: SaxesParser, findings: Findings): void {
  let expanded = 0;
  for (const [, name, double, single] of doctype.matchAll(/<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')?/g)) {
    const value: string | undefined = double ?? single;
    const get = (): string => {
      if (value === undefined || /[&<]/.test(value)) {
        throw findings.refusal(parser.line, `the entity &${name}; is not plain text. Export the drawing as plain SVG.`);
      }
      expanded += value.length;
      checkLimit('bytes', expanded, parser.line, findings);
      return value;
    };
    if (!(name in parser.ENTITIES)) Object.defineProperty(parser.ENTITIES, name, { get });
  }
}
