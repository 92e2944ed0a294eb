import type { Findings } from '../drawing/findings.js';
import { Styles } from './styles.js';
import type { Document, Element } from './xml.js';

const GROUPS = new Set(['svg', 'g', 'a', 'symbol']);

/** What draws what in a document. */
export class Scene {
  readonly styles: Styles;
  readonly #findings: Findings;
  readonly #ids = new Map<string | undefined, Element>();

  constructor(document: Document, findings: Findings) {
    this.#findings = findings;
    this.styles = new Styles(document, findings);
    for (const element of document.elements.toReversed()) this.#ids.set(element.attributes.id, element);
  }

  /** The elements that this one draws in its place. */
  partsOf(element: Element): readonly Element[] {
    const { name, children, attributes } = element;
    if (name === 'use') {
      const link = attributes.href?.trim();
      const target = link?.startsWith('#') ? this.#ids.get(link.slice(1)) : undefined;
      return target ? [target] : [];
    }
    if (name === 'switch') return children.filter(isChoice).slice(0, 1);
    return GROUPS.has(name) ? children.filter((child) => child.name !== 'symbol') : [];
  }

  /** Warns of an element that a viewer would show, and that has no outline to trace. */
  warnIfUntraceable(element: Element): void {
    const warn = (text: string): void => this.#findings.warn(element.line, text);
    const { name, children } = element;
    if (name === 'text' || name === 'flowRoot' || name === 'foreignObject') {
      warn('text is left out. Convert it to paths (in Inkscape: Path > Object to Path).');
    } else if (name === 'image') {
      warn('an image is left out. Trace it into paths (in Inkscape: Path > Trace Bitmap).');
    } else if (name === 'use' && this.partsOf(element).length === 0) {
      warn('a <use> is left out: what it refers to is not in this file. Paste the shape in.');
    } else if (children.some((child) => /^(script|set|animate\w*)$/.test(child.name))) {
      warn('scripts and animations are not run. Check the result.');
    }
  }
}

/** Whether an element shows only in some viewers or languages. In a `switch`, the file's fallback is taken. */
export const isConditional = ({ attributes }: Element): boolean =>
  attributes.requiredExtensions !== undefined || attributes.systemLanguage !== undefined;

const isChoice = (element: Element): boolean =>
  !isConditional(element) && !/^(title|desc|metadata|defs|style|symbol)$|:/.test(element.name);

/** The name under which a group is listed as a layer. Programs give each group an id, so only those at the top count. */
export function listedNameOf(element: Element): string | undefined {
  const { attributes, parent } = element;
  const isLayer = attributes['inkscape:groupmode'] === 'layer' || 'lc:layername' in attributes || !parent?.parent;
  return isLayer ? layerNamesOf(element)[0] : undefined;
}

/** The names by which `--layer` knows a group: Inkscape's, Illustrator's, LibreCAD's and its id. */
export function layerNamesOf({ name, attributes }: Element): string[] {
  if (name !== 'g') return [];
  return ['inkscape:label', 'data-name', 'lc:layername', 'id'].flatMap((key) => attributes[key] ?? []);
}
