import type { Cursor } from '../../../data/tree/cursor.js';
import { asValue } from '../../../data/tree/tree.js';
import { type DefaultsMode, isReported, reportsImplicit } from '../../../data/tree/with-defaults.js';
import { holdsState } from '../../../yang/holds-state.js';
import { childrenOf, isInner, isKeyLeaf, isNonPresence } from '../../../yang/nodes.js';
import type { QualifiedName } from '../names.js';
import { type Annotation, DEFAULT_TAG, type Encoder } from './encoder.js';
import type { Fields } from './fields.js';

export const CONTENTS = ['all', 'config', 'nonconfig'] as const;

/** What the query parameters of RFC 8040 section 4.8 ask for. */
export interface Retrieval {
  readonly content: (typeof CONTENTS)[number];
  readonly depth: number;
  readonly fields: Fields | undefined;
  readonly defaults: DefaultsMode;
  readonly annotate?: ((cursor: Cursor, isTop: boolean) => Annotation | undefined) | undefined;
}

const EVERYTHING: Retrieval = { content: 'all', depth: Infinity, fields: undefined, defaults: 'explicit' };

/** Writes one document of YANG data in small pieces. A list entry always has its keys. */
export class DataWriter {
  private text = '';
  /** The ancestors that are held back until something turns out to be in them. */
  private readonly held: Cursor[] = [];

  constructor(
    private readonly encoder: Encoder,
    private readonly retrieval: Retrieval = EVERYTHING,
  ) {}

  /** The instances of a data resource. They are written even if empty, or there only by default (section 3.5.4). */
  *resource(instances: Iterable<Cursor>): Generator<string> {
    const { fields, depth } = this.retrieval;
    for (const cursor of instances) {
      if (isInner(cursor.schema)) {
        this.enter(cursor, true);
        yield* this.children(cursor, fields, depth);
        this.text += this.encoder.leave();
      } else this.value(cursor, true);
      yield this.take();
    }
    yield this.encoder.end();
  }

  /** The children of a root or an output, inside a wrapper. */
  *wrapped(wrapper: QualifiedName, parent: Cursor): Generator<string> {
    const { encoder, retrieval } = this;
    this.text += encoder.enter(wrapper);
    yield* this.children(parent, retrieval.fields, retrieval.depth);
    yield this.take() + encoder.leave() + encoder.end();
  }

  /** A notification inside its ancestors, for an encoder that is in the middle of a document. */
  *nested(message: Cursor): Generator<string> {
    for (let depth = 1; depth <= message.depth; depth++) this.enter(message.ancestorAt(depth), false);
    yield* this.children(message, undefined, Infinity);
    for (let depth = 1; depth <= message.depth; depth++) this.text += this.encoder.leave();
    yield this.take();
  }

  /**
   * `levels` is how many may be written, counting that of `parent`. Deeper nodes are visited only to find out
   * whether a container above them is empty.
   */
  private *children(parent: Cursor, fields: Fields | undefined, levels: number): Generator<string> {
    const { content, defaults } = this.retrieval;
    // Section 4.8.2: what `fields` selects is all on the first level.
    const left = fields ? levels : levels - 1;
    for (const node of childrenOf(parent.schema)) {
      const isStored = parent.has(node);
      if (!isStored && !reportsImplicit(node, defaults, parent.view.withState)) continue;
      if (isKeyLeaf(node) || (fields && !fields.has(node))) continue;
      if (content === 'config' ? !node.config : content === 'nonconfig' && !holdsState(node)) continue;
      const isWanted = content !== 'nonconfig' || !node.config;
      for (const cursor of isStored ? parent.stored(node) : parent.instances(node)) {
        if (left < 1 && this.held.length === 0) return;
        if (isInner(node)) {
          if (left >= 1) this.held.push(cursor);
          if (isWanted && !isNonPresence(node)) this.release();
          yield* this.children(cursor, fields?.get(node), left);
          if (left >= 1 && !this.held.pop()) this.text += this.encoder.leave();
        } else if (isReported(cursor, defaults)) {
          this.release();
          if (left >= 1) this.value(cursor, false);
        }
        if (node.kind !== 'leaf') yield this.take();
      }
    }
  }

  private release(): void {
    if (this.held.length > 0) for (const cursor of this.held.splice(0)) this.enter(cursor, false);
  }

  private enter(cursor: Cursor, isTop: boolean): void {
    const { schema, branch } = cursor;
    if (schema.kind === 'root') return;
    this.text += this.encoder.enter(schema, this.retrieval.annotate?.(cursor, isTop));
    for (const key of schema.kind === 'list' ? schema.keys : []) {
      this.text += this.encoder.value(key, asValue(branch[key.slot]) ?? '');
    }
  }

  private value(cursor: Cursor, isTop: boolean): void {
    const { schema, data, origin } = cursor;
    if (isInner(schema)) return;
    const { defaults, annotate } = this.retrieval;
    const isTagged = defaults === 'report-all-tagged' && origin === 'implicit';
    const other = annotate?.(cursor, isTop);
    const annotation = isTagged
      ? { xml: DEFAULT_TAG.xml + (other?.xml ?? ''), json: { ...DEFAULT_TAG.json, ...other?.json } }
      : other;
    this.text += this.encoder.value(schema, asValue(data) ?? '', annotation);
  }

  private take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}
