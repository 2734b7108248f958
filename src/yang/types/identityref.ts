import { listing, quote } from '../../common/wording.js';
import { trimSpace } from '../../xml/element.js';
import type { Identities, Identity } from '../identities.js';
import { splitPrefix } from '../source/statement.js';
import { type Namespaces, Rejection, type ValueContext, YangType } from './type.js';

/** RFC 7950 section 9.10. The canonical value is `module:identity`. */
export class IdentityrefType extends YangType {
  readonly builtIn = 'identityref';
  readonly allowed: ReadonlyMap<string, Identity>;

  constructor(
    readonly bases: readonly string[],
    private readonly identities: Identities,
  ) {
    super();
    this.allowed = new Map(identities.derivedFrom(bases).map((identity) => [identity.id, identity]));
  }

  override get hasPrefixes(): boolean {
    return true;
  }

  parse(text: string, context: ValueContext): string | Rejection {
    const [prefix, name] = splitPrefix(trimSpace(text));
    const module = context.moduleOf(prefix);
    const identity = module && this.allowed.get(`${module.name}:${name}`);
    if (identity) return identity.id;
    const namesake = [...this.allowed.values()].find((other) => other.name === name);
    if (namesake) return new Rejection(`needs ${spellingOf(namesake, context)}`);
    if (!module && prefix) {
      return new Rejection(`has the prefix ${quote(prefix)}, which names no known module`);
    }
    return new Rejection(
      `is not an identity derived from ${this.bases.join(' and ')} (${listing(this.allowed.keys()) || 'none is'})`,
    );
  }

  override toXml(value: string, namespaces: Namespaces): string {
    const { module, name } = this.identities.get(value);
    namespaces.set(module.prefix, module.namespace);
    return `${module.prefix}:${name}`;
  }

  override needsFeature(value: string): boolean {
    return this.identities.get(value).needsFeature;
  }
}

function spellingOf({ id, module }: Identity, { encoding }: ValueContext): string {
  if (encoding === 'xml') return `a prefix that is declared as ${module.namespace}`;
  return encoding === 'json' ? `the name of its module, as in ${id}` : `the prefix of module ${module.name}`;
}
