import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { inSlices, type Work } from '../../common/work.js';
import type { Dialect } from '../../data/encoding/dialect.js';
import { readJson } from '../../data/encoding/read-json.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Author } from '../../device/author.js';
import type { Device } from '../../device/device.js';
import { editDatastore } from '../../device/edit-datastore.js';
import { callOperation } from '../../device/operations/call-operation.js';
import type { Reader } from '../../device/reader.js';
import { REST_NAMESPACE } from '../../xml/namespaces.js';
import { textElement } from '../../xml/writer.js';
import type { OperationSchema } from '../../yang/nodes.js';
import { splitPrefix } from '../../yang/source/statement.js';
import type { Env } from '../guards.js';
import { opaqueTagOf } from '../opaque-tag.js';
import { rawUrlOf } from '../raw-url.js';
import { requestBody } from '../request-body.js';
import { streamedBody } from '../streamed-body.js';
import { parseBody, unwrap } from './body.js';
import { dryRunFormatIn, dryRunReply } from './dry-run.js';
import {
  type Encoding,
  mediaType,
  negotiate,
  refuseAccept,
  type ResourceKind,
  type TextReply,
} from './media.js';
import { parseQuery } from './query.js';
import { read, READ_PARAMETERS } from './read.js';
import { type Body, render } from './render.js';
import { changeOfFile, fileIn, listRollbacks, rollbackText } from './rollbacks.js';
import { renderedChildren } from './shape.js';
import { existing, notFound, parseTarget, type Target, urlOf } from './target.js';
import { planWrite, refuseIfKept, type WriteMethod } from './write.js';

const WRITE_METHODS: readonly WriteMethod[] = ['PUT', 'PATCH', 'POST', 'DELETE'];
const READ_METHODS = ['GET', 'HEAD', 'OPTIONS'];
const STORES = ['config', 'running', 'operational', 'operations', 'rollbacks'];
/** The version that NSO gives for this API. */
const VERSION = '0.5';

/**
 * The legacy REST API of NSO, which VTS exposes under `/api`. It knows only the schema and the dialect.
 * `prefix` is what the URL has before `/api`.
 */
export async function answerRest(context: Context<Env>, device: Device, prefix: string): Promise<Response> {
  const accept = context.req.header('accept');
  const encoding = negotiate(accept, context.req.header('content-type')) ?? refuseAccept(accept);
  // The whole body is read first, so that nothing can change between looking at running and writing to it.
  const bytes = await requestBody(context);
  const exchange = new Exchange(context, device, encoding, bytes, prefix);
  return exchange.needsQueue ? device.queue.run(exchange.answer()) : inSlices(exchange.answer());
}

class Exchange {
  private readonly search: string;
  private readonly segments: readonly string[];
  /** The device's dialect, with the prefix that URLs in replies need. */
  private readonly dialect: Dialect;
  private readonly author: Author;
  private readonly reader: Reader;

  constructor(
    private readonly context: Context<Env>,
    private readonly device: Device,
    private readonly encoding: Encoding,
    private readonly bytes: Buffer,
    prefix: string,
  ) {
    const { segments, search } = rawUrlOf(context, prefix);
    this.segments = segments;
    this.dialect = { ...device.model.behaviour.dialect, urlPrefix: prefix };
    this.search = search;
    this.author = { user: context.get('user'), source: 'rest', address: context.get('address') };
    this.reader = device.readerFor(this.author);
  }

  /** A rollback file is made from several changes, and none may be added meanwhile. */
  get needsQueue(): boolean {
    return !READ_METHODS.includes(this.context.req.method) || this.segments[0] === 'rollbacks';
  }

  *answer(): Work<Response> {
    try {
      yield* this.reader.prepare();
      return yield* this.route();
    } catch (error) {
      throw this.device.access?.shownError(this.author, error) ?? error;
    }
  }

