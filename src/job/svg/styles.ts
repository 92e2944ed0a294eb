import type { Atrule, Block, CssNode, DeclarationList, Rule, StyleSheet } from 'css-tree';
import parse from 'css-tree/parser';
import type { Findings } from '../drawing/findings.js';
import { checkLimit } from '../drawing/limits.js';
import { keyOfSelector, keysOfElement, selectorCompiler, specificityOf } from './selectors.js';
import { type Document, type Element, warnOfOuterSheet } from './xml.js';

const INHERITED = [
  ...['visibility', 'fill', 'fill-opacity', 'stroke', 'stroke-opacity', 'stroke-width', 'stroke-dasharray'],
  ...['marker', 'marker-start', 'marker-mid', 'marker-end', 'color'],
];

/** The properties that decide whether and where a shape is drawn. */
const PROPERTIES = new Set([
  ...INHERITED,
  ...['display', 'opacity', 'overflow', 'clip-path', 'mask', 'transform', 'transform-origin', 'transform-box'],
  ...['translate', 'rotate', 'scale', 'd', 'x', 'y', 'width', 'height', 'cx', 'cy', 'r', 'rx', 'ry'],
  // A font size is inherited as a length, which the viewport carries.
  ...['font', 'font-size'],
]);

/** The size in the shorthand `font`, as in `bold 12pt/1.5 serif`. */
const FONT_SIZE = /(?<=^|\s)([\d.]+([a-z]+|%)|(x+-)?(small|large)|medium)(?=[\s/])/i;

