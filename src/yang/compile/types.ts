import { didYouMean } from '../../common/wording.js';
import type { Schema } from '../schema.js';
import { findDefinition } from '../source/definitions.js';
import { type Diagnostics, tolerate } from '../source/diagnostics.js';
import { moduleOf, unitOf } from '../source/module.js';
import { splitPrefix, type Statement } from '../source/statement.js';
import { assignNames } from '../types/assigned-names.js';
import { BinaryType } from '../types/binary.js';
import { BitsType } from '../types/bits.js';
import { BooleanType } from '../types/boolean.js';
import { EmptyType } from '../types/empty.js';
import { EnumerationType } from '../types/enumeration.js';
import { IdentityrefType } from '../types/identityref.js';
import { InstanceIdentifierType } from '../types/instance-identifier.js';
import { LeafrefType } from '../types/leafref.js';
import { NumberType } from '../types/number.js';
import type { Matcher } from '../types/pattern.js';
import { StringType } from '../types/string.js';
import type { YangType } from '../types/type.js';
import { TYPEDEF_SEMANTICS } from '../types/typedef-semantics.js';
import { alternativesOf, UnionType } from '../types/union.js';
import { parseLeafrefPath } from './leafref-path.js';
import { compilePatternStatement } from './patterns.js';
import { namesSecretType } from './secret-marks.js';

export interface CompiledType {
  readonly type: YangType;
  /** The default of the nearest typedef that has one. */
  readonly default: Statement | undefined;
  /** Whether it is, or is made from, a type for secrets. */
  readonly isSecret: boolean;
}

/** For each built-in type: the substatements that restrict it, and the one that a derived type cannot change. */
const SUBSTATEMENTS: ReadonlyMap<string, readonly [restrictions: string[], specification?: string]> = new Map(
  [
    ...[8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]).map((name) => [name, [['range']]]),
    ['decimal64', [['range'], 'fraction-digits']],
    ['string', [['length', 'pattern']]],
    ['binary', [['length']]],
    ['boolean', [[]]],
    ['empty', [[]]],
    ['enumeration', [['enum']]],
    ['bits', [['bit']]],
    ['identityref', [[], 'base']],
    ['leafref', [['require-instance'], 'path']],
    ['instance-identifier', [['require-instance']]],
    ['union', [[], 'type']],
  ] as [string, [string[], string?]][],
);

export function isBuiltInType(name: string): boolean {
  return SUBSTATEMENTS.has(name);
}

/** Compiles `type` and `typedef` statements (RFC 7950 sections 7.3 and 7.4). */
export class TypeCompiler {
  private readonly compiled = new Map<Statement, CompiledType>();
  private readonly matchers = new Map<string, Matcher | undefined>();
  private readonly underWay = new Set<Statement>();

  constructor(
    private readonly schema: Schema,
    private readonly diagnostics: Diagnostics,
  ) {}

  compile(statement: Statement): CompiledType {
    let compiled = this.compiled.get(statement);
    if (compiled) return compiled;
    if (this.underWay.has(statement)) {
      statement.fail(`type ${statement.argument} is defined in terms of itself`);
    }
    this.underWay.add(statement);
    try {
      compiled = this.diagnostics.recover(
        'type',
        () => (statement.keyword === 'typedef' ? this.typedef(statement) : this.type(statement)),
        () => ({ type: new StringType(), default: undefined, isSecret: namesSecretType(statement) }),
      );
    } finally {
      this.underWay.delete(statement);
    }
    this.compiled.set(statement, compiled);
    return compiled;
  }

  private typedef(statement: Statement): CompiledType {
    const name = statement.argument;
    if (SUBSTATEMENTS.has(name)) {
      statement.fail(`a typedef cannot take the name of the built-in type ${name}`);
    }
    const base = this.compile(statement.one('type') ?? statement.fail('a typedef needs a type'));
    const semantics = TYPEDEF_SEMANTICS.get(`${unitOf(statement).module.name}:${name}`);
    const type =
      semantics && base.type instanceof StringType ? base.type.withSemantics(semantics) : base.type;
    return { type, default: statement.one('default') ?? base.default, isSecret: base.isSecret };
  }

  private type(statement: Statement): CompiledType {
    const name = statement.argument;
    if (SUBSTATEMENTS.has(name)) {
      checkSubstatements(statement, name);
      const type = this.restrict(this.builtIn(statement), statement);
      const isSecret = statement.all('type').some((member) => this.compile(member).isSecret);
      return { type, default: undefined, isSecret };
    }
    const module = moduleOf(splitPrefix(name)[0], statement);
    if (module.isPlaceholder) {
      const semantics = TYPEDEF_SEMANTICS.get(`${module.name}:${splitPrefix(name)[1]}`);
      const outcome = semantics ? 'has its usual meaning, but takes any text' : 'is taken as string';
      this.diagnostics.warn(statement, `${module.name} is not loaded, so type ${name} ${outcome}`, 'type');
      const type = new StringType().withSemantics(semantics ?? {});
      return { type, default: undefined, isSecret: namesSecretType(statement) };
    }
    const base = this.compile(this.findTypedef(statement));
    checkSubstatements(statement, base.type.builtIn);
    const [type, isSecret] = [
      this.restrict(base.type, statement),
      base.isSecret || namesSecretType(statement),
    ];
    return type === base.type && isSecret === base.isSecret
      ? base
      : { type, default: base.default, isSecret };
  }

