// TypeScript's own assignability cannot guard a release: it lets an optional member vanish, checks
// methods' parameters both ways, and takes two copies of a class for strangers.
import ts from 'typescript';

/** An input flows from the program to the library, and may widen. A result flows back. */
export type Flow = 'input' | 'result';

const reverse = (flow: Flow): Flow => (flow === 'input' ? 'result' : 'input');

/** Programs do not build these. Where one is an input, it is a result that is handed back. */
const HANDED_BACK = new Set(['RunResult', 'ClosedTrade', 'Study', 'Trial']);

/** The built-in containers that each one may stand in for. */
const WIDER: Record<string, string[]> = {
  Array: ['ReadonlyArray', 'ArrayLike', 'Iterable'],
  ReadonlyArray: ['ArrayLike', 'Iterable'],
};

const membersOf = (type: ts.Type) => (type.isUnion() ? type.types : [type]);

const isObject = (type: ts.Type): boolean =>
  type.isIntersection() ? type.types.every(isObject) : (type.flags & ts.TypeFlags.Object) !== 0;

const isOptional = (member: ts.Symbol) => (member.flags & ts.SymbolFlags.Optional) !== 0;

function isPublic(member: ts.Symbol) {
  const modifiers = member.valueDeclaration && ts.getCombinedModifierFlags(member.valueDeclaration);
  const hidden = (modifiers ?? 0) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return !hidden && !member.name.startsWith('#');
}

const at = (place: string, breaks: string[]) => breaks.map((text) => place + text);

/** Of the ways in which a type might have been kept, the one that comes nearest. */
const nearest = (attempts: string[][]) => attempts.toSorted((a, b) => a.length - b.length)[0];

/** Lists what would break a program that was written against the earlier of two types. */
export class TypeComparison {
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #classes: Map<ts.Type, ts.Type>;
  readonly #known = { input: new Map(), result: new Map() } as Record<
    Flow,
    Map<ts.Type, Map<ts.Type, string[]>>
  >;

  /** `classes` leads from each earlier class to the later one of its name. */
  constructor(program: ts.Program, classes: Map<ts.Type, ts.Type>) {
    this.#program = program;
    this.#checker = program.getTypeChecker();
    this.#classes = classes;
  }

  breaks(before: ts.Type, after: ts.Type, flow: Flow): string[] {
    if (before === after) return [];
    const known = this.#known[flow].get(before) ?? new Map<ts.Type, string[]>();
    this.#known[flow].set(before, known);
    if (!known.has(after)) {
      // A type that refers to itself holds until one of its other parts fails.
      known.set(after, []);
      known.set(after, this.#compare(before, after, flow));
    }
    return known.get(after)!;
  }

  /** Compares two object types part by part. */
  members(before: ts.Type, after: ts.Type, flow: Flow): string[] {
    const [earlier, later] = [this.#properties(before), this.#properties(after)];
    const kept = [...earlier].flatMap(([key, member]) => {
      const now = later.get(key);
      if (!now) return [`.${member.name} is gone`];
      return at(`.${member.name}`, this.breaks(this.#typeOf(member), this.#typeOf(now), flow));
    });
    const demanded = [...later]
      .filter(([key, member]) => flow === 'input' && !earlier.has(key) && !isOptional(member))
      .map(([, member]) => `.${member.name} is new and required`);
    const indexed = this.#checker.getIndexInfosOfType(before).flatMap(({ keyType, type }) => {
      const now = this.#checker.getIndexInfosOfType(after).find((i) => i.keyType === keyType);
      return now ? at('[key]', this.breaks(type, now.type, flow)) : ['[key] is gone'];
    });
    const called = [ts.SignatureKind.Call, ts.SignatureKind.Construct].flatMap((kind) =>
      this.#signatures(before, kind).flatMap(
        (signature) =>
          nearest(
            this.#signatures(after, kind).map((now) => this.#signature(signature, now, flow)),
          ) ?? [' can no longer be called'],
      ),
    );
    return [...kept, ...demanded, ...indexed, ...called];
  }

  #compare(before: ts.Type, after: ts.Type, flow: Flow): string[] {
    if (before.flags & ts.TypeFlags.Void && flow === 'result') return [];
    if (before.isUnion() || after.isUnion()) return this.#union(before, after, flow);
    if (before.isTypeParameter() && after.isTypeParameter()) return [];
    if (before.flags & after.flags & ts.TypeFlags.Conditional) {
      return this.#conditional(before as ts.ConditionalType, after as ts.ConditionalType, flow);
    }
    const changed = () => [` was ${this.#text(before)}, and is ${this.#text(after)}`];
    const sameClass = this.#classes.get(before);
    if (sameClass || !isObject(before) || !isObject(after) || after.isClass()) {
      return this.#fits(sameClass ?? before, after, flow) ? [] : changed();
    }
    if (this.#isBuiltIn(before) || this.#isBuiltIn(after)) {
      if (!this.#isSameContainer(before, after, flow)) {
        return this.#fits(before, after, flow) ? [] : changed();
      }
      const later = this.#itemsOf(after);
      return this.#itemsOf(before).flatMap((item, index) => this.breaks(item, later[index]!, flow));
    }
    return this.members(before, after, HANDED_BACK.has(before.symbol?.name) ? 'result' : flow);
  }

