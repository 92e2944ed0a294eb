import { compile, type Options } from 'css-select';
import type { CssNode, Selector } from 'css-tree';
import type { Element } from './xml.js';

/** Compiles selectors for our elements. `onStep` is told of every look at one, so that the work can be capped. */
export function selectorCompiler(onStep: (count: number) => void): (text: string) => (element: Element) => boolean {
  const counted =
    <Rest extends unknown[], Result>(look: (element: Element, ...rest: Rest) => Result) =>
    (element: Element, ...rest: Rest): Result => {
      onStep(1);
      return look(element, ...rest);
    };
  const adapter: Options<Element, Element>['adapter'] = {
    isTag: (_node): _node is Element => true,
    getName: counted(({ name }) => name),
    getParent: counted(({ parent }) => parent ?? null),
    getChildren: counted(({ children }) => children),
    getAttributeValue: counted(({ attributes }, name: string) => attributes[name]),
    hasAttrib: counted(({ attributes }, name: string) => Object.hasOwn(attributes, name)),
    getSiblings(element) {
      const siblings = element.parent?.children ?? [element];
      onStep(siblings.length / 4);
      return siblings;
    },
    getText: ({ text }) => text,
    removeSubsets: (elements) => elements,
  };
  return (text) => compile(text, { adapter, xmlMode: true, relativeSelector: false });
}

/** The counts of ids, classes and element names, as the digits of one number. */
export function specificityOf(node: CssNode): number {
  if (node.type === 'Selector') return node.children.reduce((sum, part) => sum + specificityOf(part), 0);
  if (node.type === 'SelectorList') return node.children.reduce((most, one) => Math.max(most, specificityOf(one)), 0);
  if (node.type === 'IdSelector') return 1e6;
  if (node.type === 'TypeSelector') return node.name === '*' ? 0 : 1;
  if (node.type === 'PseudoClassSelector') {
    if (node.name === 'where') return 0;
    return node.children?.first?.type === 'SelectorList' ? specificityOf(node.children.first) : 1e3;
  }
  return node.type === 'ClassSelector' || node.type === 'AttributeSelector' ? 1e3 : 0;
}

/** A class or an id that every match must have, or `*`. Exporters write a rule for each shape, too many to try all. */
export function keyOfSelector({ children }: Selector): string {
  const last = children.last;
  if ((last?.type !== 'ClassSelector' && last?.type !== 'IdSelector') || last.name.includes('\\')) return '*';
  return (last.type === 'IdSelector' ? '#' : '.') + last.name;
}

export function keysOfElement({ attributes }: Element): string[] {
  const classes = new Set(attributes.class?.split(/\s+/));
  return ['*', `#${attributes.id}`, ...[...classes].map((name) => `.${name}`)];
}
