// Lists what a checkout exports, by the TypeScript compiler's view of its two entries.
import { join } from 'node:path';
import ts from 'typescript';

const ENTRIES = { phstep: 'src/index.ts', 'phstep/ph': 'src/ph/index.ts' };

/**
 * One line to each export, public member and field of an argument or a result, such as `phstep Operator.jog(1).feed`.
 * `f()/2` says that f takes two arguments, `f(1)` is its second one, and `f()` is its result.
 */
export function exportsOf(root) {
  const program = ts.createProgram(
    Object.values(ENTRIES).map((path) => join(root, path)),
    {
      target: ts.ScriptTarget.ES2023,
      lib: ['lib.es2023.d.ts'],
      module: ts.ModuleKind.NodeNext,
      strict: true,
      types: [],
    },
  );
  const checker = program.getTypeChecker();
  const isPublic = ({ declarations: [first] = [], name }) =>
    first?.getSourceFile().fileName.startsWith(join(root, 'src')) &&
    !name.startsWith('#') &&
    !(ts.getCombinedModifierFlags(first) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const lines = new Set();

  for (const [entry, path] of Object.entries(ENTRIES)) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(join(root, path)));
    const symbols = new Map(
      checker
        .getExportsOfModule(module)
        .map((one) => [one.name, one.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one]),
    );
    const named = new Set([...symbols.values()].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol)));

    // An exported type is listed once, under its own name.
    const visit = (name, type, outer) => {
      if (outer.includes(type) || (outer.length > 0 && named.has(type))) return;
      const inner = (suffix, part) => visit(name + suffix, part, [...outer, type]);
      if (type.isUnion()) for (const part of type.types) inner('', part);
      if (type.isStringLiteral()) lines.add(`${name}='${type.value}'`);
      if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return;
      if (type.objectFlags & ts.ObjectFlags.Reference && !type.isClass()) {
        for (const argument of checker.getTypeArguments(type)) inner('', argument);
      }
      for (const member of type.getProperties().filter(isPublic)) {
        lines.add(`${name}.${member.name}`);
        inner(`.${member.name}`, checker.getTypeOfSymbol(member));
      }
      for (const signature of type.getCallSignatures()) {
        for (let count = signature.minArgumentCount; count <= signature.parameters.length; count++)
          lines.add(`${name}()/${count}`);
        for (const [k, parameter] of signature.parameters.entries())
          inner(`(${k})`, checker.getTypeOfSymbol(parameter));
        inner('()', signature.getReturnType());
      }
    };

    for (const [name, symbol] of symbols) {
      const isTypeOnly = module.exports.get(name).declarations.some(ts.isTypeOnlyExportDeclaration);
      lines.add(`${entry} ${name}${isTypeOnly ? ' (type)' : ''}`);
      const type =
        symbol.flags & ts.SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : checker.getTypeOfSymbol(symbol);
      visit(`${entry} ${name}`, type, []);
    }
  }
  return [...lines].sort();
}
