/** The capabilities from which NSO chooses how to commit to a device. */
export interface TransactionMode {
  readonly candidate: boolean;
  readonly writableRunning: boolean;
  readonly startup: boolean;
  /** Tail-f's two-phase transactions on running. */
  readonly transactions: boolean;
}

const PLAIN: TransactionMode = {
  candidate: false,
  writableRunning: true,
  startup: false,
  transactions: false,
};

/** The keys are NSO's names for its transaction modes. We know of none for a candidate with a startup. */
export const TRANSACTION_MODES = {
  'lock-reset-candidate': { ...PLAIN, candidate: true },
  'lock-candidate': { ...PLAIN, candidate: true, writableRunning: false },
  'running-only': PLAIN,
  startup: { ...PLAIN, startup: true },
  'candidate-startup': { ...PLAIN, candidate: true, startup: true },
  'start-trans-running': { ...PLAIN, transactions: true },
} satisfies Record<string, TransactionMode>;

export type TransactionModeName = keyof typeof TRANSACTION_MODES;

export const TRANSACTION_MODE_NAMES = Object.keys(TRANSACTION_MODES) as TransactionModeName[];
