import type { Work } from '../common/work.js';
import type { Cursor } from '../data/cursor.js';
import type { Edit } from '../data/edit.js';
import type { Dialect } from '../data/encoding/dialect.js';
import type { RpcError } from '../data/rpc-error.js';
import type { Branch } from '../data/tree.js';
import type { Operation } from '../yang/nodes.js';
import type { Author } from './author.js';
import type { EventSpec } from './injector.js';

/** What is true of the simulated world besides its configuration, such as a link being down. It is stored. */
export type Facts = ReadonlySet<string>;

/** Facts to make true or false. */
export type FactChanges = Readonly<Record<string, boolean>>;

/** Something that the device or another writer does. */
export interface Plan {
  readonly edits?: readonly Edit[];
  readonly facts?: FactChanges;
  /** What happened, in a few words. */
  readonly summary: string;
}

export interface Situation {
  readonly root: Cursor;
  readonly facts: Facts;
}

/** Running as a transaction found it, and as it leaves it. */
export interface Transition {
  readonly before: Cursor;
  readonly after: Cursor;
  readonly facts: Facts;
}

export interface DeviceEvent extends EventSpec {
  /** The writer that it imitates. Without a user, it is whoever injects it. */
  readonly author: Pick<Author, 'door'> & { readonly user?: string };
  /** `parameters` has only names that the event declares. */
  plan(situation: Situation, parameters: ReadonlyMap<string, string>): Plan;
}

/** The network behind the device, as the console draws it. */
export interface Picture {
  readonly sites: {
    readonly id: string;
    readonly name: string;
    readonly switches: {
      readonly name: string;
      readonly role: string;
      readonly isDown: boolean;
      readonly isLocked: boolean;
      readonly pair: { readonly name: string; readonly type: string } | undefined;
    }[];
    readonly hosts: { readonly name: string; readonly switches: string[] }[];
  }[];
  readonly isCut: boolean;
}

/** All that the engine knows of the product which it imitates. */
export interface Behaviour {
  readonly events: readonly DeviceEvent[];
  readonly dialect: Dialect;
  /** Adds what the product writes by itself. With `cascades`, it also removes what hangs on deleted nodes. */
  derive(transition: Transition, options: { readonly cascades: boolean }): Work<Branch>;
  /** The product's rules beyond the schema. The tree satisfies the schema. */
  check(transition: Transition): Work<RpcError[]>;
  /** What the product does once a transaction is committed, as a change of its own. */
  follow(transition: Transition): Work<Plan | undefined>;
  /** State data. */
  state(situation: Situation): readonly Edit[];
  /** Runs an rpc or action on `target`, if it knows it, and gives its output as plain data. */
  act(
    operation: Operation,
    target: Cursor,
    facts: Facts,
  ): { readonly output: object; readonly facts?: FactChanges } | undefined;
  /** The facts in words, for `status`. */
  describe(situation: Situation): string[];
  picture(situation: Situation): Picture;
}
