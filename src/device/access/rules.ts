// The configuration under /nacm (RFC 8341 section 3.5.2), as the rules that apply to one user.
import { quote } from '../../common/wording.js';
import { counterpartOf } from '../../data/indexes/search.js';
import { RpcError } from '../../data/rpc-error.js';
import { openTree } from '../../data/tree/accessible-tree.js';
import type { Cursor } from '../../data/tree/cursor.js';
import type { Branch } from '../../data/tree/instance.js';
import { asValue } from '../../data/tree/tree.js';
import type { DataNode } from '../../yang/nodes.js';
import type { Schema } from '../../yang/schema.js';
import { Rejection } from '../../yang/types/type.js';
import { parseRulePath, type RulePath } from './rule-path.js';

const NACM_NAMESPACE = 'urn:ietf:params:xml:ns:yang:ietf-netconf-acm';
const ACCESS_OPERATIONS = ['create', 'read', 'update', 'delete', 'exec'] as const;
export type AccessOperation = (typeof ACCESS_OPERATIONS)[number];

/** A name or module that is undefined matches any. */
export interface Rule {
  readonly module: string | undefined;
  readonly name: string | undefined;
  readonly path: RulePath;
  readonly operations: readonly string[];
  readonly permits: boolean;
}

/** What applies to one user. The rules are in their order, and one without a rule-type is in all three lists. */
export interface UserRules {
  readonly user: string;
  readonly data: readonly Rule[];
  readonly rpcs: readonly Rule[];
  readonly notifications: readonly Rule[];
  /** What is permitted if no rule matches. */
  readonly defaults: Readonly<Record<AccessOperation, boolean>>;
}

/** Undefined if the user's modules have removed `/nacm`. The defaults of RFC 8341 then apply. */
export function nacmNodeOf({ root }: Schema): DataNode | undefined {
  return root.content.child(NACM_NAMESPACE, 'nacm');
}

/** Undefined if `enable-nacm` is false. `externalGroups` are those that the user has logged in with. */
export function rulesFor(
  user: string,
  externalGroups: readonly string[],
  schema: Schema,
  running: Branch,
): UserRules | undefined {
  const [nacm] = below(openTree(schema, running), 'nacm');
  if (valueOf(nacm, 'enable-nacm') === 'false') return undefined;
  const groups = [
    ...below(below(nacm, 'groups')[0], 'group')
      .filter((group) => below(group, 'user-name').some(({ value }) => value === user))
      .map((group) => valueOf(group, 'name')),
    ...(valueOf(nacm, 'enable-external-groups') === 'false' ? [] : externalGroups),
  ];
  // Section 3.4.5 step 4: not even the rules for the group "*" apply to a user who is in no group.
  const entries = below(groups.length > 0 ? nacm : undefined, 'rule-list')
    .filter((list) => below(list, 'group').some(({ value }) => value === '*' || groups.includes(value)))
    .flatMap((list) => below(list, 'rule'));
  const types = ['path', 'rpc-name', 'notification-name'];
  const rulesOfType = (type: string): Rule[] =>
    entries
      .filter((entry) => types.every((other) => other === type || valueOf(entry, other) === undefined))
      .flatMap((entry) => readRule(entry) ?? []);
  const write = valueOf(nacm, 'write-default') === 'permit';
  return {
    user,
    data: rulesOfType('path'),
    rpcs: rulesOfType('rpc-name'),
    notifications: rulesOfType('notification-name'),
    defaults: {
      create: write,
      update: write,
      delete: write,
      read: valueOf(nacm, 'read-default') !== 'deny',
      exec: valueOf(nacm, 'exec-default') !== 'deny',
    },
  };
}

/** An error for each new `path` that names nothing. A misspelt rule would otherwise silently deny nothing. */
export function checkRulePaths(schema: Schema, before: Branch, after: Branch): RpcError[] {
  const node = nacmNodeOf(schema);
  if (!node || before[node.slot] === after[node.slot]) return [];
  const formerRoot = openTree(schema, before);
  return below(below(openTree(schema, after), 'nacm')[0], 'rule-list')
    .flatMap((list) => below(list, 'rule'))
    .flatMap((rule) => below(rule, 'path'))
    .filter((leaf) => counterpartOf(leaf, formerRoot)?.data !== leaf.data)
    .flatMap(({ data, value = '', path }) => {
      const parsed = parseRulePath(asValue(data) ?? '', schema);
      return parsed instanceof Rejection
        ? new RpcError('invalid-value', `the path ${quote(value.trim())} ${parsed.reason}`, { path })
        : [];
    });
}

/** Undefined if its path names a node that the modules no longer have, so that it can match nothing. */
function readRule(entry: Cursor): Rule | undefined {
  const path = parseRulePath(asValue(below(entry, 'path')[0]?.data) ?? '/', entry.view.schema);
  if (path instanceof Rejection) return undefined;
  const unlessAll = (name: string): string | undefined => {
    const value = valueOf(entry, name);
    return value === '*' ? undefined : value;
  };
  return {
    module: unlessAll('module-name'),
    name: unlessAll('rpc-name') ?? unlessAll('notification-name'),
    path,
    operations: unlessAll('access-operations')?.split(' ') ?? ACCESS_OPERATIONS,
    permits: valueOf(entry, 'action') === 'permit',
  };
}

function below(parent: Cursor | undefined, name: string): readonly Cursor[] {
  return parent?.childrenNamed(NACM_NAMESPACE, name) ?? [];
}

function valueOf(parent: Cursor | undefined, name: string): string | undefined {
  return below(parent, name)[0]?.value;
}
