import { atOnce } from '../../common/work.js';
import type { RemoteDevice } from '../../controller/remote-device.js';
import type { RpcError } from '../../data/rpc-error.js';
import { validateTree } from '../../data/validate/validate.js';
import { formatPath } from '../../yang/instance-path.js';
import { isTyped } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { error, type Finding, warning } from './report.js';

/** How far a NED is behind a device that it still works with. */
export interface Behind {
  /** The modules that a newer, compatible revision on the device changes. */
  readonly revised: ReadonlySet<string>;
  /** The modules that only the device has. */
  readonly lacking: readonly string[];
}

/** Checks the device's running configuration against the NED. */
export async function checkRunning(remote: RemoteDevice, schema: Schema, behind: Behind): Promise<Finding[]> {
  const { tree, errors } = await remote.readWhatFits(schema);
  const findings = new Map<string, Finding>();
  for (const found of [...errors, ...atOnce(validateTree(schema, tree))]) {
    const { tag, message, details } = found;
    const path = formatPath(details.path ?? []);
    // A mandatory leaf with an invalid value was dropped on reading. Do not also report it as missing.
    if (tag === 'missing-element' && findings.has(path)) continue;
    const finding = (isBeyondNed(found, behind) ? warning : error)('config', path, message);
    findings.set(findings.has(path) ? `${path} ${message}` : path, finding);
  }
  return [...findings.values()];
}

/** Whether the data may be of a module or a revision that the NED lacks. NSO does not manage such data. */
function isBeyondNed({ tag, details }: RpcError, { revised, lacking }: Behind): boolean {
  if (tag === 'unknown-namespace') return true;
  const node = details.path?.at(-1)?.schema;
  if (node && revised.has(node.module.name)) return true;
  // The path of an unknown node is that of its parent, which a revised module may augment.
  if (tag === 'unknown-element') return revised.size > 0;
  // Any module can add an identity.
  const takesIdentity =
    node !== undefined &&
    isTyped(node) &&
    node.type.members().some(({ builtIn }) => builtIn === 'identityref');
  return tag === 'invalid-value' && takesIdentity && revised.size + lacking.length > 0;
}
