import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { atOnce, pause, type Work } from '../../common/work.js';
import type { Dialect } from '../../data/encoding/dialect.js';
import { readJson } from '../../data/encoding/read-json.js';
import { writeBraces } from '../../data/encoding/write-braces.js';
import { CHUNK_LENGTH } from '../../data/encoding/write-xml.js';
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
import { requestBody } from '../request-body.js';
import { parseBody, unwrap } from './body.js';
import { type Encoding, mediaType, negotiate, refuseAccept, type ResourceKind } from './media.js';
import { parseQuery, queryFlag } from './query.js';
import { read, READ_PARAMETERS } from './read.js';
import { type Body, render } from './render.js';
import { renderedChildren } from './shape.js';
import { existing, notFound, parseTarget, type Target, urlOf } from './target.js';
import { planWrite, type WriteMethod } from './write.js';

const WRITE_METHODS: readonly WriteMethod[] = ['PUT', 'PATCH', 'POST', 'DELETE'];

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
  return exchange.isRead ? atOnce(exchange.answer()) : device.queue.run(exchange.answer());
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
    // Use the raw URL: once it is decoded, a slash in a key looks like one between segments.
    const [, path = '', search = ''] =
      /^(?:https:\/\/[^/]*)?\/*([^?]*?)\/?(\?.*)?$/.exec(context.env.incoming.url ?? '') ?? [];
    this.segments = path.split('/').slice(prefix.split('/').length);
    this.dialect = { ...device.model.behaviour.dialect, urlPrefix: prefix };
    this.search = search;
    this.author = { user: context.get('user'), source: 'rest', address: context.get('address') };
    this.reader = device.readerFor(this.author);
  }

  get isRead(): boolean {
    return ['GET', 'HEAD'].includes(this.context.req.method);
  }

  *answer(): Work<Response> {
    const [store, ...rest] = this.segments;
    const { method } = this.context.req;
    const { isRead } = this;
    if (store === undefined) return isRead ? this.index() : this.refuseMethod('GET');
    if (!['running', 'operational', 'operations'].includes(store)) {
      notFound('under /api there are running, operational and operations');
    }
    const target = parseTarget(store === 'operations' ? ['_operations', ...rest] : rest, this.device.model);
    if (target.operation) {
      return method === 'POST' ? this.call(target, target.operation) : this.refuseMethod('POST');
    }
    if (isRead) return this.get(target, store === 'operational');
    const write = WRITE_METHODS.find((each) => each === method);
    return write && store === 'running'
      ? yield* this.write(write, target)
      : this.refuseMethod(store === 'running' ? `GET, ${WRITE_METHODS.join(', ')}` : 'GET');
  }

  private index(): Response {
    const json = `${JSON.stringify({ api: { running: {}, operational: {} } })}\n`;
    return this.text('api', json, `<api xmlns="${REST_NAMESPACE}"><running/><operational/></api>\n`);
  }

  private get(target: Target, withState: boolean): Response {
    const { context, device } = this;
    const root = withState ? this.reader.operational() : this.reader.configuration('running');
    const found = read(
      root,
      target,
      parseQuery(this.search, READ_PARAMETERS),
      device.model.behaviour.dialect,
    );
    // State data can change without a new transaction id, so it gets no ETag.
    if (!withState) this.tag();
    if (!withState && this.matches('if-none-match')) return context.body(null, 304);
    return found ? this.stream(found.kind, found.body) : context.body(null, 204);
  }

  private *write(method: WriteMethod, target: Target): Work<Response> {
    const { context, device } = this;
    const { schema, running, model } = device;
    const isDryRun = queryFlag(parseQuery(this.search, ['dryrun']), 'dryrun');
    const json =
      method === 'DELETE'
        ? undefined
        : parseBody(this.bytes, context.req.header('content-type'), schema.modules);
    const { edits, defaultOperation, created } = planWrite(
      method,
      target,
      json,
      this.reader.configuration('running'),
      model,
    );
    if (this.matches('if-match') === false) {
      throw new HTTPException(412, {
        message: `the configuration has changed; its ETag is now ${running.head.id}`,
      });
    }
    if (method === 'PUT' && !created && this.matches('if-none-match')) {
      throw new HTTPException(412, { message: 'it exists already' });
    }
    const diff = yield* editDatastore(device, {
      author: this.author,
      action: `${method} ${target.node?.name ?? 'running'}`,
      target: 'running',
      document: { edits, errors: [] },
      defaultOperation,
      onError: 'report-all',
      testOnly: isDryRun,
    });
    if (diff) return this.dryRun([...writeBraces(diff), ''].join('\n'));
    this.tag();
    if (created) context.header('location', urlOf(created, this.dialect));
    return context.body(null, created ? 201 : 204);
  }

  private dryRun(data: string): Response {
    const json = `${JSON.stringify({ 'dryrun-result': { cli: { 'local-node': { data } } } })}\n`;
    const xml = `<cli><local-node>${textElement('data', data)}</local-node></cli>`;
    return this.text(
      'data',
      json,
      `<dryrun-result xmlns="${REST_NAMESPACE}/dryrun">${xml}</dryrun-result>\n`,
    );
  }

  private call({ path }: Target, operation: OperationSchema): Response {
    const { context, device } = this;
    const { schema, model } = device;
    const { input } = operation;
    parseQuery(this.search, []);
    existing(this.reader.operational(), path);
    const body = parseBody(this.bytes, context.req.header('content-type'), schema.modules);
    const isWrapper = (name: string): boolean =>
      ['input', input.name].includes(splitPrefix(name)[1]) &&
      input.content.named(splitPrefix(name)[1]).length === 0;
    const options = {
      state: 'keep',
      dialect: model.behaviour.dialect,
      path: [...path, { schema: input, keys: [] }],
    } as const;
    const given = body
      ? readJson(unwrap(body, isWrapper) ?? body, schema.modules, input, options)
      : { edits: [], errors: [] };
    const output = callOperation(device, this.author, operation, path, given);
    if (output.branch.length === 0) return context.body(null, 204);
    return this.stream('operation', {
      wrapper: 'output',
      module: input.module,
      children: renderedChildren(output, 'deep'),
    });
  }

  /** Sets the ETag to the transaction id. It has no quotes, as NSO sends it, although HTTP requires them. */
  private tag(): void {
    this.context.header('etag', this.device.running.head.id);
  }

  /** Whether a header names the transaction id; undefined without that header. */
  private matches(header: string): boolean | undefined {
    const tags = this.context.req.header(header)?.split(',');
    return tags?.some((tag) =>
      ['*', this.device.running.head.id].includes(tag.replace(/^\s*(?:W\/)?"?|"?\s*$/g, '')),
    );
  }

  private text(kind: ResourceKind, json: string, xml: string): Response {
    return this.context.body(this.encoding === 'json' ? json : xml, 200, {
      'content-type': mediaType(kind, this.encoding),
    });
  }

  private stream(kind: ResourceKind, body: Body): Response {
    const pieces = render(body, this.encoding, this.dialect)[Symbol.iterator]();
    const pull = async (controller: ReadableStreamDefaultController<Buffer>): Promise<void> => {
      await pause();
      let text = '';
      let next = pieces.next();
      for (; !next.done && (text += next.value).length < CHUNK_LENGTH; next = pieces.next());
      controller.enqueue(Buffer.from(text));
      if (next.done) controller.close();
    };
    return this.context.body(new ReadableStream({ pull }), 200, {
      'content-type': mediaType(kind, this.encoding),
    });
  }

  private refuseMethod(allowed: string): never {
    this.context.header('allow', allowed);
    throw new HTTPException(405, { message: `this URL takes ${allowed}, not ${this.context.req.method}` });
  }
}
