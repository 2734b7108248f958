import type { TextSource } from '../common/text-file.js';
import type { Action } from '../controller/action.js';
import type { TransactionModeName } from '../device/commit/transaction-modes.js';
import { maskUrlPath } from '../yang/secrets/mask-xpath.js';

export interface Drill {
  readonly name: string;
  readonly file: string;
  readonly title: string;
  readonly description: string | undefined;
  readonly start: Start;
  readonly steps: readonly Step[];
}

/** The state that a drill starts from. A member that is undefined keeps the lab's own setting. */
export interface Start {
  readonly config: TextSource | undefined;
  readonly synced: boolean;
  readonly transactionMode: TransactionModeName | undefined;
  readonly autoConfig: boolean | undefined;
  readonly nacm: boolean | undefined;
  readonly nmda: boolean | undefined;
  readonly streams: readonly string[];
  /** How many devices there are. */
  readonly devices: number;
  /** The names of the users that the lab needs beside its `--user`. */
  readonly users: readonly string[];
  readonly controllers: readonly ControllerSpec[];
}

export interface ControllerSpec {
  /** What a step calls it with `as`. Undefined for the main controller, which plays the steps without `as`. */
  readonly name: string | undefined;
  /** Undefined if it logs in as the lab's `--user`. */
  readonly user?: string | undefined;
  /** The modules of its NED. Undefined if that has all of the device's. */
  readonly modules?: readonly string[] | undefined;
}

export interface Expectations {
  readonly result?: string | undefined;
  readonly error?: string | undefined;
  readonly diff?: string | undefined;
  readonly status?: number | undefined;
  /** The user who made the latest change of running. */
  readonly changedBy?: string | undefined;
  readonly data: readonly (readonly [xpath: string, values: readonly string[]])[];
}

export type Instruction =
  | { readonly kind: 'controller'; readonly action: Action; readonly as: string | undefined }
  | {
      readonly kind: 'event' | 'fault';
      readonly name: string;
      readonly parameters: Readonly<Record<string, string>>;
    }
  | { readonly kind: 'clear'; readonly name: string }
  | {
      readonly kind: 'rest';
      readonly method: string;
      readonly path: string;
      readonly body: TextSource | undefined;
    }
  | { readonly kind: 'wait'; readonly seconds: number }
  | { readonly kind: 'expect' | 'say' };

export interface Step {
  /** The line in the drill file. Undefined for the onboarding steps that `start.synced` adds. */
  readonly line: number | undefined;
  readonly say: string | undefined;
  /** The positions, from 0, of the devices that it acts on and checks. Undefined for all of them. */
  readonly devices?: readonly number[] | undefined;
  /** Who sends a REST request, an event or a fault. Undefined for the lab's `--user`. */
  readonly user?: string | undefined;
  readonly instruction: Instruction;
  readonly expect: Expectations;
}

/** A label for the transcript. It leaves out parameter values, since one may be a password. */
export function describeInstruction(instruction: Instruction): string {
  switch (instruction.kind) {
    case 'controller': {
      const { action, as = 'controller' } = instruction;
      return [as, action.name, ...(action.name === 'commit' ? action.flags : [])].join(' ');
    }
    case 'rest':
      return `${instruction.method} ${maskUrlPath(instruction.path)}`;
    case 'wait':
      return `wait ${instruction.seconds} s`;
    case 'expect':
      return 'look at the data';
    case 'say':
      return 'say';
    default:
      return `${instruction.kind} ${instruction.name}`;
  }
}
