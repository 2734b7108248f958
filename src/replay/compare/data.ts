import { getOrCreate } from '../../common/collections.js';
import { quote } from '../../common/wording.js';
import { trimSpace, type XmlElement } from '../../xml/element.js';
import { type DataNode, isInner, isNonPresence, isSequence, type SchemaNode } from '../../yang/nodes.js';
import { MASK, maskXPath } from '../../yang/secrets/mask-xpath.js';
import { isSecret, secretNamesOf } from '../../yang/secrets/secret-nodes.js';
import { attributesOf, isAboutSessions, meaningOf, type Rules } from './values.js';

/** One place where two replies differ. Both sides are words for people, with secrets masked. */
export interface Difference {
  readonly path: string;
  readonly trace: string;
  readonly device: string;
}

interface Place {
  readonly path: string;
  readonly name: string;
  /** Undefined where the modules do not describe the XML. */
  readonly node: SchemaNode | undefined;
  readonly isSecret: boolean;
}

interface ChildPlace extends Place {
  readonly node: DataNode | undefined;
}

type Sides = readonly [trace: XmlElement[], device: XmlElement[]];

/** Compares the children of two elements, which are both instances of `node`. */
export function compareData(
  trace: XmlElement,
  device: XmlElement,
  node: SchemaNode | undefined,
  rules: Rules,
): Difference[] {
  return [...new Comparison(rules).children(trace, device, { path: '', name: '/', node, isSecret: false })];
}

class Comparison {
  constructor(private readonly rules: Rules) {}

  *children(trace: XmlElement, device: XmlElement, parent: Place): Generator<Difference> {
    const contentOf = ({ children }: XmlElement): XmlElement[] =>
      children.filter((child) => !isAboutSessions(child) && !isEmptyContainer(child, parent.node));
    const byName = grouped(
      [contentOf(trace), contentOf(device)],
      ({ tag }) => `${tag.name} ${tag.namespace}`,
    );
    for (const sides of byName.values()) {
      const first = sides[0][0] ?? sides[1][0];
      if (!first) continue;
      const { name, namespace } = first.tag;
      // Two nodes of one name would look alike in the report without their namespaces.
      const other = sides[0].length === 0 ? trace : device;
      const isAmbiguous =
        sides.some(({ length }) => length === 0) && contentOf(other).some(({ tag }) => tag.name === name);
      const place = this.below(parent, first);
      yield* this.instances(
        sides,
        isAmbiguous ? { ...place, path: `${parent.path}/{${namespace}}${name}` } : place,
      );
    }
  }

  /** Compares all the elements of one name: the entries of a list or leaf-list, or a single node. */
  private *instances(sides: Sides, place: ChildPlace): Generator<Difference> {
    const { node } = place;
    const isList = node ? isSequence(node) : sides.some(({ length }) => length > 1);
    const identify = (entry: XmlElement): string =>
      JSON.stringify(isList ? keysOf(entry, node).map((key) => this.keyMeaning(entry, key, node)) : []);
    const byKey = grouped(sides, identify);
    for (const entries of byKey.values()) {
      const [traced, answered] = entries.some(({ length }) => length > 1)
        ? this.unequal(entries, place)
        : entries;
      for (let index = 0; index < Math.max(traced.length, answered.length); index++) {
        const [trace, device] = [traced[index], answered[index]];
        const entry = trace ?? device;
        const path = place.path + (isList && entry ? this.predicates(entry, place) : '');
        yield* this.element(trace, device, { ...place, path });
      }
    }
    if (!node || !isSequence(node) || !node.elements.orderedByUser) return;
    const [trace = [], device = []] = sides.map((entries) =>
      entries.filter((entry) => byKey.get(identify(entry))?.every(({ length }) => length > 0)),
    );
    for (const [index, traced] of trace.entries()) {
      const answered = device[index];
      if (!answered || identify(traced) === identify(answered)) continue;
      const words = (entry: XmlElement): string => `${this.predicates(entry, place)} comes first`;
      yield { path: place.path, trace: words(traced), device: words(answered) };
      return;
    }
  }