/** Without these, a `style` is plain pairs. A traced picture has one to each shape, too many for the parser. */
const INTRICATE = /["'\\{}!]|\/\*|data:/;

export type Style = Readonly<Record<string, string | undefined>>;

interface Declaration {
  readonly property: string;
  readonly value: string;
  readonly isImportant: boolean;
}

interface StyleRule {
  readonly matches: (element: Element) => boolean;
  readonly specificity: number;
  readonly order: number;
  readonly declarations: readonly Declaration[];
}

/** The CSS cascade of one document: attributes, then style sheets, then `style`, then what is `!important`. */
export class Styles {
  readonly #findings: Findings;
  readonly #rules = new Map<string, StyleRule[]>();
  readonly #inline = new Map<string, readonly Declaration[]>();
  readonly #compile = selectorCompiler((count) => this.#spend(count));
  #ruleCount = 0;
  #steps = 0;
  #line = 1;

  constructor({ elements }: Document, findings: Findings) {
    this.#findings = findings;
    let size = 0;
    for (const { name, text, line, attributes } of elements) {
      if (name !== 'style') continue;
      // Embedded fonts are most of a large sheet.
      const css = text.replace(/base64,[\w+/=\s]*/g, '');
      size += css.length;
      this.#line = line;
      checkLimit('styleSheet', size, line, findings);
      const sheet = parse(css, { positions: true, parseValue: false, parseAtrulePrelude: false }) as StyleSheet;
      this.#addRules(sheet, css, holdsOnScreen(attributes.media));
    }
  }

  /** The style of an element that is drawn inside one with the style `outer`. */
  of(element: Element, outer: Style): Style {
    this.#line = element.line;
    const style: Record<string, string | undefined> = {};
    for (const property of INHERITED) if (outer[property] !== undefined) style[property] = outer[property];
    const set = (property: string, value = ''): void => {
      const keyword = value.length < 8 && value.toLowerCase();
      const inherits = keyword === 'inherit' || (keyword === 'unset' && INHERITED.includes(property));
      if (property === 'font') style['font-size'] = FONT_SIZE.exec(value)?.[0];
      else if (inherits) style[property] = property === 'font-size' ? undefined : outer[property];
      else if (value) style[property] = keyword === 'initial' || keyword === 'unset' ? undefined : value;
    };
    for (const name in element.attributes)
      if (PROPERTIES.has(name) && name !== 'font') set(name, element.attributes[name]?.trim());
    const declarations = this.#declarationsFor(element);
    for (const { property, value } of declarations) set(property, value);
    for (const { property, value, isImportant } of declarations) if (isImportant) set(property, value);
    return style;
  }

  #declarationsFor(element: Element): readonly Declaration[] {
    const inline = this.#inlineOf(element);
    if (this.#ruleCount === 0) return inline;
    const candidates = keysOfElement(element).flatMap((key) => this.#rules.get(key) ?? []);
    this.#spend(2 * candidates.length);
    const rules = candidates.filter(({ matches }) => matches(element));
    for (const { declarations } of rules) this.#spend(4 * declarations.length);
    rules.sort((a, b) => a.specificity - b.specificity || a.order - b.order);
    return rules.flatMap(({ declarations }) => declarations).concat(inline);
  }

  #inlineOf({ attributes: { style }, line }: Element): readonly Declaration[] {
    if (!style) return [];
    checkLimit('styleSheet', style.length, line, this.#findings);
    if (!INTRICATE.test(style)) return plainDeclarationsOf(style);
    let declarations = this.#inline.get(style);
    if (!declarations) {
      this.#spend(100 + style.length);
      declarations = declarationsOf(parse(style, { context: 'declarationList', parseValue: false }) as DeclarationList);
      this.#inline.set(style, declarations);
    }
    return declarations;
  }

  #addRules({ children }: StyleSheet | Block, css: string, holds: boolean): void {
    for (const node of children) {
      if (node.type === 'Rule') this.#addRule(node, css, holds);
      if (node.type !== 'Atrule') continue;
      const name = node.name.toLowerCase();
      if (name === 'import') warnOfOuterSheet(this.#line, this.#findings);
      if (node.block) this.#addRules(node.block, css, holds && name === 'media' && holdsOnScreen(preludeOf(node)));
    }
  }

  #addRule({ prelude, block }: Rule, css: string, holds: boolean): void {
    const declarations = declarationsOf(block);
    const passOver = (): void =>
      this.#findings.warn(this.#line, 'a CSS rule is conditional or unreadable, and is not applied. Check the result.');
    if (block.children.some(({ type }) => type !== 'Declaration')) passOver();
    if (declarations.length === 0) return;
    if (!holds || prelude.type !== 'SelectorList') {
      passOver();
      return;
    }
    for (const selector of prelude.children) {
      if (selector.type !== 'Selector') continue;
      try {
        const matches = this.#compile(css.slice(selector.loc?.start.offset, selector.loc?.end.offset));
        const rule = { matches, specificity: specificityOf(selector), order: this.#ruleCount++, declarations };
        const key = keyOfSelector(selector);
        if (!this.#rules.get(key)?.push(rule)) this.#rules.set(key, [rule]);
      } catch {
        passOver();
      }
    }
  }

  #spend(steps: number): void {
    this.#steps += steps;
    checkLimit('selectorSteps', this.#steps, this.#line, this.#findings);
  }
}

const holdsOnScreen = (media = ''): boolean => /^\s*$|(^|,)\s*(only\s+)?(all|screen)\s*(,|$)/i.test(media);

const rawText = (node: CssNode | null): string =>
  node?.type === 'Raw' ? node.value.replace(/\/\*.*?(\*\/|$)/gs, ' ').trim() : '';

const preludeOf = ({ prelude }: Atrule): string => rawText(prelude);

function declarationsOf({ children }: Block | DeclarationList): Declaration[] {
  return children.toArray().flatMap((node) => {
    if (node.type !== 'Declaration' || !PROPERTIES.has(node.property.toLowerCase())) return [];
    return { property: node.property.toLowerCase(), value: rawText(node.value), isImportant: Boolean(node.important) };
  });
}

function plainDeclarationsOf(style: string): Declaration[] {
  const declarations: Declaration[] = [];
  for (const pair of style.split(';')) {
    const colon = pair.indexOf(':');
    const property = pair.slice(0, Math.max(0, colon)).trim().toLowerCase();
    if (PROPERTIES.has(property))
      declarations.push({ property, value: pair.slice(colon + 1).trim(), isImportant: false });
  }
  return declarations;
}