  private *route(): Work<Response> {
    const { context, device } = this;
    const { method } = context.req;
    const [store, ...rest] = this.segments;
    if (store === undefined) return this.checkMethod(['GET']) ?? this.index();
    if (!STORES.includes(store)) notFound(`under /api there are ${STORES.join(', ')}`);
    if (store === 'rollbacks') return this.checkMethod(['GET']) ?? (yield* this.rollbacks(rest));
    const isWritable = store === 'running' || store === 'config';
    if (isWritable && rest.join('/') === '_rollback') {
      return this.checkMethod(['POST']) ?? (yield* this.rollBack());
    }

    const { behaviour } = device.model;
    const mounted = yield* behaviour.mountedAt(device.behaviour.stateOf(device.running), rest);
    if (mounted) {
      const { root, readOnlyReason } = mounted;
      this.reader.checkReadsAll('what the device computes from it');
      return (
        this.checkMethod(['GET'], `: ${readOnlyReason}`) ??
        this.get(root, parseTarget(rest, { schema: root.view.schema, behaviour }), false)
      );
    }

    const target = parseTarget(store === 'operations' ? ['_operations', ...rest] : rest, device.model);
    if (target.operation) return this.checkMethod(['POST']) ?? (yield* this.call(target, target.operation));
    const options = this.checkMethod(isWritable ? ['GET', ...WRITE_METHODS] : ['GET']);
    if (options) return options;
    const write = WRITE_METHODS.find((each) => each === method);
    if (write) return yield* this.write(write, target);
    // State data can change without a new transaction id, so it gets no ETag.
    return store === 'operational'
      ? this.get(this.reader.operational(), target, false)
      : this.get(this.reader.configuration('running'), target, true);
  }

  private index(): Response {
    const json = JSON.stringify({
      api: { version: VERSION, ...Object.fromEntries(STORES.map((name) => [name, {}])) },
    });
    const content = textElement('version', VERSION) + STORES.map((name) => `<${name}/>`).join('');
    return this.text('api', { json, xml: `<api xmlns="${REST_NAMESPACE}">${content}</api>` });
  }

  private *rollbacks(segments: readonly string[]): Work<Response> {
    const { permissions } = this.reader;
    permissions?.checkRpc('get-config');
    if (segments.length === 0) return this.text('api', listRollbacks(this.device));
    return this.context.text(yield* rollbackText(this.device, segments.join('/'), permissions));
  }

  private *rollBack(): Work<Response> {
    const { context, device } = this;
    this.reader.permissions?.checkRpc('edit-config');
    parseQuery(this.search, []);
    const file = fileIn(
      yield* parseBody(this.bytes, context.req.header('content-type'), device.schema.modules),
    );
    yield* device.rollBack(changeOfFile(device, file).number - 1, this.author);
    this.tag();
    return context.body(null, 204);
  }

  private get(root: Cursor, target: Target, hasTag: boolean): Response {
    const { context, device } = this;
    this.reader.permissions?.checkRpc(hasTag ? 'get-config' : 'get');
    const found = read(
      root,
      target,
      parseQuery(this.search, READ_PARAMETERS),
      device.model.behaviour.dialect,
    );
    if (hasTag) this.tag();
    if (hasTag && this.matches('if-none-match')) return context.body(null, 304);
    return found ? this.stream(found.kind, found.body) : context.body(null, 204);
  }

