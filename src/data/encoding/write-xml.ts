import { getOrCreate } from '../../common/collections.js';
import { required } from '../../common/errors.js';
import { attribute, declarations, escapeText } from '../../xml/writer.js';
import { compareDocumentOrder } from '../../xpath/node.js';
import { xmlOfAnydata } from '../../yang/anydata-value.js';
import {
  childrenOf,
  type DataNode,
  isInner,
  isKeyLeaf,
  isNonPresence,
  isTyped,
  type SchemaNode,
} from '../../yang/nodes.js';
import { NumberType } from '../../yang/types/number.js';
import type { Namespaces } from '../../yang/types/type.js';
import { textOf } from '../../yang/types/value.js';
import type { Cursor } from '../tree/cursor.js';
import { Entries, type Instance } from '../tree/instance.js';
import { asValue, pairsOf } from '../tree/tree.js';
import { type DefaultsMode, isReported, reportsImplicit } from '../tree/with-defaults.js';
import { DEFAULT_ATTRIBUTE_NAMESPACE } from './edit-attributes.js';

/** The approximate length of the chunks in which a large text is written. */
export const CHUNK_LENGTH = 60_000;
const SMALL_LIST = 64;
export const DEFAULT_TAG = ` xmlns:wd="${DEFAULT_ATTRIBUTE_NAMESPACE}" wd:default="true"`;

export interface Markup {
  readonly node: DataNode;
  /** The start tag without its closing `>`. */
  readonly start: string;
  readonly open: string;
  readonly close: string;
  readonly needsPrefixes: boolean;
  readonly hasSpellings: boolean;
  /** Whether every value can be written as it is stored, as a number can. */
  readonly isLiteral: boolean;
  /** The markup of its children, filled in on first use. */
  inner: readonly Markup[] | undefined;
}

const markups = new WeakMap<SchemaNode, readonly Markup[]>();

function markupsIn(parent: SchemaNode): readonly Markup[] {
  return getOrCreate(markups, parent, () =>
    childrenOf(parent).map((node) =>
      // Children of an input, output or notification always declare their namespace, since their envelope has
      // another.
      createMarkup(node, parent.kind !== 'root' && parent.slot >= 0 && node.module === parent.module),
    ),
  );
}

function createMarkup(node: DataNode, inheritsNamespace: boolean): Markup {
  const start = `<${node.name}${inheritsNamespace ? '' : attribute('xmlns', node.module.namespace)}`;
  const needsPrefixes = isTyped(node) && node.type.hasPrefixes;
  const hasSpellings = isTyped(node) && node.type.hasSpellings;
  return {
    node,
    start,
    open: `${start}>`,
    close: `</${node.name}>`,
    needsPrefixes,
    hasSpellings,
    isLiteral: isTyped(node) && (node.type instanceof NumberType || node.type.builtIn === 'boolean'),
    inner: undefined,
  };
}

/**
 * Writes the selected nodes, a node-set at or below `top`, each whole and with its ancestors and their keys.
 * The XML comes in pieces, so that the reader of a large reply sets the pace.
 */
export function* writeXml(
  top: Cursor,
  selection: readonly Cursor[] = [top],
  mode: DefaultsMode = 'explicit',
): Generator<string> {
  const writer = new Writer(mode);
  const open: Cursor[] = [];
  const isBelow = (cursor: Cursor, ancestor: Cursor): boolean =>
    compareDocumentOrder(cursor.ancestorAt(ancestor.depth), ancestor) === 0;
  let written: Cursor | undefined;
  for (const selected of selection) {
    const cursor = selected.ancestorAt(selected.schema.depth);
    if ((written && isBelow(cursor, written)) || !isReported(cursor, mode)) continue;
    written = cursor;
    for (let last = open.at(-1); last && !isBelow(cursor, last); last = open.at(-1)) {
      writer.leave(last);
      open.pop();
    }
    for (let depth = top.depth + open.length + 1; depth < cursor.depth; depth++) {
      const ancestor = cursor.ancestorAt(depth);
      open.push(ancestor);
      writer.enterWithKeys(ancestor);
    }
    if (cursor.depth === top.depth) yield* writer.content(cursor);
    else if (!isKeyLeaf(cursor.schema)) {
      yield* writer.nodes([cursor], markupOf(cursor));
    }
  }
  for (const cursor of open.reverse()) writer.leave(cursor);
  yield writer.take();
}

export function markupOf({ schema }: Cursor): Markup {
  if (schema.kind === 'root') throw new Error('the root has no markup');
  return markupsIn(schema.parent)[schema.slot] ?? createMarkup(schema, false);
}

