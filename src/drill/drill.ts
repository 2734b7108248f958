import type { TextSource } from '../common/text-file.js';
import type { Action } from '../controller/action.js';
import type { TransactionModeName } from '../device/commit/transaction-modes.js';

export interface Drill {
  readonly name: string;
  readonly file: string;
  readonly title: string;
  readonly start: Start;
  readonly steps: readonly Step[];
}

/** What is undefined may be as the lab has it. */
export interface Start {
  readonly config: TextSource | undefined;
  readonly synced: boolean;
  readonly transactionMode: TransactionModeName | undefined;
  readonly autoConfig: boolean | undefined;
}

export interface Expectations {
  readonly result?: string | undefined;
  readonly error?: string | undefined;
  readonly diff?: string | undefined;
  readonly status?: number | undefined;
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
  | { readonly kind: 'expect' };

export interface Step {
  /** Undefined for a step that the start implies. */
  readonly line: number | undefined;
  readonly say: string | undefined;
  readonly instruction: Instruction;
  readonly expect: Expectations;
}

/** Values are left out, since one may be a password. */
export function describeInstruction(instruction: Instruction): string {
  switch (instruction.kind) {
    case 'controller': {
      const { action, as = 'controller' } = instruction;
      return [as, action.name, ...(action.name === 'commit' ? action.flags : [])].join(' ');
    }
    case 'rest':
      return `${instruction.method} ${instruction.path}`;
    case 'wait':
      return `wait ${instruction.seconds} s`;
    case 'expect':
      return 'look at the data';
    default:
      return `${instruction.kind} ${instruction.name}`;
  }
}
