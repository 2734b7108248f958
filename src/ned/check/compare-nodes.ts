import { listing } from '../../common/wording.js';
import { type Condition, conditionText } from '../../yang/condition.js';
import {
  casesOf,
  type DataNode,
  type InnerNode,
  isInner,
  isSequence,
  isTyped,
  otherCaseNodes,
  schemaPathOf,
} from '../../yang/nodes.js';
import { EqualContent } from '../../yang/plain-content.js';
import type { Schema } from '../../yang/schema.js';
import { textOf } from '../../yang/types/value.js';
import { membersOf, uniquesOf } from '../node-descriptions.js';
import { inComparableOrder } from './node-changes.js';
import { error, type Finding, type Kind, warning } from './report.js';
import { facetsOf } from './type-facets.js';

type Facets = ReadonlyMap<string, string>;

/**
 * Compares the nodes of the `shared` modules. A node that only one side has is reported once, without its
 * descendants.
 */
export function compareNodes(ned: Schema, device: Schema, shared: ReadonlySet<string>): Finding[] {
  const equal = new EqualContent();
  const compare = (ours: InnerNode, theirs: InnerNode, path: string): Finding[] =>
    equal.differences(ours, theirs, () => compareContent(ours, theirs, path));
  const compareContent = (ours: InnerNode, theirs: InnerNode, path: string): Finding[] => {
    const [left, right] = [membersOf(ours), membersOf(theirs)];
    const isOnBothSides = ({ memberName }: DataNode): boolean =>
      left.has(memberName) && right.has(memberName);
    return [...new Map([...left, ...right])].flatMap(([name, { module }]) => {
      const [inNed, onDevice] = [left.get(name), right.get(name)];
      const here = `${path}/${name}`;
      if (!shared.has(module.name)) {
        // This node is not compared, but a shared module may have augmented nodes into it.
        return inNed && onDevice && isInner(inNed) && isInner(onDevice) ? compare(inNed, onDevice, here) : [];
      }
      if (!inNed || !onDevice) return error('node', here, `only the ${inNed ? 'NED' : 'device'} has it`);
      const differ = (kind: Kind, facets: (node: DataNode) => Facets): Finding[] =>
        differences(facets(inNed), facets(onDevice)).map((message) => error(kind, here, message));
      if (inNed.kind !== onDevice.kind) return differ('node', ({ kind }) => new Map([['kind', kind]]));
      return [
        ...differ('node', propertiesOf),
        ...differences(conditionsOf(inNed), conditionsOf(onDevice)).map((message) =>
          warning('node', here, message),
        ),
        ...differ('node', (node) => placeInChoices(node, isOnBothSides)),
        ...differ(
          'keys',
          (node) =>
            new Map(node.kind === 'list' ? [['key', node.keys.map((key) => key.name).join(' ')]] : []),
        ),
        ...differ('type', (node) => (isTyped(node) ? facetsOf(node.type, shared) : new Map())),
        ...(isInner(inNed) && isInner(onDevice) ? compare(inNed, onDevice, here) : []),
      ];
    });
  };
  return compare(ned.root, device.root, '');
}

function propertiesOf(node: DataNode): Facets {
  const properties = new Map([['config', `${node.config}`]]);
  if ('mandatory' in node) properties.set('mandatory', `${node.mandatory}`);
  if (node.kind === 'container') properties.set('presence', `${node.presence}`);
  if (isTyped(node) && node.defaults.length > 0) {
    properties.set('default', listing(inComparableOrder(node, node.defaults.map(textOf))));
  }
  if (isSequence(node)) {
    const { min, max, orderedByUser } = node.elements;
    properties.set('min-elements', `${min}`).set('max-elements', max === Infinity ? 'unbounded' : `${max}`);
    properties.set('ordered-by', orderedByUser ? 'user' : 'system');
  }
  if (node.kind === 'list') for (const unique of uniquesOf(node)) properties.set(unique, '');
  if (node.kind === 'leaf' && node.defaultRef) {
    properties.set('default-ref', schemaPathOf(node.defaultRef.target));
  }
  return properties;
}

/**
 * The `when` and `must` expressions of a node, without prefixes, which each side chooses freely. Different
 * expressions can mean the same, so a difference is only a warning.
 */
function conditionsOf({ whens, musts }: DataNode): Facets {
  const wordsOf = (condition: Condition): string =>
    conditionText(condition).replace(/(?<![\w.:-])[\w.-]+:(?=[a-z_])/gi, '');
  return new Map(
    [...whens.map((each) => `when ${wordsOf(each)}`), ...musts.map((each) => `must ${wordsOf(each)}`)].map(
      (words) => [words, ''],
    ),
  );
}

/**
 * How the enclosing choices constrain a node. Choice and case names never appear in data, so they may differ.
 */
function placeInChoices(node: DataNode, counts: (other: DataNode) => boolean): Facets {
  const cases = casesOf(node);
  const alternatives = otherCaseNodes(node)
    .filter(counts)
    .map(({ memberName }) => memberName);
  const facets = new Map<string, string>();
  if (alternatives.length > 0) facets.set(`it as an alternative to ${listing(alternatives.sort())}`, '');
  if (cases.some(({ choice }) => choice.mandatory)) facets.set('it in a mandatory choice', '');
  if (cases.some(({ isDefault }) => isDefault)) facets.set('it in a default case', '');
  return facets;
}

function differences(ours: Facets, theirs: Facets): string[] {
  const names = [...new Set([...ours.keys(), ...theirs.keys()])].filter(
    (name) => ours.get(name) !== theirs.get(name),
  );
  // If the built-in types differ, report only that: their restrictions cannot be compared.
  return (names.includes('type') ? ['type'] : names).map((name) => {
    const [inNed, onDevice] = [ours.get(name), theirs.get(name)];
    return inNed === '' || onDevice === ''
      ? `only the ${inNed === undefined ? 'device' : 'NED'} has ${name}`
      : `${name} is ${inNed ?? 'absent'} in the NED, and ${onDevice ?? 'absent'} on the device`;
  });
}
