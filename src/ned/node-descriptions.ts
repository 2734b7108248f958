import { type DataNode, type InnerNode, lineageOf, type ListNode } from '../yang/nodes.js';

/** What a client can see in a node: its children, its notifications, and each operation's input and output. */
export function membersOf({ content }: InnerNode): Map<string, DataNode> {
  return new Map<string, DataNode>([
    ...[...content.children, ...content.notifications]
      .filter(({ isHidden }) => !isHidden)
      .map((node) => [node.memberName, node] as const),
    ...content.operations.flatMap(({ input, output }) => [
      [`${input.memberName}/input`, input] as const,
      [`${output.memberName}/output`, output] as const,
    ]),
  ]);
}

/** Each `unique` of a list, in one spelling whatever its prefixes and the order of its leaves. */
export function uniquesOf({ uniques, depth }: ListNode): string[] {
  return uniques.map(({ leaves }) => {
    const paths = leaves.map((leaf) =>
      lineageOf(leaf)
        .slice(depth)
        .map(({ memberName }) => memberName)
        .join('/'),
    );
    return `unique "${paths.sort().join(' ')}"`;
  });
}
