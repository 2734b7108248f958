import { quote } from '../../common/wording.js';
import type { NamespaceScope } from '../../xml/namespaces.js';
import { evaluate } from '../../xpath/evaluator.js';
import { XPathError } from '../../xpath/lexer.js';
import { parseXPath } from '../../xpath/parser.js';
import { isNodeSet } from '../../xpath/values.js';
import { YANG_FUNCTIONS } from '../../yang/condition.js';
import type { Module } from '../../yang/source/module.js';
import type { Cursor } from '../cursor.js';
import { RpcError } from '../rpc-error.js';
import { YangEnvironment } from '../yang-xpath.js';

/** The node-set that an XPath filter selects (RFC 6241 section 8.9). Like NSO, it needs no prefixes. */
export function selectByXPath(root: Cursor, select: string, scope: NamespaceScope): readonly Cursor[] {
  const { modules } = root.view.schema;
  const prefixes = new Map<string, Module>();
  for (const [prefix, namespace] of scope.all()) {
    const module = modules.withNamespace(namespace);
    if (prefix !== '' && module) prefixes.set(prefix, module);
  }
  for (const module of modules.all) {
    if (scope.resolve(module.prefix) === undefined) prefixes.set(module.prefix, module);
  }
  const namespaceOf = (prefix: string): string | undefined =>
    scope.resolve(prefix) ?? prefixes.get(prefix)?.namespace;
  try {
    const expression = parseXPath(select, { functions: YANG_FUNCTIONS, namespaceOf });
    const result = evaluate(
      expression,
      root,
      new YangEnvironment(root, { prefixes, module: undefined }, undefined),
    );
    if (isNodeSet(result)) return result;
    throw new XPathError(`it gives a ${typeof result}, not a node-set`);
  } catch (error) {
    if (!(error instanceof XPathError)) throw error;
    throw new RpcError('invalid-value', `the filter ${quote(select)} cannot be used: ${error.message}`, {
      type: 'protocol',
      parameterPath: ['filter'],
    });
  }
}
