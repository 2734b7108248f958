import type { Edit } from '../data/edit.js';
import type { Branch } from '../data/tree.js';
import type { Schema } from '../yang/schema.js';
import type { Door } from './author.js';

export interface EventContext {
  readonly schema: Schema;
  readonly running: Branch;
  /** Only names that the event declares. */
  readonly parameters: ReadonlyMap<string, string>;
}

export interface EventPlan {
  readonly edits: readonly Edit[];
  /** What happened, in a few words. */
  readonly summary: string;
}

/** Something that another writer does to the device. */
export interface DeviceEvent {
  readonly name: string;
  readonly description: string;
  readonly door: Door;
  /** The description of each parameter, by name. All are optional. */
  readonly parameters: Readonly<Record<string, string>>;
  plan(context: EventContext): EventPlan;
}

/** All that the engine knows of the product which it imitates. */
export interface Behaviour {
  readonly events: readonly DeviceEvent[];
}