  private findTypedef(statement: Statement): Statement {
    try {
      return findDefinition('typedef', statement);
    } catch (error) {
      const suggestion = didYouMean(statement.argument, SUBSTATEMENTS.keys());
      if (suggestion) statement.fail(`there is no type ${statement.argument}${suggestion}`);
      throw error;
    }
  }

  private builtIn(statement: Statement): YangType {
    const { features, identities, modules, root } = this.schema;
    const need = (keyword: string): Statement =>
      statement.one(keyword) ?? statement.fail(`type ${statement.argument} needs a ${keyword} statement`);
    switch (statement.argument) {
      case 'string':
        return new StringType();
      case 'binary':
        return new BinaryType();
      case 'boolean':
        return new BooleanType();
      case 'empty':
        return new EmptyType();
      case 'decimal64':
        return NumberType.decimal(Number(need('fraction-digits').argument));
      case 'enumeration':
        return new EnumerationType(assignNames(statement, 'enum', features));
      case 'bits':
        return new BitsType(assignNames(statement, 'bit', features));
      case 'instance-identifier':
        return new InstanceIdentifierType(true, root, modules.canonical);
      case 'leafref':
        parseLeafrefPath(need('path'));
        return new LeafrefType(need('path'), true);
      case 'identityref': {
        need('base');
        const bases = statement
          .all('base')
          .map((base) => identities.define(findDefinition('identity', base)).id);
        return new IdentityrefType(bases, identities);
      }
      case 'union':
        need('type');
        return new UnionType(
          // Duplicates are dropped, or a chain of typedefs could double the members at each step.
          [...new Set(statement.all('type').flatMap((member) => this.unionMembers(member)))],
          modules.canonical,
        );
      default:
        return NumberType.integer(statement.argument);
    }
  }

  private unionMembers(statement: Statement): readonly YangType[] {
    const { type } = this.compile(statement);
    if (!statement.isYang11 && (type instanceof EmptyType || type instanceof LeafrefType)) {
      tolerate(
        statement,
        'accepted',
        `a union with a member of type ${type.builtIn} needs yang-version 1.1`,
        'tailf',
      );
    }
    return alternativesOf(type);
  }

  private restrict(base: YangType, statement: Statement): YangType {
    return this.diagnostics.recover(
      'type',
      () => this.restricted(base, statement),
      () => base,
    );
  }

  private restricted(base: YangType, statement: Statement): YangType {
    const { features, modules, root } = this.schema;
    if (base instanceof NumberType || base instanceof BinaryType) return base.restrict(statement);
    if (base instanceof StringType) {
      return base.restrict(statement, (pattern) =>
        compilePatternStatement(pattern, this.matchers, this.diagnostics),
      );
    }
    const isDerived = statement.argument !== base.builtIn;
    if (base instanceof EnumerationType && isDerived && statement.one('enum')) {
      return new EnumerationType(assignNames(statement, 'enum', features, base.declared));
    }
    if (base instanceof BitsType && isDerived && statement.one('bit')) {
      return new BitsType(assignNames(statement, 'bit', features, base.declared));
    }
    const requirement = statement.one('require-instance');
    if (!requirement) return base;
    const requireInstance = requirement.argument === 'true';
    if (!(base instanceof LeafrefType)) {
      return new InstanceIdentifierType(requireInstance, root, modules.canonical);
    }
    if (!statement.isYang11) {
      tolerate(requirement, 'accepted', 'require-instance on a leafref needs yang-version 1.1', 'tailf');
    }
    return new LeafrefType(base.statement, requireInstance);
  }
}

function checkSubstatements(type: Statement, builtIn: string): void {
  if (type.children.length === 0) return;
  const [restrictions = [], specification] = SUBSTATEMENTS.get(builtIn) ?? [];
  for (const child of type.children) {
    const { keyword } = child;
    if (child.isExtension || restrictions.includes(keyword)) continue;
    if (keyword !== specification) {
      tolerate(child, 'statement', `${keyword} does not apply to type ${builtIn}`);
      child.remove();
    } else if (type.argument !== builtIn) {
      tolerate(child, 'statement', `a type derived from ${builtIn} cannot change its ${keyword}`);
    }
  }
}