  private *element(
    trace: XmlElement | undefined,
    device: XmlElement | undefined,
    place: ChildPlace,
  ): Generator<Difference> {
    const { path, node } = place;
    if (!trace || !device) {
      yield { path, trace: this.shown(trace, place), device: this.shown(device, place) };
      return;
    }
    if (attributesOf(trace) !== attributesOf(device)) {
      const words = ({ tag }: XmlElement): string =>
        tag.attributes
          .map(
            ({ name, value }) => `@${name}=${this.masked(value, place.isSecret || this.isSecretName(name))}`,
          )
          .join(' ') || 'no attributes';
      yield { path, trace: words(trace), device: words(device) };
    }
    if (trace.children.length + device.children.length > 0) yield* this.children(trace, device, place);
    if (node && isInner(node)) return;
    if (meaningOf(trace, node, this.rules) === meaningOf(device, node, this.rules)) return;
    // Of a long text such as a module, show the first line that differs.
    const [before = [], after = []] = [trace, device].map(({ content }) => content.split('\n'));
    const line = Math.max(
      0,
      before.findIndex((text, index) => text !== after[index]),
    );
    const isLong = before.length > 3 && after.length > 3 && !place.isSecret;
    const words = (element: XmlElement, lines: string[]): string =>
      isLong ? `line ${line + 1}: ${this.masked(lines[line] ?? '', false)}` : this.shown(element, place);
    const [traced, answered] = [words(trace, before), words(device, after)];
    yield { path, trace: traced, device: traced === answered ? `${answered} (another value)` : answered };
  }

  /** Of entries that no key tells apart, those that have no equal on the other side. */
  private unequal(sides: Sides, { node }: ChildPlace): Sides {
    const groups = [...grouped(sides, (entry) => this.canonical(entry, node)).values()];
    return [
      groups.flatMap(([trace, device]) => trace.slice(device.length)),
      groups.flatMap(([trace, device]) => device.slice(trace.length)),
    ];
  }

  private canonical(element: XmlElement, node: DataNode | undefined): string {
    const { tag, children } = element;
    const inside = children.map((child) => this.canonical(child, nodeOf(child, node))).sort();
    const value = node && isInner(node) ? '' : meaningOf(element, node, this.rules);
    return `${JSON.stringify([tag.namespace, tag.name, attributesOf(element), value])}(${inside.join()})`;
  }

  private keyMeaning(entry: XmlElement, key: XmlElement, node: DataNode | undefined): string {
    return meaningOf(key, key === entry ? node : nodeOf(key, node), this.rules);
  }

  private predicates(entry: XmlElement, place: ChildPlace): string {
    const predicate = (key: XmlElement): string =>
      key === entry
        ? `[.=${this.shown(key, place)}]`
        : `[${key.tag.name}=${this.shown(key, this.below(place, key))}]`;
    return keysOf(entry, place.node).map(predicate).join('');
  }

  private below(parent: Place, element: XmlElement): ChildPlace {
    const { name } = element.tag;
    const node = nodeOf(element, parent.node);
    const isHidden = parent.isSecret || (node ? isSecret(node) : this.isSecretName(name, parent.name));
    return { path: `${parent.path}/${name}`, name, node, isSecret: isHidden };
  }

  private shown(element: XmlElement | undefined, { node, isSecret }: ChildPlace): string {
    if (!element) return 'absent';
    if (element.children.length > 0 || (node && isInner(node))) return 'present';
    return this.masked(this.rules.isPretty ? trimSpace(element.content) : element.content, isSecret);
  }

  private masked(text: string, isHidden: boolean): string {
    return quote(isHidden ? MASK : maskXPath(text, this.rules.schema?.root));
  }

  private isSecretName(name: string, parent?: string): boolean {
    return secretNamesOf(this.rules.schema?.root).has(name, parent);
  }
}

function nodeOf({ tag }: XmlElement, parent: SchemaNode | undefined): DataNode | undefined {
  return parent && isInner(parent) ? parent.content.child(tag.namespace, tag.name) : undefined;
}

/** Without a schema the first leaf stands for the keys, since keys come first (RFC 7950 section 7.8.5). */
function keysOf(entry: XmlElement, node: DataNode | undefined): XmlElement[] {
  if (node?.kind === 'list') {
    return node.keys.flatMap((key) => entry.children.filter((child) => nodeOf(child, node) === key));
  }
  const [first = entry] = entry.children;
  return first.children.length === 0 ? [first] : [];
}

/** A device may send an empty container without presence, or leave it out (RFC 7950 section 7.5.7). */
function isEmptyContainer(element: XmlElement, parent: SchemaNode | undefined): boolean {
  const node = nodeOf(element, parent);
  return (
    node !== undefined &&
    isNonPresence(node) &&
    element.children.every((each) => isEmptyContainer(each, node))
  );
}

function grouped(sides: Sides, keyOf: (element: XmlElement) => string): Map<string, Sides> {
  const groups = new Map<string, Sides>();
  for (const side of [0, 1] as const) {
    for (const element of sides[side]) {
      getOrCreate(groups, keyOf(element), (): Sides => [[], []])[side].push(element);
    }
  }
  return groups;
}
