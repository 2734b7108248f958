import {
  type DataNode,
  isNonPresence,
  isSequence,
  otherCaseNodes,
  type SequenceNode,
} from '../../yang/nodes.js';
import { type Branch, Entries, EntriesDraft, type Instance, type Member } from './instance.js';
import { keepsOrder } from './tree.js';

/** The next version of a branch. Nothing is copied until something differs. */
export class BranchDraft {
  private members: (Member | EntriesDraft)[] | undefined;

  constructor(private readonly base: Branch) {}

  get(node: DataNode, key: string): Instance | undefined {
    const member = this.member(node);
    return member instanceof Entries || member instanceof EntriesDraft ? member.get(key) : member;
  }

  count(node: DataNode): number {
    const member = this.member(node);
    return member instanceof Entries || member instanceof EntriesDraft
      ? member.size
      : Number(member !== undefined);
  }

  /** A node of another case that `set` would remove. */
  otherCaseNode(node: DataNode): DataNode | undefined {
    return node.case && otherCaseNodes(node).find((rival) => this.count(rival) > 0);
  }

  /** Removes the nodes of other cases, as RFC 7950 section 7.9 has it. */
  set(node: DataNode, key: string, instance: Instance): void {
    if (instance.length === 0 && isNonPresence(node)) return this.delete(node, key);
    if (node.case) {
      for (const rival of otherCaseNodes(node)) if (this.count(rival) > 0) this.write(rival, undefined);
    }
    if (isSequence(node)) this.entries(node).set(key, instance);
    else if (this.member(node) !== instance) this.write(node, instance);
  }

  /** Takes over all that another branch has of a node. */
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