  private *write(method: WriteMethod, target: Target): Work<Response> {
    const { context, device } = this;
    const { schema, model } = device;
    this.reader.permissions?.checkRpc(method === 'PUT' && !target.node ? 'copy-config' : 'edit-config');
    const dryRun = dryRunFormatIn(parseQuery(this.search, ['dryrun']));
    if (dryRun) this.reader.checkReadsAll('a dry run');
    const json =
      method === 'DELETE'
        ? undefined
        : yield* parseBody(this.bytes, context.req.header('content-type'), schema.modules);
    const { edits, defaultOperation, created } = yield* planWrite(
      method,
      target,
      json,
      this.reader.configuration('running'),
      model,
    );
    if (this.matches('if-match') === false) {
      throw new HTTPException(412, {
        message: `the configuration has changed; its ETag is now ${this.entityTag}`,
      });
    }
    if (method === 'PUT' && !created && this.matches('if-none-match')) {
      throw new HTTPException(412, { message: 'it exists already' });
    }
    const valid = yield* editDatastore(device, {
      author: this.author,
      action: `${method} ${target.node?.name ?? 'running'}`,
      target: 'running',
      document: { edits, errors: [] },
      defaultOperation,
      onError: 'report-all',
      testOnly: dryRun !== undefined,
      verify: method === 'DELETE' ? (result) => refuseIfKept(schema, target, result) : undefined,
    });
    if (dryRun && valid) {
      const { diff, preview } = yield* this.reader.preview(valid);
      return this.text('data', dryRunReply(dryRun, diff, preview));
    }
    this.tag();
    if (created) context.header('location', urlOf(created, this.dialect));
    return context.body(null, created ? 201 : 204);
  }

  private *call({ path }: Target, operation: OperationSchema): Work<Response> {
    const { context, device } = this;
    const { schema, model } = device;
    const { input } = operation;
    parseQuery(this.search, []);
    this.reader.permissions?.checkCall(input, path);
    existing(this.reader.operational(), path);
    const body = yield* parseBody(this.bytes, context.req.header('content-type'), schema.modules);
    const isWrapper = (name: string): boolean =>
      ['input', input.name].includes(splitPrefix(name)[1]) &&
      input.content.named(splitPrefix(name)[1]).length === 0;
    const options = {
      state: 'keep',
      dialect: model.behaviour.dialect,
      path: [...path, { schema: input, keys: [] }],
    } as const;
    const given = body
      ? yield* readJson(unwrap(body, isWrapper) ?? body, schema.modules, input, options)
      : { edits: [], errors: [] };
    const output = yield* callOperation(device, this.author, operation, path, given);
    if (output.branch.length === 0) return context.body(null, 204);
    return this.stream('operation', {
      wrapper: 'output',
      module: input.module,
      children: renderedChildren(output, 'deep'),
    });
  }

  /** The transaction id, unless that is hidden. It has no quotes, as NSO sends it, although HTTP requires them. */
  private get entityTag(): string {
    const { device, reader } = this;
    return reader.permissions?.mayReadTransactionId() === false
      ? opaqueTagOf(device)
      : device.running.head.id;
  }

  private tag(): void {
    this.context.header('etag', this.entityTag);
  }

  /** Whether a header names the ETag; undefined without that header. */
  private matches(header: string): boolean | undefined {
    const tags = this.context.req.header(header)?.split(',');
    return tags?.some((tag) => ['*', this.entityTag].includes(tag.replace(/^\s*(?:W\/)?"?|"?\s*$/g, '')));
  }

  private text(kind: ResourceKind, reply: TextReply): Response {
    return this.context.body(`${reply[this.encoding]}\n`, 200, {
      'content-type': mediaType(kind, this.encoding),
    });
  }

  private stream(kind: ResourceKind, body: Body): Response {
    return this.context.body(streamedBody(render(body, this.encoding, this.dialect)), 200, {
      'content-type': mediaType(kind, this.encoding),
    });
  }

  /** Answers OPTIONS, and throws for a method that the URL does not take. Undefined if it takes the method. */
  private checkMethod(methods: readonly string[], reason = ''): Response | undefined {
    const { context } = this;
    const { method } = context.req;
    const allowed = [...methods, ...(methods.includes('GET') ? ['HEAD'] : [])];
    if (allowed.includes(method)) return undefined;
    context.header('allow', [...allowed, 'OPTIONS'].join(', '));
    if (method === 'OPTIONS') return context.body(null, 200);
    throw new HTTPException(405, { message: `this URL takes ${methods.join(', ')}, not ${method}${reason}` });
  }
}
