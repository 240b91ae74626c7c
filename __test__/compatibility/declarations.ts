import ts from 'typescript';
import { compile } from '../support/compiler.js';
import { TypeComparison } from './compare-types.js';

/** What would break a program, were the declarations `before` replaced by `after`. */
export function breakingChanges(
  before: string,
  after: string,
  options?: ts.CompilerOptions,
): string[] {
  const program = compile({ 'before.d.ts': before, 'after.d.ts': after }, options);
  const checker = program.getTypeChecker();
  const exportsOf = (file: string) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    return new Map(checker.getExportsOfModule(module).map((symbol) => [symbol.name, symbol]));
  };
  const [earlier, later] = [exportsOf('before.d.ts'), exportsOf('after.d.ts')];
  const declared = (symbol: ts.Symbol) => checker.getDeclaredTypeOfSymbol(symbol);
  const is = (symbol: ts.Symbol, kind: ts.SymbolFlags) => (symbol.flags & kind) !== 0;

  const classes = [...earlier.values()]
    .filter((symbol) => is(symbol, ts.SymbolFlags.Class) && later.has(symbol.name))
    .map((symbol) => [declared(symbol), declared(later.get(symbol.name)!)] as const);
  const comparison = new TypeComparison(program, new Map(classes));

  function asValue(old: ts.Symbol, now: ts.Symbol) {
    if (!is(old, ts.SymbolFlags.Value)) return [];
    if (!is(now, ts.SymbolFlags.Value)) return [' is no longer a value'];
    return comparison.breaks(checker.getTypeOfSymbol(old), checker.getTypeOfSymbol(now), 'result');
  }

  function asType(old: ts.Symbol, now: ts.Symbol) {
    if (!is(old, ts.SymbolFlags.Type)) return [];
    if (!is(now, ts.SymbolFlags.Type)) return [' is no longer a type'];
    const types = [declared(old), declared(now)] as const;
    if (is(old, ts.SymbolFlags.Class)) return comparison.members(...types, 'result');
    // A name alone has no direction. The functions that use the type hold it to theirs.
    const asInput = comparison.breaks(...types, 'input');
    return comparison.breaks(...types, 'result').length === 0 ? [] : asInput;
  }

  return [...earlier].flatMap(([name, old]) => {
    const now = later.get(name);
    const breaks = now ? [...asValue(old, now), ...asType(old, now)] : [' is gone'];
    return [...new Set(breaks)].map((text) => name + text);
  });
}