export function valueXml(
  { node, start, open, close, needsPrefixes, hasSpellings }: Markup,
  stored: string,
  tag: string,
): string {
  const value = hasSpellings ? textOf(stored) : stored;
  if (node.kind === 'anydata') return `${start}${tag}>${xmlOfAnydata(value)}${close}`;
  if (value === '') return `${start}${tag}/>`;
  if (!needsPrefixes || !isTyped(node)) return (tag ? `${start}${tag}>` : open) + escapeText(value) + close;
  // NSO's NED builder expects `<format>yang</format>`, with no prefix, in the list of schemas.
  const own = `${node.module.name}:`;
  if (!node.config && node.type.builtIn === 'identityref' && value.startsWith(own)) {
    return `${start}${tag}>${value.slice(own.length)}${close}`;
  }
  const namespaces: Namespaces = new Map();
  const text = node.type.toXml(stored, namespaces);
  return `${start}${declarations(namespaces)}${tag}>${escapeText(text)}${close}`;
}

/** A fast path that writes a stored node as one string. Undefined if the node is too large. */
function smallXml(markup: Markup, instance: Instance): string | undefined {
  if (typeof instance === 'string') return valueXml(markup, instance, '');
  const inner = (markup.inner ??= markupsIn(markup.node));
  let xml = markup.open;
  for (let slot = 0; slot < instance.length; slot++) {
    const member = instance[slot];
    const child = inner[slot];
    if (member === undefined || !child) continue;
    if (typeof member === 'string') {
      xml += child.isLiteral ? child.open + member + child.close : valueXml(child, member, '');
      continue;
    }
    if (member instanceof Entries && member.size > SMALL_LIST) return undefined;
    for (const [, each] of pairsOf(instance, child.node)) {
      const part = smallXml(child, each);
      if (part === undefined || xml.length > CHUNK_LENGTH) return undefined;
      xml += part;
    }
  }
  return xml + markup.close;
}

class Writer {
  private xml = '';
  /** The start tags of non-presence containers, held back until something turns out to be in them. */
  private held = '';

  constructor(private readonly mode: DefaultsMode) {}

  take(): string {
    const { xml } = this;
    this.xml = '';
    return xml;
  }

  enterWithKeys(cursor: Cursor): void {
    this.enter(markupOf(cursor));
    const { schema, branch } = cursor;
    for (const markup of schema.kind === 'list' ? markupsIn(schema).slice(0, schema.keys.length) : []) {
      this.value(markup, asValue(branch[markup.node.slot]) ?? '', false);
    }
  }

  leave(cursor: Cursor, markup: Markup = markupOf(cursor)): void {
    if (this.held === '') this.xml += markup.close;
    else this.held = this.held.slice(0, -markup.open.length);
  }

  *content(cursor: Cursor): Generator<string> {
    const { branch } = cursor;
    const { mode } = this;
    for (const markup of markupsIn(cursor.schema)) {
      const { node } = markup;
      const member = branch[node.slot];
      if (typeof member === 'string' && mode !== 'trim') this.value(markup, member, false);
      else if (this.isPlain(node, cursor) && member !== undefined) {
        yield* this.stored(pairsOf(branch, node), markup, cursor);
      } else if (member !== undefined) yield* this.nodes(cursor.stored(node), markup);
      else if (reportsImplicit(node, mode, cursor.view.withState)) {
        yield* this.nodes(cursor.instances(node), markup);
      }
    }
  }

  /**
   * Whether a list can be written straight from storage, without cursors, since no default is added or trimmed.
   */
  private isPlain(node: DataNode, { view }: Cursor): boolean {
    return this.mode === 'explicit' && !view.withState && node.kind === 'list';
  }

  private *stored(
    entries: Iterable<readonly [string, Instance]>,
    markup: Markup,
    parent: Cursor,
  ): Generator<string> {
    for (const [key, entry] of entries) {
      const xml = smallXml(markup, entry);
      if (xml === undefined) {
        yield* this.nodes([required(parent.holding(markup.node, key, entry), 'an entry')], markup);
      } else this.append(xml);
      if (this.xml.length >= CHUNK_LENGTH) yield this.take();
    }
  }

  *nodes(cursors: Iterable<Cursor>, markup: Markup): Generator<string> {
    for (const cursor of cursors) {
      if (isInner(markup.node)) {
        this.enter(markup);
        yield* this.content(cursor);
        this.leave(cursor, markup);
      } else if (isReported(cursor, this.mode)) {
        this.value(markup, asValue(cursor.data) ?? '', cursor.origin === 'implicit');
      }
      if (this.xml.length >= CHUNK_LENGTH) yield this.take();
    }
  }

  private enter({ node, open }: Markup): void {
    if (isNonPresence(node)) this.held += open;
    else this.append(open);
  }

  private value(markup: Markup, value: string, isDefault: boolean): void {
    this.append(valueXml(markup, value, isDefault && this.mode === 'report-all-tagged' ? DEFAULT_TAG : ''));
  }

  private append(xml: string): void {
    if (this.held !== '') {
      this.xml += this.held;
      this.held = '';
    }
    this.xml += xml;
  }
}
