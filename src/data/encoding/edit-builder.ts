import { didYouMean, quote } from '../../common/wording.js';
import type { XmlTag } from '../../xml/reader.js';
import type { InstancePath } from '../../yang/instance-path.js';
import type { DataNode, InnerNode, TypedNode } from '../../yang/nodes.js';
import { MASK } from '../../yang/secrets/mask-xpath.js';
import { describeRejection, holdsMask } from '../../yang/secrets/mask.js';
import { isSecret } from '../../yang/secrets/secret-nodes.js';
import { Rejection } from '../../yang/types/type.js';
import { newBranch } from '../edit/new-branch.js';
import {
  BuiltContent,
  type Edit,
  type EditDocument,
  type EditOperation,
  type Insert,
  isRemoval,
} from '../edit/edit.js';
import { type ErrorDetails, type ErrorTag, MAX_ERRORS, RpcError } from '../rpc-error.js';
import type { AnnotationFilter } from './annotations.js';
import type { Dialect } from './dialect.js';

export interface ReadOptions {
  /** `config false` nodes are refused, unless they are kept or this function agrees to leave one out. */
  readonly state?: 'keep' | ((node: DataNode, line: number | undefined) => boolean);
  /** Without it, an unknown XML attribute is refused and a JSON annotation is ignored. */
  readonly annotationFilter?: AnnotationFilter;
  /** For a document that is not an edit. It gets the attributes instead, and throws an `RpcError` to refuse them. */
  readonly checkAttributes?: (tag: XmlTag) => void;
  /** Leaves out XML elements of modules that are not implemented, as NSO does with those that its NED lacks. */
  readonly skipOtherModules?: boolean;
  readonly dialect?: Dialect | undefined;
  /** Is told of each value with a masked secret, and says whether to keep it. An invalid one is never kept. */
  readonly keepsMask?: ((node: DataNode, line: number | undefined, isValid: boolean) => boolean) | undefined;
  /** The secret that a masked leaf stands for, if that is known. */
  readonly secretAt?: ((path: InstancePath) => string | undefined) | undefined;
  /** For a document that can be large, and whose later errors need no exact line. Keeps entries as `BuiltContent`. */
  readonly isBulk?: boolean;
  /** The path of the node that is read, if that is not the root. */
  readonly path?: InstancePath;
}

interface PendingError {
  readonly builder: EditBuilder;
  readonly tag: ErrorTag;
  readonly message: string;
  readonly node: DataNode | undefined;
  readonly details: ErrorDetails;
}

/** Collects the edits inside one node, with the checks of RFC 7950 section 8.3.1 that every encoding shares. */
export class EditBuilder {
  private readonly edits: Edit[] = [];
  /** The leaves so far, by slot. */
  private readonly leaves: (Edit | 'rejected' | undefined)[] = [];
  /** A masked secret that is left out, here or further down. */
  private leftOutSecret: DataNode | undefined;

  constructor(
    readonly schema: InnerNode,
    private readonly options: ReadOptions,
    private readonly parent?: EditBuilder,
    /** Errors get their paths at the end, since a list entry's keys can come after the error. */
    private readonly pendingErrors: PendingError[] = [],
  ) {}

  get document(): EditDocument {
    const errors = this.pendingErrors.map(({ builder, tag, message, node, details }) => {
      const path = node ? [...builder.path, { schema: node, keys: [] }] : builder.path;
      return new RpcError(tag, message, { ...details, path });
    });
    return { edits: this.edits, errors };
  }

  fail(tag: ErrorTag, message: string, node: DataNode | undefined, details: ErrorDetails): void {
    if (node?.kind === 'leaf') this.leaves[node.slot] = 'rejected';
    if (this.pendingErrors.length < MAX_ERRORS) {
      this.pendingErrors.push({ builder: this, tag, message, node, details });
    }
  }

  /** `hint` says how the encoding names the module of a child that exists in another one. */
  failUnknown(name: string, line: number | undefined, hint: (namesake: DataNode) => string): void {
    const { content } = this.schema;
    const namesakes = content.named(name);
    const where = this.schema.kind === 'root' ? 'at the top level' : `in ${this.schema.name}`;
    const names = content.children.map((child) => child.name);
    const message =
      namesakes.length > 0
        ? `${name} ${where} belongs to ${namesakes.map((each) => `module ${each.module.name}: ${hint(each)}`).join('; or to ')}`
        : `there is no ${quote(name)} ${where}${didYouMean(name, names)}`;
    this.fail('unknown-element', message, undefined, { line, info: { 'bad-element': name } });
  }

  admits(node: DataNode, line: number | undefined): boolean {
    const { state } = this.options;
    if (node.config || state === 'keep') return true;
    const details = { line, info: { 'bad-element': node.name } };
    if (!state?.(node, line)) {
      this.fail('unknown-element', `${node.name} is state data, which cannot be configured`, node, details);
    }
    return false;
  }

