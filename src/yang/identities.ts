import { required } from '../common/errors.js';
import { limits, pastLimit } from '../common/limits.js';
import type { Features } from './features.js';
import { findDefinition } from './source/definitions.js';
import { type Module, unitOf } from './source/module.js';
import type { Statement } from './source/statement.js';

export interface Identity {
  /** `module:name`, which is also the canonical value of an identityref. */
  readonly id: string;
  readonly name: string;
  readonly module: Module;
  readonly enabled: boolean;
  readonly needsFeature: boolean;
  /** The ids of all that it is derived from, directly or not. */
  readonly bases: ReadonlySet<string>;
}

/** RFC 7950 section 7.18. */
export class Identities {
  private readonly byId = new Map<string, Identity>();
  private readonly byStatement = new Map<Statement, Identity>();

  constructor(private readonly features: Features) {}

  define(statement: Statement, derived: readonly Statement[] = []): Identity {
    const known = this.byStatement.get(statement);
    if (known) return known;
    if (derived.includes(statement)) statement.fail(`identity ${statement.argument} is derived from itself`);
    const bases = statement.all('base').flatMap((base) => {
      const identity = this.define(findDefinition('identity', base), [...derived, statement]);
      return [identity.id, ...identity.bases];
    });
    if (new Set(bases).size > limits.nesting) {
      statement.fail(
        pastLimit('nesting', `identity ${statement.argument} is derived from more than %s others`),
      );
    }
    const { module } = unitOf(statement);
    const name = statement.argument;
    const enabled = this.features.allow(statement);
    const needsFeature = statement.one('if-feature') !== undefined;
    const identity = {
      id: `${module.name}:${name}`,
      name,
      module,
      enabled,
      needsFeature,
      bases: new Set(bases),
    };
    this.byStatement.set(statement, identity);
    if (module.implemented || !this.byId.has(identity.id)) this.byId.set(identity.id, identity);
    return identity;
  }

  find(id: string): Identity | undefined {
    return this.byId.get(id);
  }

  get(id: string): Identity {
    return required(this.byId.get(id), `identity ${id}`);
  }

  derivedFrom(bases: readonly string[]): Identity[] {
    return [...this.byId.values()].filter(
      (identity) => identity.enabled && bases.every((base) => identity.bases.has(base)),
    );
  }
}