  #union(before: ts.Type, after: ts.Type, flow: Flow): string[] {
    const [earlier, later] = [membersOf(before), membersOf(after)];
    const closest = (member: ts.Type, attempts: (other: ts.Type) => string[], among: ts.Type[]) =>
      among.some((other) => attempts(other).length === 0)
        ? []
        : nearest(among.filter((other) => this.#isSameVariant(member, other)).map(attempts));

    // A result may stop being null, but programs name its strings and its variants.
    const lost = earlier
      .filter((member) => flow === 'input' || member.isLiteral() || isObject(member))
      .flatMap(
        (member) =>
          closest(member, (now) => this.breaks(member, now, flow), later) ?? [
            ` has lost ${this.#text(member)}`,
          ],
      );
    if (flow === 'input' || lost.length > 0) return lost;

    const mayGrowBy = (member: ts.Type) =>
      member.isLiteral()
        ? earlier.some(({ flags }) => flags === member.flags)
        : this.#tagsOf(member).length > 0 && earlier.some((old) => this.#tagsOf(old).length > 0);
    return later.flatMap(
      (member) =>
        closest(member, (old) => this.breaks(old, member, flow), earlier) ??
        (mayGrowBy(member) ? [] : [` may now be ${this.#text(member)}`]),
    );
  }

  /** A chain of conditions may gain links. */
  #conditional(before: ts.ConditionalType, after: ts.ConditionalType, flow: Flow): string[] {
    const [earlier, later] = [before.root.node, after.root.node];
    const read = (node: ts.TypeNode) => this.#checker.getTypeFromTypeNode(node);
    if (this.#text(read(earlier.extendsType)) !== this.#text(read(later.extendsType))) {
      return this.breaks(before, read(later.falseType), flow);
    }
    return [
      ...this.breaks(read(earlier.trueType), read(later.trueType), flow),
      ...this.breaks(read(earlier.falseType), read(later.falseType), flow),
    ];
  }

  /** A function that is a result is the library's. One that is an input is a callback. */
  #signature(before: ts.Signature, after: ts.Signature, flow: Flow): string[] {
    const bounds = (before.typeParameters ?? []).flatMap((parameter, index) => {
      const now = after.typeParameters?.[index];
      if (!now) return [`<${parameter.symbol.name}> is gone`];
      const boundOf = (type: ts.Type) => type.getConstraint() ?? this.#checker.getUnknownType();
      return at(
        `<${parameter.symbol.name}>`,
        this.breaks(boundOf(parameter), boundOf(now), reverse(flow)),
      );
    });
    const kept = before.parameters.flatMap((parameter, index) => {
      const now = after.parameters[index];
      if (!now) return [`(${parameter.name}) is gone`];
      return at(
        `(${parameter.name})`,
        this.breaks(this.#typeOf(parameter), this.#typeOf(now), reverse(flow)),
      );
    });
    const demanded = after.parameters.slice(before.parameters.length).filter((parameter) => {
      const node = parameter.valueDeclaration as ts.ParameterDeclaration;
      return flow === 'result' && !node.questionToken && !node.dotDotDotToken;
    });
    return [
      ...bounds,
      ...kept,
      ...demanded.map(({ name }) => `(${name}) is new and required`),
      ...at('()', this.breaks(before.getReturnType(), after.getReturnType(), flow)),
    ];
  }

  #fits(before: ts.Type, after: ts.Type, flow: Flow) {
    return flow === 'input'
      ? this.#checker.isTypeAssignableTo(before, after)
      : this.#checker.isTypeAssignableTo(after, before);
  }

  #isBuiltIn(type: ts.Type) {
    if (this.#checker.isTupleType(type)) return true;
    const file = type.symbol?.declarations?.[0]?.getSourceFile();
    const isNamed = (type.symbol?.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class)) !== 0;
    return isNamed && this.#program.isSourceFileDefaultLibrary(file!);
  }

  #isSameContainer(before: ts.Type, after: ts.Type, flow: Flow) {
    const [from, to] = flow === 'input' ? [before, after] : [after, before];
    if (this.#checker.isTupleType(from) && this.#checker.isTupleType(to)) {
      return this.#itemsOf(from).length === this.#itemsOf(to).length;
    }
    if (!from.symbol || !to.symbol) return false;
    return from.symbol === to.symbol || !!WIDER[from.symbol.name]?.includes(to.symbol.name);
  }

  #itemsOf(type: ts.Type) {
    const isGeneric = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Reference;
    const items = isGeneric ? this.#checker.getTypeArguments(type as ts.TypeReference) : [];
    return this.#checker.isTupleType(type) ? items : items.slice(0, 1);
  }

  /** The values of the `type` member, which tells the variants of a union apart. */
  #tagsOf(type: ts.Type) {
    const tag = isObject(type) ? type.getProperty('type') : undefined;
    return tag ? membersOf(this.#typeOf(tag)).filter((value) => value.isStringLiteral()) : [];
  }

  #isSameVariant(a: ts.Type, b: ts.Type) {
    if (!isObject(a) || !isObject(b) || this.#isBuiltIn(a) !== this.#isBuiltIn(b)) return false;
    const [ours, theirs] = [this.#tagsOf(a), this.#tagsOf(b)];
    return ours.length + theirs.length === 0 || ours.some((tag) => theirs.includes(tag));
  }

  #properties(type: ts.Type) {
    const members = this.#checker.getPropertiesOfType(type).filter(isPublic);
    return new Map(members.map((member) => [member.escapedName, member]));
  }

  #signatures(type: ts.Type, kind: ts.SignatureKind) {
    return this.#checker.getSignaturesOfType(type, kind).filter(({ declaration }) => {
      const modifiers = declaration ? ts.getCombinedModifierFlags(declaration) : 0;
      return !(modifiers & ts.ModifierFlags.NonPublicAccessibilityModifier);
    });
  }

  #typeOf(symbol: ts.Symbol) {
    return this.#checker.getTypeOfSymbol(symbol);
  }

  #text(type: ts.Type) {
    return this.#checker.typeToString(type);
  }
}