  /** Returns the parsed `value`, or records an `invalid-value` error if the type rejected `text`. */
  accept(
    node: TypedNode,
    text: string,
    value: string | Rejection,
    line: number | undefined,
  ): string | undefined {
    if (!(value instanceof Rejection)) return value;
    if (this.options.keepsMask && text === MASK && isSecret(node)) return this.unmask(node, undefined, line);
    const { restriction } = value;
    const own = restriction?.value('error-message');
    const details = { line, appTag: restriction?.value('error-app-tag'), info: { 'bad-element': node.name } };
    this.fail('invalid-value', own ?? describeRejection(node, text, value), node, details);
    return undefined;
  }

  add(edit: Edit): void {
    const { schema, content, line } = edit;
    if (this.options.keepsMask && typeof content === 'string' && holdsMask(schema, content)) {
      // The removal of a leaf does not depend on its value.
      const isValueUsed = !isRemoval(edit.operation) || schema.kind === 'leaf-list';
      const value = isValueUsed ? this.unmask(schema, content, line) : content;
      if (value === undefined) return;
      edit = { ...edit, content: value };
    }
    if (schema.kind === 'leaf') {
      const earlier = this.leaves[schema.slot];
      if (typeof earlier === 'object' && (schema.isKey || earlier.operation === edit.operation)) {
        return this.fail('bad-element', `${schema.name} is given twice`, schema, {
          line,
          info: { 'bad-element': schema.name },
        });
      }
      this.leaves[schema.slot] = edit;
    }
    this.edits.push(edit);
  }

  open(node: Exclude<InnerNode, { kind: 'root' }>): EditBuilder {
    return new EditBuilder(node, this.options, this, this.pendingErrors);
  }

  /** Adds this node to its parent, unless it is a list entry without all its keys. */
  close(operation: EditOperation | undefined, insert: Insert | undefined, line: number | undefined): void {
    const { schema } = this;
    if (schema.kind === 'root') return;
    if (this.leftOutSecret && operation === 'replace') {
      const message = `${this.leftOutSecret.name} is masked, so replacing ${schema.name} would delete that secret`;
      return this.fail('invalid-value', message, undefined, { line });
    }
    if (this.parent) this.parent.leftOutSecret ??= this.leftOutSecret;
    const missing =
      schema.kind === 'list'
        ? schema.keys.find(({ slot }) => typeof this.leaves[slot] !== 'object')
        : undefined;
    if (!missing) {
      return this.parent?.add({ schema, operation, content: this.contentOf(schema, line), insert, line });
    }
    if (this.leaves[missing.slot] === 'rejected') return;
    const details = { line, info: { 'bad-element': missing.name } };
    this.fail(
      'missing-element',
      `an entry of ${schema.name} lacks its key ${missing.name}`,
      undefined,
      details,
    );
  }

  private contentOf(node: DataNode, line: number | undefined): Edit['content'] {
    const branch = this.options.isBulk && node.kind === 'list' ? newBranch(this.edits) : undefined;
    // The copy drops the spare capacity of a grown array, which saves memory.
    return branch ? new BuiltContent(node, branch, line) : this.edits.slice();
  }

  /** The value to take for a masked one, or undefined to leave it out. `masked` is undefined if its type rejects it. */
  private unmask(node: DataNode, masked: string | undefined, line: number | undefined): string | undefined {
    const { keepsMask, secretAt } = this.options;
    const isWholeValue = node.kind === 'leaf' && !node.isKey && isSecret(node);
    const secret = isWholeValue ? secretAt?.([...this.path, { schema: node, keys: [] }]) : undefined;
    if (secret !== undefined) return secret;
    if (keepsMask?.(node, line, masked !== undefined)) return masked;
    this.leftOutSecret = node;
    return undefined;
  }

  private get path(): InstancePath {
    const { schema, parent } = this;
    if (schema.kind === 'root') return [];
    if (!parent) return this.options.path ?? [{ schema, keys: [] }];
    const values = (schema.kind === 'list' ? schema.keys : []).map(({ slot }) => {
      const key = this.leaves[slot];
      return typeof key === 'object' ? key.content : undefined;
    });
    const keys = values.every((value) => typeof value === 'string') ? values : [];
    return [...parent.path, { schema, keys }];
  }
}

/**
 * V8 keeps a longer substring as a view of the string that it was cut from. Stored, it would keep a whole
 * network buffer alive, and be several times slower to compare. Joining makes a plain copy.
 */
export function detach(text: string): string {
  return text.length < 13 ? text : [text.charAt(0), text.slice(1)].join('');
}
