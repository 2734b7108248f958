import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareStrings } from '../common/collections.js';
import { causeOf, formatLocation, type Location, UserError, type Warn } from '../common/errors.js';
import { descend, partsOf, trimSpace, type XmlElement } from '../xml/element.js';
import { type NamespaceScope, NETCONF_NAMESPACE } from '../xml/namespaces.js';
import { attribute, declarations, escapeText, qualifiedName } from '../xml/writer.js';
import { stepsOf } from './order.js';
import { treeOf } from './trace/outline.js';
import type { Exchange } from './trace/sessions.js';
import type { Trace } from './trace/trace.js';

export interface Extracted {
  readonly config: string;
  /** The request whose reply was saved. */
  readonly from: Location;
}

/** A read of whole top-level nodes of running. */
interface FullRead {
  readonly location: Exchange['location'];
  /** The elements of its filter. Undefined if it has none, and so reads everything. */
  readonly filter: readonly XmlElement[] | undefined;
  readonly nodes: readonly XmlElement[];
  /** A commit came before it. */
  readonly isLate: boolean;
}

/** Saves the first full configuration of a trace as `config.xml` in `folder`, for `serve --config`. */
export function extractConfig(trace: Trace, folder: string, warn: Warn): Extracted {
  const best = firstFullRead(trace);
  if (!best) {
    throw new UserError('holds no full configuration; trace a sync-from, which reads one', {
      file: trace.path,
    });
  }
  const { file, line } = best.location;
  if (best.isLate) {
    warn(
      `${formatLocation({ file, line })}: this configuration was read after a commit, so the replies before it may differ`,
    );
  }
  const config = join(folder, 'config.xml');
  const content = best.nodes.map((child) => `${xmlOf(child)}\n`).join('');
  try {
    mkdirSync(folder, { recursive: true });
    // Readable by its owner only, since it may contain the device's passwords.
    writeFileSync(config, `<config xmlns="${NETCONF_NAMESPACE}">\n${content}</config>\n`, {
      flag: 'wx',
      mode: 0o600,
    });
  } catch (error) {
    throw new UserError(`cannot be written: ${causeOf(error)}`, { file: config });
  }
  return { config, from: { file, line } };
}

/** Until running changes, a read of more top-level nodes is a fuller view of the same configuration. */
function firstFullRead(trace: Trace): FullRead | undefined {
  let best: FullRead | undefined;
  let isLate = false;
  for (const { exchange } of stepsOf(trace.sessions)) {
    if (!exchange) continue;
    isLate ||= changesRunning(exchange);
    if (best && (isLate || !best.filter)) break;
    const read = fullReadOf(exchange, isLate);
    if (!read) continue;
    // A change from outside the trace shows only in the data.
    if (best && sharedText(best, read) !== sharedText(read, best)) break;
    if ((read.filter?.length ?? Infinity) > (best?.filter?.length ?? 0)) best = read;
  }
  return best;
}

function fullReadOf(
  { operation, request, reply, location }: Exchange,
  isLate: boolean,
): FullRead | undefined {
  if (operation?.name !== 'get-config' || reply?.isError !== false) return undefined;
  const rpc = treeOf(request);
  if (descend(rpc, 'get-config/source/running').length === 0) return undefined;
  const filter = descend(rpc, 'get-config/filter')[0]?.children;
  const isWhole = ({ children, content }: XmlElement): boolean =>
    children.length === 0 && trimSpace(content) === '';
  if (filter && (filter.length === 0 || !filter.every(isWhole))) return undefined;
  const [data] = descend(treeOf(reply.text), 'data');
  return data && { location, filter, nodes: data.children, isLate };
}

/** What `read` has of the nodes that `other` asked for too. The order of different top-level nodes means nothing. */
function sharedText(read: FullRead, { filter }: FullRead): string {
  const isShared = ({ tag }: XmlElement): boolean =>
    filter?.some(
      ({ tag: { name, namespace } }) =>
        name === tag.name && ['', NETCONF_NAMESPACE, tag.namespace].includes(namespace),
    ) ?? true;
  const nameOf = ({ tag }: XmlElement): string => `${tag.namespace} ${tag.name}`;
  return read.nodes
    .filter(isShared)
    .sort((a, b) => compareStrings(nameOf(a), nameOf(b)))
    .map((node) => xmlOf(node))
    .join('');
}

function changesRunning({ operation, request, reply }: Exchange): boolean {
  const name = operation?.name ?? '';
  if (reply?.isError) return false;
  if (name === 'commit') return true;
  return /^(?:edit|copy)-config$/.test(name) && descend(treeOf(request), `${name}/target/running`).length > 0;
}

/** An element at the top also declares the prefixes of the reply around it, which its values may use. */
function xmlOf(element: XmlElement, outer?: NamespaceScope): string {
  const { tag } = element;
  const declared = !outer ? tag.scope.all() : tag.scope === outer ? [] : tag.scope.declared;
  const attributes = tag.attributes.map((each) => attribute(qualifiedName(each), each.value)).join('');
  const parts = Array.from(partsOf(element), (part) =>
    typeof part === 'string' ? escapeText(part) : xmlOf(part, tag.scope),
  );
  return `<${qualifiedName(tag)}${declarations(declared)}${attributes}>${parts.join('')}</${qualifiedName(tag)}>`;
}
