import { quote } from '../../common/wording.js';
import type { Work } from '../../common/work.js';
import type { NamespaceScope } from '../../xml/namespaces.js';
import { XPathError } from '../../xpath/lexer.js';
import { givesNodeSet, parseXPath } from '../../xpath/parser.js';
import { evaluateWithPauses } from '../../xpath/pausing-evaluator.js';
import { isNodeSet, toBoolean } from '../../xpath/values.js';
import { YANG_FUNCTIONS } from '../../yang/condition.js';
import type { ModuleSet } from '../../yang/module-set.js';
import type { RootNode } from '../../yang/nodes.js';
import { maskXPath } from '../../yang/secrets/mask-xpath.js';
import type { Module } from '../../yang/source/module.js';
import { type ErrorDetails, RpcError } from '../rpc-error.js';
import type { Cursor } from '../tree/cursor.js';
import { meteredWithPauses } from '../xpath/metered.js';
import { FilterEnvironment } from './filter-environment.js';
import { checkNodeNames } from './known-names.js';

interface FilterOptions {
  readonly mayBeBoolean: boolean;
  readonly namesOf?: RootNode;
  /** For an expression that is not in a `<filter>`. `isValid` tells whether it is refused although it parses. */
  readonly errorDetails?: (isValid: boolean) => ErrorDetails;
}

/**
 * An XPath filter (RFC 6241 section 8.9), which like NSO's needs no prefixes. With `mayBeBoolean`, any
 * expression will do, and selects the root if it is true. With `namesOf`, a name that this schema lacks is an error.
 */
export function xpathFilter(
  select: string,
  scope: NamespaceScope,
  modules: ModuleSet,
  { mayBeBoolean, namesOf, errorDetails }: FilterOptions,
): (root: Cursor) => Work<readonly Cursor[]> {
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
  let isValid = false;
  try {
    const expression = parseXPath(select, { functions: YANG_FUNCTIONS, namespaceOf });
    isValid = true;
    if (!mayBeBoolean && !givesNodeSet(expression, YANG_FUNCTIONS)) {
      throw new XPathError('it must give a node-set');
    }
    if (namesOf) checkNodeNames(expression, namesOf);
    return function* (root) {
      const environment = new FilterEnvironment(root, { prefixes, module: undefined });
      const result = yield* meteredWithPauses(
        root,
        () => `the filter ${quote(maskXPath(select, root.view.schema.root))}`,
        evaluateWithPauses(expression, root, environment),
      );
      return isNodeSet(result) ? result : toBoolean(result) ? [root] : [];
    };
  } catch (error) {
    if (!(error instanceof XPathError)) throw error;
    throw new RpcError(
      'invalid-value',
      `the filter ${quote(maskXPath(select, namesOf))} cannot be used: ${error.message}`,
      {
        type: 'protocol',
        parameterPath: ['filter'],
        ...errorDetails?.(isValid),
      },
    );
  }
}
