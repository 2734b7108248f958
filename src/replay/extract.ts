import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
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

/** Saves the first full configuration of a trace as `config.xml` in `folder`, for `serve --config`. */
export function extractConfig(trace: Trace, folder: string, warn: Warn): Extracted {
  let best: { exchange: Exchange; breadth: number; isLate: boolean } | undefined;
  let hasChanged = false;
  for (const { exchange } of stepsOf(trace.sessions)) {
    if (!exchange) continue;
    hasChanged ||= changesRunning(exchange);
    if (best && hasChanged) break;
    // Until running changes, a read of more top-level nodes is a fuller view of the same configuration.
    const breadth = breadthOf(exchange);
    if (breadth > (best?.breadth ?? 0)) best = { exchange, breadth, isLate: hasChanged };
  }
  const [data] = best?.exchange.reply ? descend(treeOf(best.exchange.reply.text), 'data') : [];
  if (!best || !data) {
    throw new UserError('holds no full configuration; trace a sync-from, which reads one', {
      file: trace.path,
    });
  }
  const { file, line } = best.exchange.location;
  if (best.isLate) {
    warn(
      `${formatLocation({ file, line })}: this configuration was read after a commit, so the replies before it may differ`,
    );
  }
  const config = join(folder, 'config.xml');
  const content = data.children.map((child) => `${xmlOf(child)}\n`).join('');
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

/** How many top-level nodes of running a request has read whole. 0 if it has read only a part of one. */
function breadthOf({ operation, request, reply }: Exchange): number {
  if (operation?.name !== 'get-config' || reply?.isError !== false) return 0;
  const rpc = treeOf(request);
  if (descend(rpc, 'get-config/source/running').length === 0) return 0;
  const [filter] = descend(rpc, 'get-config/filter');
  if (!filter) return Infinity;
  const isWhole = ({ children, content }: XmlElement): boolean =>
    children.length === 0 && trimSpace(content) === '';
  return filter.children.every(isWhole) ? filter.children.length : 0;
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
