import { count } from '../../common/wording.js';

/** The heading of each kind of warning in a summary. Causes come ahead of what they can lead to. */
const HEADINGS = {
  'left-out': 'modules left out',
  absent: 'announced modules that are not found',
  revision: 'revisions other than the one asked for',
  node: 'nodes left out',
  statement: 'statements ignored',
  type: 'types not fully enforced',
  leafref: 'leafrefs not enforced',
  condition: 'conditions not enforced',
  default: 'defaults ignored',
  accepted: 'broken rules of YANG that are accepted',
  unmatched: 'conditions that name a missing node',
  style: 'remarks on style',
} as const;

export type WarningKind = keyof typeof HEADINGS;
export const WARNING_KINDS = Object.keys(HEADINGS) as WarningKind[];

export interface Warning {
  readonly kind: WarningKind;
  readonly text: string;
}

const MOST_IN_FULL = 10;

/** One line for each kind, with its first warning. Modules that are left out get a line for each cause. */
export function summaryOf(warnings: readonly Warning[]): string[] {
  if (warnings.length <= MOST_IN_FULL) return listOf(warnings);
  const lines = Object.entries(HEADINGS).flatMap(([kind, heading]) => {
    const texts = warnings.filter((warning) => warning.kind === kind).map(({ text }) => text);
    const inFull = texts.splice(0, kind === 'left-out' ? MOST_IN_FULL : 0);
    if (texts.length === 0) return inFull;
    return [
      ...inFull,
      `${heading} (${texts.length}${inFull.length > 0 ? ' more' : ''}), such as ${texts[0]}`,
    ];
  });
  return [...lines, `--all-warnings lists all ${count(warnings.length, 'warning')}`];
}

/** Every warning in the order in which it arose, but with the modules that are left out first. */
export function listOf(warnings: readonly Warning[]): string[] {
  const rank = ({ kind }: Warning): number => (kind === 'left-out' ? 0 : 1);
  return warnings.toSorted((a, b) => rank(a) - rank(b)).map(({ text }) => text);
}
