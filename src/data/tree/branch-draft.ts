import {
  type DataNode,
  isNonPresence,
  isSequence,
  otherCaseNodes,
  type SequenceNode,
} from '../../yang/nodes.js';
import { type Branch, Entries, EntriesDraft, type Instance, type Member } from './instance.js';
import { entryKey, findEntryKey, keepsOrder } from './tree.js';

/** The next version of a branch. Nothing is copied until something differs. */
export class BranchDraft {
  private members: (Member | EntriesDraft)[] | undefined;

  constructor(private readonly base: Branch) {}

  get(node: DataNode, key: string): Instance | undefined {
    const member = this.member(node);
    return member instanceof Entries || member instanceof EntriesDraft ? member.get(key) : member;
  }

  /** As `findEntryKey`, in the entries as they are now. */
  findKey(node: DataNode, values: readonly string[]): string {
    const member = this.member(node);
    return member instanceof Entries || member instanceof EntriesDraft
      ? findEntryKey(member, node, values)
      : entryKey(node, values);
  }

  count(node: DataNode): number {
    const member = this.member(node);
    return member instanceof Entries || member instanceof EntriesDraft
      ? member.size
      : Number(member !== undefined);
  }

  /** A node of another case that `set` would remove. */
  otherCaseNode(node: DataNode): DataNode | undefined {
    return node.case && otherCaseNodes(node).find((other) => this.count(other) > 0);
  }

  /** Sets an instance, and removes the nodes of the other cases of its choice (RFC 7950 section 7.9). */
  set(node: DataNode, key: string, instance: Instance): void {
    if (instance.length === 0 && isNonPresence(node)) return this.delete(node, key);
    if (node.case) {
      for (const other of otherCaseNodes(node)) if (this.count(other) > 0) this.write(other, undefined);
    }
    if (isSequence(node)) this.entries(node).set(key, instance);
    else if (this.member(node) !== instance) this.write(node, instance);
  }

  /** Sets all the instances of a node at once, from another branch. */
  setAll(node: DataNode, member: Member): void {
    this.write(node, member);
  }

  delete(node: DataNode, key: string): void {
    if (this.get(node, key) === undefined) return;
    if (isSequence(node)) this.entries(node).delete(key);
    else this.write(node, undefined);
  }

  entries(node: SequenceNode): EntriesDraft {
    const member = this.member(node);
    if (member instanceof EntriesDraft) return member;
    const draft = (member instanceof Entries ? member : Entries.empty(keepsOrder(node))).edit();
    this.write(node, draft);
    return draft;
  }

  finish(): Branch {
    if (!this.members) return this.base;
    const members = this.members.map((member) => (member instanceof EntriesDraft ? member.finish() : member));
    while (members.length > 0 && members.at(-1) === undefined) members.pop();
    return members;
  }

  private member(node: DataNode): Member | EntriesDraft {
    return (this.members ?? this.base)[node.slot];
  }

  private write(node: DataNode, member: Member | EntriesDraft): void {
    (this.members ??= this.base.slice())[node.slot] = member;
  }
}
