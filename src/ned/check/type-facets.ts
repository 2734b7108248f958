import { schemaPathOf } from '../../yang/nodes.js';
import { BinaryType } from '../../yang/types/binary.js';
import { BitsType } from '../../yang/types/bits.js';
import { EnumerationType } from '../../yang/types/enumeration.js';
import { IdentityrefType } from '../../yang/types/identityref.js';
import { InstanceIdentifierType } from '../../yang/types/instance-identifier.js';
import { ANY_LENGTH } from '../../yang/types/intervals.js';
import { LeafrefType } from '../../yang/types/leafref.js';
import { NumberType } from '../../yang/types/number.js';
import { StringType } from '../../yang/types/string.js';
import type { YangType } from '../../yang/types/type.js';
import { UnionType } from '../../yang/types/union.js';
import { joined, patternName } from '../type-descriptions.js';

/**
 * The properties (facets) that decide which values a type allows, whatever typedefs they came through. A
 * facet with an empty value, such as an enum, is simply present or absent. Only identities of the `shared`
 * modules count.
 */
export function facetsOf(type: YangType, shared: ReadonlySet<string>): Map<string, string> {
  const facets = new Map([['type', type.builtIn]]);
  const has = (keyword: string, names: Iterable<string>): void => {
    for (const name of names) facets.set(`${keyword} ${name}`, '');
  };
  if (type instanceof NumberType) {
    facets.set(
      'range',
      joined(type.range).describe((bound) => type.format(bound)),
    );
    facets.set('fraction-digits', `${type.fractionDigits}`);
  }
  if (type instanceof StringType || type instanceof BinaryType) {
    const lengths = joined(type.lengths).describe(String);
    if (lengths !== ANY_LENGTH.describe(String)) facets.set('length', lengths);
  }
  if (type instanceof StringType) {
    for (const { statement, inverted } of type.patterns) {
      has(inverted ? 'the inverted pattern' : 'the pattern', [patternName(statement)]);
    }
  }
  if (type instanceof EnumerationType) has('enum', type.enums.keys());
  if (type instanceof BitsType) has('bit', type.bits.keys());
  if (type instanceof IdentityrefType) {
    has('base', type.bases);
    has(
      'identity',
      [...type.allowed.values()].flatMap(({ id, module }) => (shared.has(module.name) ? id : [])),
    );
  }
  if (type instanceof LeafrefType) facets.set('path', schemaPathOf(type.path.target));
  if (type instanceof LeafrefType || type instanceof InstanceIdentifierType) {
    facets.set('require-instance', `${type.requiresInstance}`);
  }
  if (type instanceof UnionType) {
    facets.set('type', `union of ${type.types.map(({ builtIn }) => builtIn).join(', ')}`);
    type.types.forEach((member, index) => {
      for (const [name, value] of facetsOf(member, shared)) {
        facets.set(`${name} of member ${index + 1}`, value);
      }
    });
  }
  return facets;
}
